"""Load the counties' need, and keep each month's figures by county up to date."""
