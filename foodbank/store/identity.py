"""Keep a workspace to its own database.

With another one, it would lose its approvals and rewrite its sheets. The workspace notes what
identifies its database in the file MARKER, and each command checks the database against that.
"""

import json
import uuid
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

import sqlalchemy as sa

from foodbank.errors import SettingsError
from foodbank.store.database import Database
from foodbank.store.input_tables import files
from foodbank.store.names import has_our_tables
from foodbank.store.run_tables import runs
from foodbank.words import some

MARKER = ".database.json"
DEFAULT_FILE = "foodbank.db"
_USE_COMMAND = "`foodbank use-database`"
_SERVER_ID = "select system_identifier::text from pg_control_system()"
_MAY_READ_SERVER_ID = "select has_function_privilege('pg_control_system()', 'execute')"


@dataclass(frozen=True)
class Identity:
    """What tells one database from another.

    It holds no address, so a new password or another name for the host changes nothing.
    """

    place: str
    server: str | None  # PostgreSQL's own number for its cluster
    first_file: str | None  # Never deleted, so every backup has it. None while nothing is stored.

    def continues(self, earlier: "Identity") -> bool:
        """Return whether this is the same database as `earlier`, with the same history."""
        same_place = (self.place, self.server) == (earlier.place, earlier.server)
        return same_place and earlier.first_file in (None, self.first_file)


def identify(home: Path, database: Database, connection: sa.Connection | None) -> Identity:
    """Return the database's identity. `connection` is None for a SQLite file that is not there."""
    place, server = str(database), None
    if database.file:
        file = database.file.absolute()
        place = f"the file {file.relative_to(home) if file.is_relative_to(home) else file}"
    elif connection and connection.scalar(sa.text(_MAY_READ_SERVER_ID)):
        server = connection.scalar(sa.text(_SERVER_ID))
    return Identity(place, server, first_file(connection))


def first_file(connection: sa.Connection | None) -> str | None:
    """Return the time and hash of the first file ever stored, or None if there is none."""
    if not (connection and has_our_tables(connection)):
        return None
    query = sa.select(files.c.ingested_at, files.c.sha256).order_by(files.c.file_id).limit(1)
    row = connection.execute(query).first()
    return f"{row.ingested_at.isoformat()} {row.sha256}" if row else None


def remember(home: Path, identity: Identity) -> None:
    """Note in the workspace that this is its database. The note is replaced in one step."""
    partial = home / f"{MARKER}.{uuid.uuid4().hex}"
    try:
        partial.write_text(json.dumps(asdict(identity), indent=2) + "\n")
        partial.replace(home / MARKER)
    finally:
        partial.unlink(missing_ok=True)


def require_own(home: Path, database: Database, connection: sa.Connection | None) -> None:
    """Raise a SettingsError unless the database is the workspace's own, and update the note.

    A workspace that has noted no database yet takes this one, unless its files speak against it.
    """
    own = _recall(home)  # First, since another process may note a first file at any moment.
    found = identify(home, database, connection)
    file_is_gone = database.file is not None and connection is None
    if own is None:
        _require_no_sign_of_another(home, database, connection, found)
    elif own.place == found.place and file_is_gone and not _reported_months(home):
        (home / MARKER).unlink(missing_ok=True)  # The file went with its sheets: a fresh start.
    elif not found.continues(own):
        raise SettingsError(_refusal(own, found, home, database))
    # An empty default file was nobody's choice, and binds the workspace to nothing.
    if found != own and (found.first_file or database.file != home / DEFAULT_FILE):
        with suppress(OSError):  # Someone who may only read the folder can still look.
            remember(home, found)


def is_noted(home: Path, database: Database) -> bool:
    """Return whether the workspace's note names this PostgreSQL database, and this schema."""
    own = _recall(home)
    return own is not None and own.place == str(database)


def _recall(home: Path) -> Identity | None:
    try:
        return Identity(**json.loads((home / MARKER).read_bytes()))
    except FileNotFoundError:
        return None
    except (ValueError, TypeError):
        raise SettingsError(
            f"{home / MARKER} is damaged, so this workspace cannot tell its own database. Check "
            f"FOODBANK_DATABASE_URL, then run {_USE_COMMAND}."
        ) from None


def _reported_months(home: Path) -> set[str]:
    """Return the months, as YYYY-MM, that have sheets in reports/."""
    stamps = home.glob("reports/[0-9][0-9][0-9][0-9]-[0-9][0-9]/.written-from")
    return {stamp.parent.name for stamp in stamps if stamp.with_name("allocations.csv").exists()}


def _require_no_sign_of_another(
    home: Path, database: Database, connection: sa.Connection | None, found: Identity
) -> None:
    """Raise a SettingsError if foodbank.db or reports/ show that the history is elsewhere."""
    default = home / DEFAULT_FILE
    if not found.first_file and database.file != default and default.exists():
        with Database(default).read() as beside:
            own = identify(home, Database(default), beside)
        if own.first_file:
            raise SettingsError(_refusal(own, found, home, database))
    reported = _reported_months(home)
    if connection and found.first_file:
        allocated = connection.scalars(sa.select(runs.c.period).distinct())
        reported -= {f"{period:%Y-%m}" for period in allocated}
    if reported:
        raise SettingsError(
            f"reports/ has sheets for {some(sorted(reported), 3)}, which {found.place} never "
            "allocated, so it is not this workspace's database. Nothing was changed. Set "
            "FOODBANK_DATABASE_URL as the service has it, or restore a backup. To go on with this "
            f"database, and have the reports written from it, run {_USE_COMMAND}."
        )


def _refusal(own: Identity, found: Identity, home: Path, database: Database) -> str:
    """Return the message that says how `found` differs from `own`, and what to do."""
    was_default = own.place == f"the file {DEFAULT_FILE}"
    cure = "Set FOODBANK_DATABASE_URL as the service has it."
    if own.place != found.place:
        fault = f"this command would use {found.place}"
        if database.file == home / DEFAULT_FILE:
            fault = "FOODBANK_DATABASE_URL is not set"
        elif database.schema and found.place.startswith(own.place):
            cure = (
                "Remove database_schema, or take the history there with `foodbank move-database`."
            )
        elif own.place.startswith(found.place.partition(" (schema")[0] + " (schema"):
            cure = "Set database_schema as it was."
        elif was_default:
            cure = (
                "Unset FOODBANK_DATABASE_URL and database_url, or take the history to PostgreSQL "
                "with `foodbank move-database`."
            )
    elif own.server != found.server:
        fault = "the one of that name here is on another server, or one that was set up anew"
    else:
        fault = "it now holds another history" if found.first_file else "it is now empty or gone"
        cure = "Put it back, or restore a backup."
    return (
        f"This workspace's database is {own.place}, but {fault}. Nothing was changed. {cure} "
        f"Only to go on with {found.place} instead, whatever it lacks, run {_USE_COMMAND}."
    )
