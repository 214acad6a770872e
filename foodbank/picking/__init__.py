"""From orders to pick lists: who comes on which day, and which cases they get. It does no I/O."""
