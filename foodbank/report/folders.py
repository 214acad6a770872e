"""Folders of reports, each written again only when what it shows has changed.

A folder gets a stamp once all its files are written: a digest of what they were written from. So a
run that is cut short leaves the old stamp or none, and the next run finishes its work.
"""

import hashlib
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import sqlalchemy as sa

from foodbank import __version__
from foodbank.report.files import Written, replace_file
from foodbank.report.site import Files, Section, Site

STAMP = ".written-from"


@dataclass(frozen=True)
class ReportFolder:
    """A folder as it should be, or those of its files that are written together."""

    path: Path
    names: Collection[str]  # of the files that it should hold
    source: object  # whose repr changes whenever the files would
    build: Callable[[sa.Connection], Files]
    outdated_names: Collection[str] = ()  # of files that an earlier run may have left in it
    stamp: str = STAMP

    @classmethod
    def of_section(cls, reports: Path, section: Section) -> "ReportFolder":
        """Return the files of a section of the site, which have a stamp of their own."""
        stamp = f"{STAMP}-{section.item.title.lower()}"
        return cls(reports, section.addresses, section.source, section.build, stamp=stamp)

    def is_stale(self, site: Site) -> bool:
        """Return whether a file is missing, or was written from something else."""
        if not all((self.path / name).is_file() for name in (*self.names, self.stamp)):
            return True
        return (self.path / self.stamp).read_bytes() != digest((site.frame, self.source))

    def write(self, files: Files, site: Site, written: Written) -> None:
        """Put the files in place of the old ones, and stamp the folder if all went well."""
        is_cleared = written.remove(self.path, self.outdated_names)
        is_written = written.write(self.path, site.rendered(self.path, files))
        if is_cleared and is_written:
            replace_file(self.path / self.stamp, digest((site.frame, self.source)))

    def remove(self, written: Written) -> None:
        """Remove the files, if the stamp shows that a run wrote them."""
        if (self.path / self.stamp).exists() and written.remove(self.path, self.names):
            written.remove(self.path, [self.stamp])


def built_once(path: Path, source: object, build: Callable[[], bytes]) -> bytes:
    """Return what `build` gives, from the file at `path` if that was built from the same source."""
    heading = digest(source) + b"\n"
    with suppress(OSError):
        if (kept := path.read_bytes()).startswith(heading):
            return kept.removeprefix(heading)
    built = build()
    replace_file(path, heading + built)  # If that fails, it is only built again next time.
    return built


def digest(source: object) -> bytes:
    """Return a digest of the source and of this version, whose pages may look different."""
    return hashlib.sha256(repr((__version__, source)).encode()).hexdigest().encode()
