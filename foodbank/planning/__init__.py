"""From the inputs of a month or a round to its orders. It does no I/O."""
