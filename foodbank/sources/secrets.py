"""Get a source's password, and keep it out of messages."""

import os
from collections.abc import Callable, Iterable
from urllib.parse import quote

from foodbank.errors import SourceError
from foodbank.settings.sources import Source
from foodbank.words import printable

# Returns the value of Prefect's secret block of that name, or raises a SourceError.
ReadBlock = Callable[[str], str]
_LONGEST_DETAIL = 300


def secret_of(source: Source, read_block: ReadBlock) -> str | None:
    """Return the source's password, or its database's address, or None if it needs neither."""
    if source.block:
        return read_block(source.block)
    if not (variable := source.password_variable or source.database_url_variable):
        return None
    if not os.environ.get(variable):
        raise SourceError(
            f"The variable {variable} is not set. Set it for the service, the worker or this shell."
        )
    return os.environ[variable]


def detail_of(error: BaseException, secrets: Iterable[str | None]) -> str:
    """Return a library's own words for an error, on one line and with no secret in them."""
    text = str(error).strip() or type(error).__name__
    for secret in sorted(filter(None, secrets), key=len, reverse=True):
        for spelling in (secret, quote(secret, safe=""), repr(secret)[1:-1]):
            text = text.replace(spelling, "***")
    return printable(text.partition("\n")[0])[:_LONGEST_DETAIL].rstrip(".")
