"""Write a file so that a reader sees the old one or the new one, never a part."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Written:
    """The files that were written so far, and what went wrong with any."""

    reports: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)  # those warnings that mean "not written"

    def write(self, folder: Path, contents: Mapping[str, bytes]) -> bool:
        """Write files by name, and return whether that gave no warning.

        An old file that could not be replaced gets a note beside it, which says not to use it.
        """
        warnings_before = len(self.warnings)
        for name, content in contents.items():
            path = folder / name
            if fault := replace_file(path, content):
                self.fail(fault)
                _mark_stale(path)
                continue
            self.reports.append(str(path))
            _stale_note(path).unlink(missing_ok=True)
            if _is_open(path):
                self.warnings.append(
                    f"{path} was replaced while open in Excel. Close it without saving, and open "
                    "it again."
                )
        return len(self.warnings) == warnings_before

    def remove(self, folder: Path, names: Iterable[str]) -> bool:
        """Remove those of the files that exist, and return whether that gave no warning."""
        warnings_before = len(self.warnings)
        for path in (folder / name for name in names):
            try:
                path.unlink(missing_ok=True)
                _stale_note(path).unlink(missing_ok=True)
            except OSError as error:
                self.fail(
                    f"{path} no longer holds, and was not removed ({error.strerror}). Delete it."
                )
                _mark_stale(path)
        return len(self.warnings) == warnings_before

    def fail(self, message: str) -> None:
        """Record that a file was not written or removed."""
        self.warnings.append(message)
        self.failures.append(message)


def _stale_note(path: Path) -> Path:
    return path.with_name(f"{path.name} is OUT OF DATE.txt")


def _mark_stale(path: Path) -> None:
    note = f"Do not ship from {path.name}. Close it, then run `foodbank report`.\n"
    with suppress(OSError):
        if path.exists():
            _stale_note(path).write_text(note)


def _is_open(path: Path) -> bool:
    """Return whether Excel or LibreOffice has its lock file beside this one.

    Outside Windows an open file can be replaced, and its window goes on showing the old one.
    """
    locks = (f"~${path.name}", f"~${path.name[2:]}", f".~lock.{path.name}#")
    return any(path.with_name(lock).exists() for lock in locks)


def replace_file(path: Path, content: bytes) -> str | None:
    """Write the file in one step. Return None, or a warning if it could not be replaced."""
    partial = path.with_name(f".{path.name}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(path)
    except OSError as error:
        with suppress(OSError):
            partial.unlink()
        cure = (
            "If it is open in Excel, close it"
            if isinstance(error, PermissionError)
            else "Mend that"
        )
        return f"{path} was not written ({error.strerror}). {cure}, then run the command again."
    return None
