"""Open another system's database, only to read."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa

from foodbank.errors import SourceError, TransientSourceError
from foodbank.sources.secrets import detail_of

# SQL Server has no such statement. There the rollback, and the login's rights, must do.
_READ_ONLY = {
    "postgresql": "set transaction isolation level repeatable read, read only",
    "mysql": "set session transaction read only",
    "mariadb": "set session transaction read only",
    "oracle": "set transaction read only",
    "sqlite": "pragma query_only = on",
}
_POSTGRESQL_DEFAULTS = {"connect_timeout": "15", "keepalives_idle": "30"}
_REFUSED = re.compile("authentication|password|denied|login failed|does not exist|pg_hba", re.I)
_MAY_PASS = re.compile("is locked|lock timeout|lock wait|deadlock|conflict with recovery", re.I)


@contextmanager
def reading(address: str, home: Path) -> Iterator[sa.Connection]:
    """Give a read-only transaction, which is rolled back. Its faults become SourceErrors."""
    url = _parse(address, home)
    in_query = (value for values in url.normalized_query.values() for value in values)
    # A short value there, such as a timeout, is no secret, and would blot out other words.
    secrets = [address, url.password, *url.normalized_query.get("password", ())]
    secrets += [value for value in in_query if "=" in value]
    try:
        connection = sa.create_engine(url, poolclass=sa.NullPool).connect()
    except Exception as error:
        raise _cannot_connect(error, detail_of(getattr(error, "orig", error), secrets)) from None
    try:
        with connection:
            if statement := _READ_ONLY.get(connection.dialect.name):
                connection.exec_driver_sql(statement)
            yield connection
    except sa.exc.SQLAlchemyError as error:
        detail = detail_of(getattr(error, "orig", None) or error, secrets)
        if getattr(error, "connection_invalidated", False) or _MAY_PASS.search(detail):
            raise TransientSourceError(
                f"Its database broke off the query ({detail}). Check that it is up."
            ) from None
        raise SourceError(
            f"Its query failed ({detail}). Correct the query, which may only read."
        ) from None


def _parse(address: str, home: Path) -> sa.URL:
    # The address is never echoed: a mistyped one can hold its password anywhere.
    unusable = SourceError(
        "Its database's address must look like postgresql://user:password@host/database. In the "
        "password, write @ as %40 and / as %2F."
    )
    try:
        url = sa.make_url(address.strip())
    except (sa.exc.ArgumentError, ValueError):
        raise unusable from None
    if url.get_backend_name() == "sqlite":
        if not (file := home / (url.database or "")).is_file():  # Connecting would make it.
            raise TransientSourceError(f"There is no file {file}. Check its address and its drive.")
        return url.set(database=str(file))
    if "@" in f"{url.host}{url.database}":
        raise unusable
    if url.drivername in ("postgres", "postgresql", "postgresql+psycopg"):
        return url.set(drivername="postgresql+psycopg", query={**_POSTGRESQL_DEFAULTS, **url.query})
    return url


def _cannot_connect(error: Exception, detail: str) -> SourceError:
    if isinstance(error, ImportError | sa.exc.NoSuchModuleError):
        return SourceError(
            f"Its database needs a driver ({detail}). Install that with pip. For PostgreSQL, in "
            'the project\'s folder: pip install ".[postgres]"'
        )
    if _REFUSED.search(detail) or not isinstance(error, sa.exc.DBAPIError):
        return SourceError(
            f"Its database refused the connection ({detail}). Check the user, the password and "
            "the database in its address."
        )
    return TransientSourceError(
        f"Its database does not answer ({detail}). Check that it is up, and the host and port in "
        "its address."
    )
