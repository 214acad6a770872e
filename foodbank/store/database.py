"""Open transactions on SQLite or PostgreSQL. Writers take turns, and no lock outlives one."""

import re
import sqlite3
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import date, datetime
from functools import lru_cache
from pathlib import Path
from urllib.parse import quote

import sqlalchemy as sa

from foodbank.errors import SettingsError, StoreError, TransientStoreError
from foodbank.store.foreign_keys import can_be_enforced, checked_afterwards

_WRITER_LOCK = 0x666F6F64  # any number, as long as every release uses the same one
# Window functions came in 3.25. This is the oldest that is tested, and the one of Red Hat 8.
LEAST_SQLITE = (3, 26)
# PostgreSQL overrates the cost of queries on our views, and then spends seconds on compiling what
# runs in milliseconds.
_WITHOUT_JIT = "set local jit = off"
_FULL = re.compile("disk is full|no space left|could not extend|disk i/o error", re.IGNORECASE)
_LOCKED = re.compile("is locked|lock timeout|deadlock", re.IGNORECASE)
_REFUSED = re.compile("authentication|password|does not exist|pg_hba|permission denied")
# PostgreSQL's codes, which unlike its messages are the same in every language.
_FULL_CODE, _UNTRANSLATABLE_CODE = "53100", "22P05"
_LOCKED_CODES = ("55P03", "40P01")
_CANCELLED_CODES = ("57014", "25P03", "25P04")
_LOST_CODES = ("08", "57P", "53300")

# Bulk inserts hand dates straight to sqlite3, whose own adapters are deprecated since Python 3.12.
# These write the same text as those did.
sqlite3.register_adapter(date, date.isoformat)
sqlite3.register_adapter(datetime, lambda moment: moment.isoformat(" "))

# Raises if the database may not be used. The connection is None for a file that is not there yet.
Guard = Callable[["Database", sa.Connection | None], None]


class Database:
    """A SQLite file or a PostgreSQL database, whose faults are raised as StoreErrors.

    `file` is the SQLite file's path, and None on PostgreSQL. No connection is kept between
    transactions, and no message shows the password.
    """

    def __init__(
        self,
        address: str | Path,
        lock_wait_seconds: float = 60,
        guard: Guard = lambda *_: None,
        schema: str | None = None,
    ) -> None:
        """Prepare to use the database at `address`, without connecting yet.

        `guard` is called before the first use, and by each writer once it has the lock. `schema`
        is the only PostgreSQL schema that statements see. Without it, the user's search path holds.
        """
        self._guard, self._passed_guard = guard, False
        self._url = _parse(address)
        self._lock_wait_seconds = lock_wait_seconds
        on_sqlite = self._url.get_backend_name() == "sqlite"
        self.file = Path(self._url.database or "") if on_sqlite else None
        self.schema = schema
        if on_sqlite and schema:
            raise SettingsError(
                "database_schema needs PostgreSQL, and this command would use a SQLite file. Set "
                "FOODBANK_DATABASE_URL, or remove database_schema."
            )
        if on_sqlite:
            _require_least_sqlite()
        self._engine = _engine_for(self._url, lock_wait_seconds)

    def __str__(self) -> str:
        in_schema = f' (schema "{self.schema}")' if self.schema else ""
        return str(self.file or f'PostgreSQL database "{self._url.database}"{in_schema}')

    def read(self) -> AbstractContextManager[sa.Connection]:
        """Return a transaction that sees one consistent state of the data, and cannot write."""
        if self.file:
            return self._transaction("pragma query_only = on", "begin")
        return self._transaction(
            "set transaction isolation level repeatable read, read only", *self._local_settings()
        )

    def write(self, foreign_keys: bool = True) -> AbstractContextManager[sa.Connection]:
        """Return a transaction that waits for other writers, and rolls back on any error.

        SQLite can rebuild a table only with `foreign_keys` off, so migrations turn them off. They
        are then checked when the block ends.
        """
        if self.file:
            return self._write_to_sqlite(foreign_keys)
        return self._transaction(
            "set transaction isolation level read committed",
            *self._local_settings(),
            f"set local lock_timeout = {round(self._lock_wait_seconds * 1000)}",
            f"select pg_advisory_xact_lock({self._writer_lock()})",
            writes=True,
        )

    def _local_settings(self) -> list[str]:
        """Return what each PostgreSQL transaction sets, since a pooler keeps no session."""
        if not self.schema:
            return [_WITHOUT_JIT]
        schema = self._engine.dialect.identifier_preparer.quote_identifier(self.schema)
        return [_WITHOUT_JIT, f"set local search_path = {schema}"]

    def _writer_lock(self) -> int:
        """Return the lock's number. Food banks in different schemas do not wait for each other."""
        if self.schema in (None, "public"):
            return _WRITER_LOCK
        return (_WRITER_LOCK << 32) + zlib.crc32(str(self.schema).encode())

    @contextmanager
    def _write_to_sqlite(self, enforce_keys: bool) -> Iterator[sa.Connection]:
        """Write with foreign keys enforced row by row where that can be, or else at the end."""
        if enforce_keys:
            with self._sqlite_writer("on") as connection:
                if can_be_enforced(connection):
                    yield connection
                    return
        with self._sqlite_writer("off") as connection, checked_afterwards(connection):
            yield connection

    def _sqlite_writer(self, foreign_keys: str) -> AbstractContextManager[sa.Connection]:
        opening = (f"pragma foreign_keys = {foreign_keys}", "begin immediate")
        return self._transaction(*opening, writes=True)

    @contextmanager
    def _transaction(self, *opening: str, writes: bool = False) -> Iterator[sa.Connection]:
        driver_error = self._engine.dialect.loaded_dbapi.Error
        if self.file and not self.file.exists():
            self._guard(self, None)  # Connecting would make the file.
        try:
            with self._engine.begin() as connection:
                for statement in opening:
                    connection.exec_driver_sql(statement)
                if writes or not self._passed_guard:
                    self._guard(self, connection)
                    self._passed_guard = True
                yield connection
        except (sa.exc.DBAPIError, driver_error) as error:
            # `from None`: the original holds the statement's values and can hold the address.
            raise self._explain(getattr(error, "orig", error)) from None

    def _without_password(self, text: str) -> str:
        for secret in filter(None, [self._url.password, self._url.query.get("password")]):
            text = text.replace(str(secret), "***").replace(quote(str(secret), safe=""), "***")
        return text

    def _explain(self, error: BaseException) -> StoreError:
        """Return our error for a driver's, with the cure. It is transient if a retry may help."""
        detail = self._without_password(str(error).strip().partition("\n")[0])
        safe = "Nothing was half stored."
        code = getattr(error, "sqlstate", None) or ""
        if code == _FULL_CODE or _FULL.search(detail):
            return StoreError(
                f"The disk of {self} is full or failing ({detail}). {safe} Free some space, and "
                "run again."
            )
        if code in _LOCKED_CODES or _LOCKED.search(detail):
            return TransientStoreError(
                f"{self} is locked by another program ({detail}). Close that program, or wait "
                "for the other run, and run again."
            )
        if code in _CANCELLED_CODES:
            return TransientStoreError(
                f"{self} stopped the work before it was done ({detail}). {safe} If a time limit "
                "such as statement_timeout did that, raise it for this user, and run again."
            )
        if code == _UNTRANSLATABLE_CODE:
            return StoreError(
                f"The encoding of {self} cannot hold some of the text ({detail}). {safe} Make a "
                "database with `createdb --encoding=UTF8 --locale=C --template=template0`, and go "
                "to it with `foodbank move-database URL`."
            )
        if self._is_lost_connection(error, code):
            return TransientStoreError(
                f"No connection to {self} ({detail}). {safe} Check that the server is up, and "
                "run again."
            )
        return StoreError(f"{self} cannot be used ({detail}). {safe}")

    def _is_lost_connection(self, error: BaseException, code: str) -> bool:
        """Return whether the server could not be reached, as opposed to having refused us."""
        if isinstance(error, sqlite3.Error) or _REFUSED.search(str(error)):
            return False
        if code:
            return code.startswith(_LOST_CODES)
        return isinstance(error, self._engine.dialect.loaded_dbapi.OperationalError)


