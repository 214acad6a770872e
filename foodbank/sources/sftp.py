"""Connect by SFTP only to a host whose key is known. fsspec by itself accepts any key."""

import logging
from contextlib import suppress
from pathlib import Path
from typing import Any

import paramiko

from foodbank.errors import SourceError
from foodbank.settings.sources import Source

# paramiko would print a traceback for each failure that it also raises.
logging.getLogger("paramiko").addHandler(logging.NullHandler())
logging.getLogger("paramiko").propagate = False


class _KnownKeyOnly(paramiko.MissingHostKeyPolicy):  # type: ignore[misc]
    """Accepts the key that `host_key` names, or else the one in the user's known_hosts."""

    def __init__(self, fingerprint: str) -> None:
        self._fingerprint = fingerprint

    def missing_host_key(self, client: paramiko.SSHClient, hostname: str, key: Any) -> None:
        """Return if the key is the host's, and otherwise end the connection before any login."""
        expected = [self._fingerprint] if self._fingerprint else _known_fingerprints(hostname)
        if key.fingerprint in expected:
            return
        client.close()
        fault = "is not the one expected" if expected else "is not known here"
        raise SourceError(
            f"The host's key {fault}, so no login was tried. It shows the {key.get_name()} key "
            f"{key.fingerprint}. Ask the server's keeper whether that is right, and only then "
            "write it as host_key."
        )


def _known_fingerprints(hostname: str) -> list[str]:
    with suppress(OSError):
        keys = paramiko.HostKeys(str(Path.home() / ".ssh/known_hosts")).lookup(hostname)
        return [key.fingerprint for key in (keys or {}).values()]
    return []


def connection_options(
    source: Source, given: dict[str, Any], home: Path, silence_seconds: float
) -> dict[str, Any]:
    """Return the options for fsspec's SFTP file system, with the check of the host's key."""
    has_own_login = "password" in given or "key_filename" in given
    options = {
        "look_for_keys": not has_own_login,
        "allow_agent": not has_own_login,
        **dict.fromkeys(("timeout", "banner_timeout", "auth_timeout"), silence_seconds),
        **given,
        "host_key_policy": _KnownKeyOnly(source.host_key),
    }
    if "key_filename" in given:
        key_file = home / Path(given["key_filename"]).expanduser()
        if not key_file.is_file():
            raise SourceError(f"There is no file {key_file}. Correct options.key_filename.")
        options["key_filename"] = str(key_file)
    return options


def is_refused_login(error: BaseException) -> bool:
    """Return whether the server answered and would not let us in, or our key cannot be opened."""
    words = ("authentication methods", "private key", "encountered", "key file", "invalid key")
    return isinstance(error, paramiko.AuthenticationException) or (
        isinstance(error, paramiko.SSHException) and any(w in str(error).lower() for w in words)
    )
