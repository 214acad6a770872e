"""The metadata that all tables belong to, and shorthands for their keys and constraints."""

from collections.abc import Iterable
from typing import Any

import sqlalchemy as sa

metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
    }
)


def key(name: str, column_type: Any, *refers_to: sa.ForeignKey) -> sa.Column[Any]:
    """Return a column of the primary key, which the database does not number by itself.

    Ids are handed out under the writer's lock, so a rollback leaves no gap on either database.
    """
    return sa.Column(name, column_type, *refers_to, primary_key=True, autoincrement=False)


def one_of(column: str, values: Iterable[str]) -> sa.CheckConstraint:
    """Return a constraint that the column holds one of these texts."""
    listed = ", ".join(f"'{value}'" for value in values)
    return sa.CheckConstraint(f"{column} in ({listed})", column)


def not_negative(*columns: str) -> list[sa.CheckConstraint]:
    """Return a constraint for each column that it is not below zero."""
    return [sa.CheckConstraint(f"{column} >= 0", column) for column in columns]
