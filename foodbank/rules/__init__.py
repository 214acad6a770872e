"""The bookkeeping, on plain records and frames, with no I/O."""
