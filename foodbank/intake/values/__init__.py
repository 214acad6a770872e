"""The parsers that turn cells into numbers, weights, dates and months."""

from foodbank.intake.values.storage import storage_named

__all__ = ["storage_named"]
