"""The ready-made queries of sql/reports."""

from foodbank.errors import SettingsError
from foodbank.resources import sql_files
from foodbank.store.rows import Record, records
from foodbank.workspace import Workspace


def list_queries() -> list[Record]:
    """Return each query's name, and the first line of its comment."""
    return [
        {"name": name, "shows": sql.partition("\n")[0].removeprefix("-- ")}
        for name, sql in sql_files("reports").items()
    ]


def query_text(name: str) -> str:
    """Return the SQL of the named query, or refuse a name that there is none of."""
    sources = sql_files("reports")
    if (key := name.removesuffix(".sql").replace("-", "_")) not in sources:
        raise SettingsError(f'There is no query "{name}". Choose from {", ".join(sources)}.')
    return sources[key]


def run(sql: str, workspace: Workspace) -> list[Record]:
    """Return the rows that a query gives on the workspace's database."""
    with workspace.database.read() as connection:
        return records(connection, sql)
