"""Exact, explained monthly food allocation. What is exported here is the whole Python API."""

from importlib import import_module
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from foodbank.errors import DataError, FoodbankError, SettingsError, SolverError

if TYPE_CHECKING:
    from foodbank.api import Allocation, allocate, frontier

__version__ = version("foodbank")
__all__ = [
    "Allocation",
    "DataError",
    "FoodbankError",
    "SettingsError",
    "SolverError",
    "__version__",
    "allocate",
    "frontier",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `foodbank --help` does not wait for pandas and the solver.
    if name in __all__:
        return getattr(import_module("foodbank.api"), name)
    raise AttributeError(f"module 'foodbank' has no attribute {name!r}")