@lru_cache(maxsize=8)
def _engine_for(url: sa.URL, lock_wait_seconds: float) -> sa.Engine:
    """Return the engine for an address. It holds no connection, and is kept for its compiled SQL.

    Each task of a flow opens the workspace anew, and would otherwise compile every statement again.
    """
    arguments: dict[str, object] = {"timeout": lock_wait_seconds, "isolation_level": None}
    if url.get_backend_name() != "sqlite":
        defaults = {"connect_timeout": 15, "keepalives_idle": 30}
        arguments = {name: defaults[name] for name in defaults if name not in url.query}
        arguments["client_encoding"] = "utf8"  # whatever the database's own
    try:
        return sa.create_engine(url, poolclass=sa.NullPool, connect_args=arguments)
    except ImportError:
        raise SettingsError(
            'PostgreSQL needs its driver. In the project\'s folder: pip install ".[postgres]"'
        ) from None


def _require_least_sqlite() -> None:
    if sqlite3.sqlite_version_info < LEAST_SQLITE:
        raise StoreError(
            f"foodbank needs SQLite {'.'.join(map(str, LEAST_SQLITE))} or later, and this Python "
            f"has {'.'.join(map(str, sqlite3.sqlite_version_info))}. Install a newer Python, such "
            "as one from python.org or conda-forge, and install foodbank again with it."
        )


def _parse(address: str | Path) -> sa.URL:
    """Return SQLAlchemy's URL for a SQLite file or a PostgreSQL address."""
    if isinstance(address, Path):
        return sa.URL.create("sqlite", database=str(address))
    # The address is never echoed: a mistyped one can hold its password anywhere.
    unusable = SettingsError(
        "FOODBANK_DATABASE_URL must look like postgresql://user:password@host/database. "
        "In the password, write @ as %40 and / as %2F."
    )
    try:
        url = sa.make_url(address)
    except (sa.exc.ArgumentError, ValueError):
        raise unusable from None
    if url.drivername == "sqlite" and url.database not in (None, "", ":memory:"):
        return url
    if url.get_backend_name() not in ("postgresql", "postgres") or address.count("@") > 1:
        raise unusable
    if "@" in address and url.username is None and not url.query:
        raise unusable
    return url.set(drivername="postgresql+psycopg")
