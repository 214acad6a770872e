"""Copy files from other systems into the inbox. From there on they are as files saved by hand."""
