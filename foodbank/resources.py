"""Find the flows, migrations and SQL that come with the package."""

from pathlib import Path
from typing import Literal


def bundled(folder: Literal["flows", "migrations", "sql"]) -> Path:
    """Return a folder that a wheel holds inside the package, and a checkout holds beside it."""
    package = Path(__file__).resolve().parent
    return package / folder if (package / folder).is_dir() else package.parent / folder


def sql_files(folder: Literal["views", "reports"]) -> dict[str, str]:
    """Return the text of each view or report query by its name, in the order of the names."""
    paths = sorted((bundled("sql") / folder).glob("*.sql"))
    return {path.stem: path.read_text("utf-8") for path in paths}
