from pathlib import Path
from typing import Literal


def bundled(folder: Literal["flows", "migrations", "sql"]) -> Path:
    """A folder that a wheel holds inside the package and a checkout holds beside it."""
    package = Path(__file__).resolve().parent
    return package / folder if (package / folder).is_dir() else package.parent / folder


def sql_files(folder: Literal["views", "reports"]) -> dict[str, str]:
    return {p.stem: p.read_text("utf-8") for p in sorted((bundled("sql") / folder).glob("*.sql"))}
