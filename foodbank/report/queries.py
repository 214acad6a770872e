"""The ready-made queries of sql/reports."""

from foodbank.errors import SettingsError
from foodbank.resources import bundled
from foodbank.store.rows import Record


def _sources() -> dict[str, str]:
    paths = sorted((bundled("sql") / "reports").glob("*.sql"))
    return {path.stem: path.read_text("utf-8") for path in paths}


def list_queries() -> list[Record]:
    """Each query's name, and the first line of its comment."""
    return [
        {"name": name, "shows": sql.partition("\n")[0].removeprefix("-- ")}
        for name, sql in _sources().items()
    ]


def query_text(name: str) -> str:
    sources = _sources()
    if (key := name.removesuffix(".sql").replace("-", "_")) not in sources:
        raise SettingsError(f'There is no query "{name}". Choose from {", ".join(sources)}.')
    return sources[key]
