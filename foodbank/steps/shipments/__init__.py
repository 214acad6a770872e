"""Steps that measure what was really shipped."""
