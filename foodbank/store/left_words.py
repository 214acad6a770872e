"""The words in the columns of each file that were not read."""

import math

import sqlalchemy as sa

from foodbank.records import LeftWord, StoredFile
from foodbank.store.input_tables import batches, files, left_words


def replace(connection: sa.Connection, version: StoredFile, words: list[LeftWord]) -> None:
    """Make these the words of the newest version of a file."""
    is_named_so = (files.c.kind == version.file_type) & (files.c.name == version.name)
    file_id = connection.scalar(sa.select(sa.func.max(files.c.file_id)).where(is_named_so))
    connection.execute(left_words.delete().where(left_words.c.file_id == file_id))
    rows = [
        {"file_id": file_id, "line": line, **word._asdict()}
        | {"size": word.size if math.isfinite(word.size) else None}
        for line, word in enumerate(words)
    ]
    if rows:
        connection.execute(left_words.insert(), rows)


def current(connection: sa.Connection) -> dict[tuple[str, str], list[LeftWord]]:
    """Return the words of the files that still count, by type and name, the oldest file first."""
    counting = sa.select(batches.c.file_id).where(batches.c.status == "current")
    query = (
        sa.select(files.c.kind, files.c.name, *left_words.c[LeftWord._fields])
        .join_from(left_words, files)
        .where(files.c.file_id.in_(counting))
        .order_by(files.c.file_id, left_words.c.line)
    )
    found: dict[tuple[str, str], list[LeftWord]] = {}
    for file_type, name, *fields in connection.execute(query):
        word = LeftWord(*fields)
        size = math.nan if word.size is None else word.size
        found.setdefault((file_type, name), []).append(word._replace(size=size))
    return found
