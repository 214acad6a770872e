"""From the inputs of a month or a round to its orders and its ledger. It does no I/O."""
