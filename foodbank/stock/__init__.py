"""What food there is: its kind and program, and the two ways to keep it. It does no I/O."""
