"""List the files that an address names, with the names that they get in the inbox."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from fsspec import AbstractFileSystem
from fsspec.utils import glob_translate

from foodbank.errors import SourceError
from foodbank.intake.inbox import SUFFIXES

_WILDCARD = re.compile(r"[*?\[]")
_HOST = re.compile(r"://[^/]*\[[0-9a-f:]+\]", re.IGNORECASE)  # An IPv6 address is no wildcard.
# What Windows forbids in a name. Its \ and : could also lead out of the folder.
_FORBIDDEN = re.compile(r'[\x00-\x1f\x7f\ud800-\udfff\\:*?"<>|]|[. ]$')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
# What fsspec's file systems call a file's checksum or its time of change, the surest first.
_VERSION_KEYS = ("ETag", "etag", "CRC", "mtime", "LastModified", "last_modified", "modify")


@dataclass(frozen=True)
class RemoteFile:
    """A file at a source, as it was when it was listed."""

    path: str
    size: int | None
    version: str | None  # It changes whenever the file does. None if the source cannot tell.

    @classmethod
    def of(cls, path: str, details: Mapping[str, Any]) -> "RemoteFile":
        """Return the file that these details of fsspec's describe."""
        size = details.get("size")
        mark = next((details[key] for key in _VERSION_KEYS if details.get(key)), None)
        return cls(path, size, f"{size} {mark}" if mark else None)


def name_in_folder(remote_name: str) -> str:
    """Return a remote file's name as a path that stays inside its folder on every system."""
    parts = []
    for part in remote_name.split("/"):
        safe = _FORBIDDEN.sub("_", part)
        parts.append(f"_{safe}" if safe[:1] in ("", ".") or _WINDOWS_DEVICE.match(safe) else safe)
    return "/".join(parts)


def split_pattern(address: str) -> tuple[str, str]:
    """Return the folder before an address's first wildcard, and the pattern from there on.

    An address with no wildcard is returned whole, with no pattern.
    """
    is_on_the_web = address.startswith(("http://", "https://"))
    wildcard = _WILDCARD.search(_HOST.sub(lambda host: " " * len(host[0]), address))
    if not wildcard or (is_on_the_web and wildcard[0] == "?"):
        return address, ""
    folder = address[: address.rfind("/", 0, wildcard.start()) + 1]
    return folder, address.removeprefix(folder)


def list_files(
    remote: AbstractFileSystem, path: str, pattern: str, plain_name: str
) -> dict[str, RemoteFile]:
    """Return the spreadsheets below `path` that match, by their names in the source's folder.

    With no pattern, `path` is a folder of them, or one file. If that has no name of a spreadsheet,
    as a web page's download may not, it gets `plain_name`.
    """
    if not pattern and (details := remote.info(path))["type"] != "directory":
        name = path.partition("?")[0].rpartition("/")[2]
        name = name_in_folder(name) if _is_spreadsheet(name) else plain_name
        return {name: RemoteFile.of(path, details)}
    folder = f"{path.rstrip('/')}/" if path else ""
    return _by_local_name(_matching(remote, folder, pattern or "*"))


def _matching(remote: AbstractFileSystem, folder: str, pattern: str) -> dict[str, RemoteFile]:
    """Return the matching files by their paths below the folder, whose name ends in a slash.

    fsspec's own `glob` would take a listing that fails, even halfway, for an empty one.
    """
    matches = re.compile(glob_translate(pattern), re.IGNORECASE).match
    levels = None if "**" in pattern else pattern.count("/") + 1
    found, to_list = {}, [""]
    while to_list:
        below = to_list.pop()
        for details in _entries(remote, folder + below):
            name = below + details["name"].rstrip("/").rpartition("/")[2]
            is_hidden = name.removeprefix(below).startswith((".", "~$"))
            if is_hidden or details["name"].strip("/") == (folder + below).strip("/"):
                continue
            is_wanted = bool(matches(name)) and _is_spreadsheet(name)
            goes_deeper = levels is None or name.count("/") + 1 < levels
            if details["type"] == "link" or details.get("islink"):
                details = remote.info(folder + name) if is_wanted or goes_deeper else details
            if details["type"] == "directory":
                to_list += [f"{name}/"] if goes_deeper else []
            elif is_wanted:
                found[name] = RemoteFile.of(folder + name, details)
    return found


def _entries(remote: AbstractFileSystem, folder: str) -> list[dict[str, Any]]:
    try:
        return list(remote.ls(folder, detail=True))
    except FileNotFoundError:
        # S3 has no folders: one is there only while it holds a file. Its bucket tells a slip.
        if "s3" in remote.protocol and remote.exists(folder.partition("/")[0]):
            return []
        raise


def _by_local_name(files: Mapping[str, RemoteFile]) -> dict[str, RemoteFile]:
    first_called: dict[str, str] = {}
    for name in sorted(files):
        # Windows and macOS do not tell capitals from small letters.
        if (other := first_called.setdefault(name_in_folder(name).casefold(), name)) != name:
            raise SourceError(
                f'"{other}" and "{name}" would be one file in the inbox. Rename one at the source.'
            )
    return {name_in_folder(name): files[name] for name in sorted(files)}


def _is_spreadsheet(name: str) -> bool:
    return PurePosixPath(name).suffix.lower() in SUFFIXES
