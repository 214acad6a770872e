"""The files in the inbox. Nothing here ever changes one."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from foodbank.errors import Problem, refusal
from foodbank.intake.options import KINDS, MOST_BYTES, Kind
from foodbank.words import some

SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_SYSTEM_FILES = ("thumbs.db", "desktop.ini")
_FOLDERS = ", ".join(f"{kind}/" for kind in KINDS)
_NO_TABLE = "only CSV files and workbooks are read. Unpack each file or save it as one of those"
_NO_FOLDER = f"only the folders {_FOLDERS} are read. Move each file into one of those"
_MOST_NAMED = 20


@dataclass(frozen=True)
class InboxFile:
    """One file in one of the inbox's folders."""

    kind: Kind
    name: str  # its path below inbox/<kind>/
    path: Path

    def __str__(self) -> str:
        return f"inbox/{self.kind}/{self.name}"


def list_inbox(inbox: Path) -> tuple[list[InboxFile], list[str]]:
    """Return the files to read, and warnings of the others that may hold food.

    Hidden files, locks and notes such as README.md hold none.
    """
    files, strays = [], defaultdict[str, list[str]](list)
    for path in sorted(_walk(inbox)):
        parts = [part.encode(errors="replace").decode() for part in path.relative_to(inbox).parts]
        kind = next((kind for kind in KINDS if kind == parts[0] and len(parts) > 1), None)
        if kind and path.suffix.lower() in SUFFIXES:
            files.append(InboxFile(kind, "/".join(parts[1:]), path))
        elif path.suffix.lower() != ".md" and path.stem.lower() != "readme":
            strays[_NO_TABLE if kind else _NO_FOLDER].append(f"inbox/{'/'.join(parts)}")
    return files, [
        f"Passed over {some(names, _MOST_NAMED)}: {why}, or else move it out of the inbox."
        for why, names in strays.items()
    ]


def name_in_inbox(path: Path, kind: Kind) -> str:
    """Return the name that an ingest would know the file by."""
    for folder in path.absolute().parents:
        if folder.parts[-2:] == ("inbox", kind):
            return path.absolute().relative_to(folder).as_posix()
    return path.name


def _walk(folder: Path, above: frozenset[Path] = frozenset()) -> list[Path]:
    if not folder.is_dir() or folder.resolve() in above:
        return []
    found = []
    for path in folder.iterdir():
        if not (path.name.startswith((".", "~$")) or path.name.lower() in _SYSTEM_FILES):
            found += _walk(path, above | {folder.resolve()}) if path.is_dir() else [path]
    return found


def read_bytes(path: Path, shown: str) -> bytes:
    """Return a file's bytes, or raise a DataError that calls it `shown`."""
    try:
        if path.stat().st_size <= MOST_BYTES:
            return path.read_bytes()
        fault = f"more than {MOST_BYTES // 10**6} MB. Split it, by month for one."
    except OSError as error:
        fault = f"cannot be opened ({error.strerror}). Check that it exists and may be read."
    raise refusal(shown, [Problem(fault)])
