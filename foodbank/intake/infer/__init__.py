"""Inference: a grid in, a layout out. This is the only part of the intake that guesses.

`file.infer_file` runs the steps. Each takes a table and returns it under a fuller layout. Where one
reading is plainly right it is taken, and otherwise the file is refused with the setting that
settles it. A stored layout goes through the same steps as a check: they may fill in what it left
open, but evidence against it ends in a warning or a refusal.
"""
