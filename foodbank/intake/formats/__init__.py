"""The file formats: each turns a file's bytes into sheets of cells."""
