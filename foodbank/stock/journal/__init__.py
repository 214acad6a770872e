"""The stock with `deliveries`: every movement of every item, day by day, and what is owed."""
