"""The maths: arrays in, results out."""
