"""The intake turns a file's bytes into validated rows. It knows no database.

`read.read_file` is the way in. A file passes through these steps:

1. `formats/` turns its bytes into a grid of cells for each sheet.
2. `infer/` finds the stored `Layout` for the grid's headers, or guesses one. No later step does.
3. `rows/` reads the grid strictly by that layout, with the parsers of `values/`.
4. The pandera schema of the file's type, in `file_types.py`, checks every value.
"""
