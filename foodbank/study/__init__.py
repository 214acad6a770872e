"""This package repeats the paper's experiments, and holds the model that they compare with."""
