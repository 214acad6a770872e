"""The stock of a month without `deliveries`: its lots, less what its rounds drew from them."""
