"""The page of counties, and what the other reports say of counties."""
