"""Steps that load the stock, and keep its stored form up to date."""
