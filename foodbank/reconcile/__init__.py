"""Which stored rows count: versions, copies, corrections and agency identity. It does no I/O."""
