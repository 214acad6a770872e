"""These settings name the food bank, and say when runs are due and where the database is."""

import re
import unicodedata
from datetime import date, datetime
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from pydantic import BaseModel, Field, SecretStr, field_validator
from tzlocal import get_localzone_name

from foodbank.settings import cron
from foodbank.settings.fields import Positive

_LONGEST_NAME = 60  # It stands before the rest of a page's title and of an alert's subject.


def _slug(name: str) -> str:
    unaccented = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return "-".join(re.findall("[a-z0-9]+", unaccented.lower()))


@cache
def _standard_zone_name(name: str) -> str:
    """Return the zone's name as Prefect knows it, or raise a ValueError.

    Python also opens other spellings, which Prefect refuses: the copies under posix/ and right/ on
    Linux, and a name in the wrong case on Windows and macOS.
    """
    wanted = re.sub("^(posix|right)/", "", name).casefold()
    for zone in available_timezones() - {"localtime"}:
        if zone.casefold() == wanted:
            return zone
    raise ValueError(f'"{name}" is not a zone such as "America/New_York"')


def _local_zone() -> str:
    try:
        return _standard_zone_name(get_localzone_name() or "UTC")
    except (KeyError, ValueError, TypeError, OSError):
        return "UTC"


class ServiceSettings(BaseModel):
    """The settings of the bank's name, the schedules, the notification and the database."""

    name: str = ""
    schedule: str = "0 6 1 * *"
    round_schedule: str = ""
    timezone: str = Field(default_factory=_local_zone)
    notify_block: str | None = None
    database_url: SecretStr | None = None
    database_schema: str | None = None
    lock_wait_seconds: Positive = 60.0

    def today(self) -> date:
        """Return today's date in the food bank's time zone."""
        return datetime.now(ZoneInfo(self.timezone)).date()

    @property
    def slug(self) -> str:
        """The food bank's name as Prefect's names can hold it, such as "north-georgia"."""
        return _slug(self.name)

    @field_validator("name")
    @classmethod
    def _short_name(cls, name: str) -> str:
        name = " ".join(name.split())
        if name and not (_slug(name) and name.isprintable() and len(name) <= _LONGEST_NAME):
            raise ValueError(
                f"it must be at most {_LONGEST_NAME} characters, with a Latin letter or a digit "
                "among them"
            )
        return name

    @field_validator("schedule")
    @classmethod
    def _cron(cls, schedule: str) -> str:
        return cron.checked(schedule)

    @field_validator("round_schedule")
    @classmethod
    def _cron_or_blank(cls, schedule: str) -> str:
        return cron.checked(schedule) if schedule.strip() else ""

    @field_validator("timezone")
    @classmethod
    def _zone(cls, timezone: str) -> str:
        # Some systems have a file of this name, which stands for the machine's own zone.
        return _local_zone() if timezone == "localtime" else _standard_zone_name(timezone)

    @field_validator("database_schema")
    @classmethod
    def _plain_schema_name(cls, schema: str | None) -> str | None:
        # PostgreSQL keeps pg_ for itself, and cuts a name at 63 characters.
        if schema and not re.fullmatch("(?!pg_)[a-z_][a-z0-9_]{0,62}", schema):
            raise ValueError('it must be small letters, digits and _, such as "north"')
        return schema or None

    @field_validator("notify_block")
    @classmethod
    def _block(cls, slug: str | None) -> str | None:
        if slug is not None and (slug.count("/") != 1 or not all(slug.split("/"))):
            raise ValueError('it must be a block\'s type and name, such as "slack-webhook/alerts"')
        return slug
