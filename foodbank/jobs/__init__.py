"""One file for each thing that a user asks for: read, apply the rules and the model, write."""
