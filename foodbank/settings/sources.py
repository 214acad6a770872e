"""The settings under [sources.NAME], which say where a run fetches its files."""

import re
from datetime import date
from typing import Any, Self
from urllib.parse import urlsplit

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator, model_validator

from foodbank.errors import SettingsError
from foodbank.intake.file_types import FILE_TYPES
from foodbank.periods import parse_period

SFTP_PROTOCOLS, S3_PROTOCOLS = ("sftp", "ssh"), ("s3", "s3a")
# The option by which each of fsspec's file systems takes its password.
PASSWORD_OPTIONS = {
    **dict.fromkeys((*SFTP_PROTOCOLS, "ftp", "smb"), "password"),
    **dict.fromkeys(S3_PROTOCOLS, "secret"),
}
MONTH_PARAMETER = re.compile(r"(?<![:\w]):(first_day|last_day)\b")
_OF_FILES = ("url", "password_variable", "password_block", "host_key", "options")
_OF_QUERIES = ("query", "database_url_variable", "database_url_block", "since")
_SECRET_OPTION = re.compile("password|passphrase|secret|token|account_key|authorization", re.I)
_PASSWORD_IN_URL = re.compile(r"://[^/@]*:(?!\d+/)[^@]*@")
_COMMENTS = re.compile(r"--[^\n]*|/\*.*?\*/", re.DOTALL)
# fsspec chains addresses with "::", which also stands in IPv6 addresses such as [::1].
_LINK = re.compile(r"::(?![^\[]*\])")
_KEEP_IT_OUT = "Give it through password_variable or password_block instead"


class Source(BaseModel):
    """One place that gives files of one type: an address with a pattern, or a query."""

    model_config = ConfigDict(frozen=True, hide_input_in_errors=True)

    kind: str
    url: str = ""
    password_variable: str = ""
    password_block: str = ""
    host_key: str = ""
    options: dict[str, Any] = {}
    query: str = ""
    database_url_variable: str = ""
    database_url_block: str = ""
    since: date | None = None

    @property
    def links(self) -> list[str]:
        """The addresses that `url` chains, such as a file in an archive and then the archive."""
        return _LINK.split(self.url)

    @property
    def protocol(self) -> str:
        """The way by which the files are reached, such as "sftp", or "file" for a plain path."""
        protocol, separator, _ = self.links[-1].partition("://")
        return protocol if separator else "file"

    @property
    def is_monthly(self) -> bool:
        """Whether this is a query that is run for one month at a time."""
        return bool(_month_parameters(self.query))

    @property
    def block(self) -> str:
        """The name of the Prefect secret block that this source needs, if any."""
        return self.password_block or self.database_url_block

    @field_validator("kind")
    @classmethod
    def _known_kind(cls, kind: str) -> str:
        if kind not in FILE_TYPES:
            raise ValueError(f"it must be one of {', '.join(FILE_TYPES)}")
        return kind

    @field_validator("since", mode="before")
    @classmethod
    def _month(cls, since: object) -> date:
        try:
            return parse_period(str(since))
        except SettingsError:
            raise ValueError('it must be a month in quotes, such as "2024-01"') from None

    @field_validator("password_variable", "database_url_variable")
    @classmethod
    def _variable_name(cls, name: str) -> str:
        if not re.fullmatch("(?!FOODBANK_)[A-Z_][A-Z0-9_]*", name):
            raise ValueError(
                'it must be a variable\'s name in capitals, such as "WAREHOUSE_URL", and not its '
                "value. Names that start with FOODBANK_ are kept for settings"
            )
        return name

    @field_validator("password_block", "database_url_block")
    @classmethod
    def _block_name(cls, name: str) -> str:
        if not re.fullmatch("(secret/)?[a-z0-9-]+", name):
            raise ValueError('it must be the name of a secret block, such as "warehouse"')
        return name.removeprefix("secret/")

    @field_validator("url")
    @classmethod
    def _no_password_in_url(cls, url: str) -> str:
        if _PASSWORD_IN_URL.search(url):
            raise ValueError(f"it holds a password. {_KEEP_IT_OUT}")
        try:
            _ = urlsplit(_LINK.split(url)[-1]).port
        except ValueError:
            raise ValueError("it must look like sftp://user@host:22/folder/*.csv") from None
        return url

    @field_validator("options")
    @classmethod
    def _no_password_in_options(cls, options: dict[str, Any]) -> dict[str, Any]:
        for name, value in options.items():
            if _SECRET_OPTION.search(name):
                raise ValueError(f"{name} holds a password. {_KEEP_IT_OUT}")
            if isinstance(value, dict):
                cls._no_password_in_options(value)
        return options

    @field_validator("host_key")
    @classmethod
    def _fingerprint(cls, host_key: str) -> str:
        if not re.fullmatch("SHA256:[A-Za-z0-9+/]{43}", host_key):
            raise ValueError('it must be a fingerprint as `ssh-keygen -l` prints it: "SHA256:..."')
        return host_key

    @model_validator(mode="after")
    def _files_or_a_query(self) -> Self:
        if bool(self.url) == bool(self.query):
            raise ValueError("give either url or query")
        own, others = ("url", _OF_QUERIES) if self.url else ("query", _OF_FILES)
        if misplaced := [name for name in others if name in self.model_fields_set]:
            raise ValueError(f"{misplaced[0]} does not go with {own}")
        if self.url:
            self._check_files()
        else:
            self._check_query()
        return self

    def _check_files(self) -> None:
        if self.password_variable and self.password_block:
            raise ValueError("give password_variable or password_block, not both")
        if (self.password_variable or self.block) and self.protocol not in PASSWORD_OPTIONS:
            raise ValueError(
                f"only {', '.join(PASSWORD_OPTIONS)} take a password. Give another kind of address "
                "its secrets in fsspec's own variables, FSSPEC_PROTOCOL_OPTION"
            )
        if self.host_key and self.protocol not in SFTP_PROTOCOLS:
            raise ValueError("host_key is only for sftp")

    def _check_query(self) -> None:
        if bool(self.database_url_variable) == bool(self.database_url_block):
            raise ValueError("give either database_url_variable or database_url_block")
        if not re.match(r"[\s(]*(select|with)\b", _COMMENTS.sub(" ", self.query), re.IGNORECASE):
            raise ValueError("the query may only read, so it must start with select or with")
        if len(_month_parameters(self.query)) == 1:
            raise ValueError("the query must use both :first_day and :last_day, or neither")
        if self.is_monthly != bool(self.since):
            raise ValueError(
                'since, the first month to fetch, such as "2024-01", goes together with '
                ":first_day and :last_day in the query"
            )


