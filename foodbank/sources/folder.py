"""A source's folder in the inbox, where files appear whole and together, or not at all.

What arrives waits in a hidden folder, which the inbox passes over, until the source has given
everything. Whole files that wait there outlive a failure or a kill, and are not fetched twice.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path

from filelock import FileLock, Timeout

from foodbank.errors import SourceError, TransientSourceError
from foodbank.intake.options import MOST_BYTES

_NOTES, _WAITING, _LOCK = ".fetched.json", ".arriving", ".lock"


@dataclass
class Notes:
    """What a source's folder remembers between runs."""

    versions: dict[str, str] = field(default_factory=dict)  # what told each file's state, by name
    taken_out: list[str] = field(default_factory=list)  # refused files that a person removed
    query: str = ""  # the query and its first month, when it last ran
    queried_on: str = ""  # that day


class SourceFolder:
    """The folder inbox/KIND/fetched/NAME. Names are paths below it, with forward slashes."""

    def __init__(self, path: Path, refused: Collection[str]) -> None:
        """Read the folder's notes. `refused` names the files that the last ingest refused."""
        self.path, self.refused = path, refused
        try:
            self.notes = Notes(**json.loads((path / _NOTES).read_bytes()))
        except (FileNotFoundError, ValueError, TypeError):
            self.notes = Notes()  # Then everything is fetched again, which is safe.
        # Taking a refused file out is one cure for it, so it stays out until it changes.
        out = {*self.notes.taken_out, *refused}
        self.notes.taken_out = sorted(name for name in out if not self.has(name))
        self._arrived: dict[str, tuple[str, Path]] = {}

    def has(self, name: str) -> bool:
        """Return whether the file is in the inbox."""
        return (self.path / name).is_file()

    def is_up_to_date(self, name: str, version: str) -> bool:
        """Return whether this version of the file needs no fetching."""
        is_kept = self.has(name) or name in self.notes.taken_out
        return is_kept and self.notes.versions.get(name) == version

    def no_longer_miss(self, names: Collection[str]) -> None:
        """Stop counting these files as taken out, since they are back or the source lacks them."""
        self.notes.taken_out = [name for name in self.notes.taken_out if name not in names]

    def receive(self, name: str, version: str | None, chunks: Iterable[bytes]) -> None:
        """Put a file among those that wait. If reading `chunks` fails, nothing of it is kept.

        `version` changes whenever the file does. Without one, its bytes tell.
        """
        if not (version and self._waiting_path(name, version).exists()):
            partial = self.path / _WAITING / "partial"
            sha256 = _write(partial, name, chunks)
            version = version or sha256
            partial.replace(self._waiting_path(name, version))
        if not self.is_up_to_date(name, version):
            self._arrived[name] = (version, self._waiting_path(name, version))

    def move_in(self) -> list[str]:
        """Move all that has arrived into the inbox, and return the names."""
        for name, (version, waiting) in self._arrived.items():
            (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            waiting.replace(self.path / name)
            self.notes.versions[name] = version
        self.no_longer_miss(self._arrived)
        new_notes = self.path / _WAITING / "notes"
        new_notes.write_text(json.dumps(asdict(self.notes), indent=1))
        new_notes.replace(self.path / _NOTES)
        shutil.rmtree(self.path / _WAITING)
        return list(self._arrived)

    def _waiting_path(self, name: str, version: str) -> Path:
        return self.path / _WAITING / hashlib.sha256(f"{name}\n{version}".encode()).hexdigest()


@contextmanager
def opened(path: Path, refused: Collection[str], wait_seconds: float) -> Iterator[SourceFolder]:
    """Give the folder to one process at a time. The system frees the lock if its holder dies."""
    path.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(path / _LOCK, timeout=wait_seconds):
            (path / _WAITING).mkdir(exist_ok=True)
            yield SourceFolder(path, refused)
    except Timeout:
        raise TransientSourceError("Another run is fetching it. Wait for that one.") from None


def require_within_limit(name: str, size: int) -> None:
    """Raise a SourceError if a file of so many bytes is more than the inbox takes."""
    if size > MOST_BYTES:
        raise SourceError(
            f"{name} is more than {MOST_BYTES // 10**6} MB. Split it at the source, by month for "
            "one, or leave it out."
        )


def _write(path: Path, name: str, chunks: Iterable[bytes]) -> str:
    """Write the chunks to the disk and return their SHA-256, or stop at the size limit."""
    digest = hashlib.sha256()
    try:
        with path.open("wb") as file:
            for chunk in chunks:
                require_within_limit(name, file.tell() + len(chunk))
                file.write(chunk)
                digest.update(chunk)
            file.flush()
            os.fsync(file.fileno())  # Or a power cut could leave an empty file under its name.
    except BaseException:
        path.unlink(missing_ok=True)
        raise
    return digest.hexdigest()
