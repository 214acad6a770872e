"""These settings say when runs are due, who is told of a failure, and where the database is."""

import re
from datetime import date, datetime
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from pydantic import BaseModel, Field, SecretStr, field_validator
from tzlocal import get_localzone_name

from foodbank.settings import cron
from foodbank.settings.fields import Positive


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
    """The settings of the schedules, the notification and the database."""

    schedule: str = "0 6 1 * *"
    round_schedule: str = ""
    timezone: str = Field(default_factory=_local_zone)
    notify_block: str | None = None
    database_url: SecretStr | None = None
    lock_wait_seconds: Positive = 60.0

    def today(self) -> date:
        """Return today's date in the food bank's time zone."""
        return datetime.now(ZoneInfo(self.timezone)).date()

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

    @field_validator("notify_block")
    @classmethod
    def _block(cls, slug: str | None) -> str | None:
        if slug is not None and (slug.count("/") != 1 or not all(slug.split("/"))):
            raise ValueError('it must be a block\'s type and name, such as "slack-webhook/alerts"')
        return slug
