"""Steps that read the inbox and store its files."""
