"""The service starts flows, their schedules, and the Prefect server that records them."""
