"""Steps that load a month's or a round's inputs, and store its orders."""
