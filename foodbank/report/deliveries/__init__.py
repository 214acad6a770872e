"""What the warehouse picks from when `deliveries` is on, and how its months went."""
