"""The flows, by names that stay the same however foodbank is installed.

A deployment's entry point is such as `foodbank.entrypoints.monthly`, and another flow calls that
after `from foodbank.entrypoints import monthly`. Each works in the workspace in FOODBANK_HOME.
"""

from foodbank.service.client import load_flow

__all__ = ["approval", "monthly", "round"]

monthly = load_flow("monthly")
round = load_flow("round")
approval = load_flow("approval")
