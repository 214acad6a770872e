"""Run migrations so that the views, indexes and keys that users have made survive them."""
