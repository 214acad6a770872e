"""From orders to pick lists, and from what really happened to the stock. It does no I/O."""