def _month_parameters(query: str) -> set[str]:
    return set(MONTH_PARAMETER.findall(_COMMENTS.sub(" ", query)))


class SourceSettings(BaseModel):
    """The sources, by their names."""

    sources: dict[str, Source] = {}

    def is_whole_month(self, kind: str, file_name: str) -> bool:
        """Return whether a query wrote this inbox file, which then holds its whole month."""
        return any(
            source.is_monthly and source.kind == kind and file_name.startswith(f"fetched/{name}/")
            for name, source in self.sources.items()
        )

    @field_validator("sources", mode="before")
    @classmethod
    def _each_source(cls, sources: object) -> dict[str, Source]:
        if not (isinstance(sources, dict) and all(isinstance(s, dict) for s in sources.values())):
            raise ValueError("give each source a heading with its name, such as [sources.receipts]")
        return {name: _checked(name, settings) for name, settings in sources.items()}


def _checked(name: str, settings: dict[str, Any]) -> Source:
    """Return the source, or raise a ValueError that names it and repeats none of its values."""
    if not re.fullmatch("[a-z0-9][a-z0-9_-]*", name):
        raise ValueError(f'"{name}" names a folder, so it must be small letters, digits, - and _')
    for unknown in settings.keys() - Source.model_fields.keys():
        raise ValueError(
            f"{unknown} under [sources.{name}] is not one of {', '.join(Source.model_fields)}. "
            "Put other settings above the first [heading]"
        )
    try:
        return Source(**settings)
    except ValidationError as error:
        fault = error.errors()[0]
        place = f"{fault['loc'][0]} under " if fault["loc"] else ""
        said = fault["msg"].removeprefix("Value error, ")
        raise ValueError(f"{place}[sources.{name}]: {said}") from None
