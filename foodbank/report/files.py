"""Write a file so that a reader sees the old one or the new one, never a part."""

import os
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Written:
    reports: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def write(self, folder: Path, contents: dict[str, bytes]) -> bool:
        """Returns whether all went well."""
        faults = {name: replace_file(folder / name, data) for name, data in contents.items()}
        self.warnings += filter(None, faults.values())
        self.reports += [str(folder / name) for name, fault in faults.items() if not fault]
        return not any(faults.values())


def replace_file(path: Path, content: bytes) -> str | None:
    """Returns a warning if the file cannot be replaced, or someone is looking at the old one."""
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
    # Outside Windows an open file can be replaced, and its window goes on showing the old figures.
    locks = (f"~${path.name}", f"~${path.name[2:]}", f".~lock.{path.name}#")
    if any(path.with_name(lock).exists() for lock in locks):
        return (
            f"{path} was replaced while open in Excel. Close it without saving, and open it again."
        )
    return None
