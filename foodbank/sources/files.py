"""Download the files that an fsspec address names, if they are new or have changed."""

from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

import fsspec

from foodbank.errors import SourceError, TransientSourceError
from foodbank.progress import tracked
from foodbank.settings.sources import PASSWORD_OPTIONS, S3_PROTOCOLS, SFTP_PROTOCOLS, Source
from foodbank.sources.folder import SourceFolder, require_within_limit
from foodbank.sources.listing import RemoteFile, list_files, split_pattern
from foodbank.sources.secrets import detail_of

SILENCE_SECONDS = 60  # A server that says nothing for so long is taken to be down.
_CHUNK_BYTES = 1 << 20
_MOST_FILES_ANNOUNCED = 20  # A line for each of a thousand files would bury the run's log.
_EXTRAS = dict.fromkeys(SFTP_PROTOCOLS, "sftp") | dict.fromkeys(S3_PROTOCOLS, "s3")
# s3fs and botocore each try again by themselves, which multiplies to minutes. Our task does that.
_S3_CONFIG = {"retries": {"total_max_attempts": 2}, "read_timeout": SILENCE_SECONDS}


def download(
    source: Source,
    password: str | None,
    folder: SourceFolder,
    home: Path,
    progress: Callable[[str], None],
) -> list[str]:
    """Give the folder the source's new and changed files, and return warnings."""
    with ExitStack() as connections:
        with _explained(source, password):
            remote, path, pattern = _connect(source, password, home, connections)

        def listing() -> dict[str, RemoteFile]:
            with _explained(source, password):
                remote.invalidate_cache()
                return list_files(remote, path, pattern, f"{folder.path.name}.csv")

        def chunks_of(name: str, file: RemoteFile) -> Generator[bytes, None, None]:
            with _explained(source, password):
                yield from _chunks(remote, name, file)

        listed = listing()
        folder.no_longer_miss(set(folder.notes.taken_out) - listed.keys())
        new = {
            name: file
            for name, file in listed.items()
            if not (file.version and folder.is_up_to_date(name, file.version))
        }
        for name, file in new.items():
            require_within_limit(name, file.size or 0)
        if is_long := len(new) > _MOST_FILES_ANNOUNCED:
            progress(f"Fetching {len(new):,} files")
        for name in new if is_long else tracked(new, progress, "Fetching {}".format):
            with closing(chunks_of(name, new[name])) as chunks:
                folder.receive(name, new[name].version, chunks)
        if new:
            _require_unchanged(new, listing())
    if listed:
        return []
    if not folder.notes.versions:
        raise SourceError("No CSV file or workbook matches its url. Correct the url.")
    return ["No file matches its url any more. Those that it gave earlier stay."]


def _chunks(remote: fsspec.AbstractFileSystem, name: str, file: RemoteFile) -> Iterator[bytes]:
    """Yield the file's bytes, and raise an error if they are not as many as were listed."""
    received = 0
    # A web server may not give parts of a file, so there it is read as one stream.
    with remote.open(file.path, "rb", block_size=0 if "http" in remote.protocol else None) as data:
        while chunk := data.read(_CHUNK_BYTES):
            received += len(chunk)
            yield chunk
    if file.size is not None and received != file.size:
        raise _changed_meanwhile(name)


def _require_unchanged(fetched: dict[str, RemoteFile], now: dict[str, RemoteFile]) -> None:
    """Raise an error if a file was still being written while it was fetched."""
    for name, file in fetched.items():
        if now.get(name, file) != file:
            raise _changed_meanwhile(name)


def _changed_meanwhile(name: str) -> TransientSourceError:
    return TransientSourceError(
        f"{name} changed or was cut short while it was fetched. Run again once its export is done."
    )


def _connect(
    source: Source, password: str | None, home: Path, connections: ExitStack
) -> tuple[Any, str, str]:
    """Return the source's file system, the path in it, and the pattern below that path."""
    links, options = source.links, _options(source, password, home)
    if source.protocol == "file":
        links[-1] = Path(links[-1].removeprefix("file://")).as_posix()
    links[0], pattern = split_pattern(links[0])
    if source.protocol == "file":  # The service's working folder is not always the workspace.
        links[-1] = (home / Path(links[-1]).expanduser()).as_posix()
    if len(links) > 1:
        options = {source.protocol: options, "skip_instance_cache": True}
    remote, path = fsspec.core.url_to_fs("::".join(links), **options)
    if source.protocol in SFTP_PROTOCOLS and len(links) == 1:
        connections.enter_context(remote.client)
        remote.ftp.get_channel().settimeout(SILENCE_SECONDS)
    if source.protocol in S3_PROTOCOLS:
        remote.retries = 1
    return remote, path, pattern


def _options(source: Source, password: str | None, home: Path) -> dict[str, Any]:
    options = dict(source.options)
    if password:
        options[PASSWORD_OPTIONS[source.protocol]] = password
    if source.protocol in SFTP_PROTOCOLS:
        from foodbank.sources import sftp

        options = sftp.connection_options(source, options, home, SILENCE_SECONDS)
    if source.protocol in S3_PROTOCOLS:
        options["config_kwargs"] = _S3_CONFIG | options.get("config_kwargs", {})
    return options | {"skip_instance_cache": True}  # Each try needs a connection of its own.


@contextmanager
def _explained(source: Source, password: str | None) -> Iterator[None]:
    """Turn whatever a file system's library raises into a SourceError with the cure."""
    try:
        yield
    except SourceError:
        raise
    except Exception as error:
        # What follows a ? in a web address is often a key to it.
        secrets = [password, source.url.partition("?")[2] if "http" in source.protocol else None]
        raise _explanation(source.protocol, error, detail_of(error, secrets)) from None


def _explanation(protocol: str, error: Exception, detail: str) -> SourceError:
    if isinstance(error, ImportError):
        if protocol not in _EXTRAS:
            return SourceError(f"Its kind of address needs a library ({detail}). Install that.")
        install = f'pip install ".[{_EXTRAS[protocol]}]"'
        return SourceError(f"{protocol} needs a library. In the project's folder: {install}")
    if _is_refused_login(protocol, error):
        return SourceError(
            f"It refused the login, or that may not read the files ({detail}). Check the user, "
            "and the password or key."
        )
    if isinstance(error, TypeError | ValueError):
        return SourceError(f"Its url or its options cannot be used ({detail}). Correct them.")
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return TransientSourceError(
            f"What its url names is not there ({detail}). Check the url, and that the server or "
            "the drive is up."
        )
    return TransientSourceError(
        f"It does not answer, or the connection was cut ({detail}). Check that it is up, and the "
        "host and port in its url."
    )


def _is_refused_login(protocol: str, error: Exception) -> bool:
    if isinstance(error, PermissionError) or type(error).__name__.endswith("CredentialsError"):
        return True
    if protocol in SFTP_PROTOCOLS:
        from foodbank.sources import sftp

        return sftp.is_refused_login(error)
    return False
