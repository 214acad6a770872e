"""The warnings that each round gave, so that later rounds need not repeat them."""

import hashlib
from collections.abc import Collection

import sqlalchemy as sa

from foodbank.store.stock_tables import round_warnings, rounds


def given(connection: sa.Connection, messages: Collection[str]) -> set[str]:
    """Return those of these messages that a round in force has given."""
    by_digest = {_digest(message): message for message in messages}
    digests = round_warnings.c.message_sha256
    query = sa.select(digests).join(rounds).where(rounds.c.cancelled_at.is_(None))
    return {by_digest[each] for each in connection.scalars(query.where(digests.in_(by_digest)))}


def add(connection: sa.Connection, run_id: int, messages: Collection[str]) -> None:
    """Record that a round gave these warnings."""
    if rows := [{"run_id": run_id, "message_sha256": _digest(each)} for each in set(messages)]:
        connection.execute(round_warnings.insert(), rows)


def _digest(message: str) -> str:
    """A message can be too long for PostgreSQL to index."""
    return hashlib.sha256(message.encode()).hexdigest()
