"""This package holds the maths: arrays go in, and results come out.

Start at `allocation.solve`. It takes a `network.Network` (who can take which food), works out every
allocation that a policy could choose (`tradeoff`, `frontier`), picks one (`policy`), and has GLOP
confirm it (`glop`, `glop_cut`, `glop_shares`).
Symbols and theorem numbers are those of Firouz, Li, Cobb and Shao (arXiv 2111.05839), which
docs/model.md summarises.
"""
