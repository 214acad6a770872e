"""Settings: a FOODBANK_* variable beats foodbank.toml, which beats the default."""

import os
import tomllib
from collections.abc import Iterable
from datetime import date, datetime
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo

import pydantic
from cronsim import CronSim, CronSimError
from pydantic import BeforeValidator, Field, SecretStr, field_validator
from pydantic_settings import BaseSettings, EnvSettingsSource, SettingsConfigDict
from pydantic_settings import SettingsError as UnparsableError
from tzlocal import get_localzone_name

from foodbank.errors import SettingsError
from foodbank.intake.layout.headers import COLUMNS
from foodbank.model.policy import Policy
from foodbank.rules.terms import Terms

_POLICY_SETTINGS = ("policy", "theta", "min_efficiency")


def _not_a_switch(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("it must be a number")
    return value


def _texts(value: object) -> list[str]:
    return [str(each) for each in (value if isinstance(value, list) else [value])]


def _local_zone() -> str:
    try:
        return ZoneInfo(get_localzone_name()).key
    except (KeyError, ValueError, TypeError, OSError):
        return "UTC"


Number = Annotated[float, BeforeValidator(_not_a_switch)]
Positive = Annotated[Number, Field(ge=0.001, le=1e6)]
Texts = Annotated[list[str], BeforeValidator(_texts)]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="FOODBANK_", env_ignore_empty=True, frozen=True)

    policy: Annotated[str | None, BeforeValidator(lambda v: None if v is None else str(v))] = None
    theta: Number | None = None
    min_efficiency: Number | None = None
    lb_per_meal: Positive = 1.2
    meals_per_day: Positive = 1.0
    round_to_lb: Positive = 1.0
    date_order: Literal["mdy", "dmy", "ymd"] | None = None
    decimal_mark: Literal[".", ","] | None = None
    columns: dict[str, Texts] = {}
    row_filter: dict[str, Texts] = {}
    schedule: str = "0 6 1 * *"
    timezone: str = Field(default_factory=_local_zone)
    notify_block: str | None = None
    database_url: SecretStr | None = None
    lock_wait_seconds: Positive = 60.0

    @classmethod
    def settings_customise_sources(cls, *args: Any, **sources: Any) -> tuple[Any, ...]:
        return (sources["init_settings"],)  # `load` layers the file and the variables itself.

    @classmethod
    def load(cls, path: Path) -> Self:
        in_file, in_variables = _read_file(path), _read_variables()
        _require_known(in_file, cls.model_fields, path.name)
        origin = dict.fromkeys(in_file, path.name) | dict.fromkeys(in_variables, "the environment")
        if any(name in in_variables for name in _POLICY_SETTINGS):
            in_file = {k: v for k, v in in_file.items() if k not in _POLICY_SETTINGS}
        try:
            settings = cls(**(in_file | in_variables))
        except pydantic.ValidationError as error:
            faults = [
                f"{fault['loc'][0]} in {origin[str(fault['loc'][0])]}: "
                f"{fault['msg'].removeprefix('Value error, ')}."
                for fault in error.errors()
            ]
            raise SettingsError("\n".join(faults)) from None
        settings.terms()
        return settings

    def terms(self) -> Terms:
        policy = Policy.one_of(self.policy, self.theta, self.min_efficiency) or Policy()
        return Terms(policy, self.lb_per_meal, self.meals_per_day, self.round_to_lb)

    def today(self) -> date:
        return datetime.now(ZoneInfo(self.timezone)).date()

    @field_validator("columns")
    @classmethod
    def _known_columns(cls, columns: dict[str, list[str]]) -> dict[str, list[str]]:
        ours = [name for names in COLUMNS.values() for name in names]
        for name in columns:
            if name not in ours:
                raise ValueError(
                    f'"{name}" is not one of {", ".join(ours)}. Write our name first: '
                    'pounds = "Net Lbs Rcvd"'
                )
        headers = [header.casefold() for mapped in columns.values() for header in set(mapped)]
        if twice := [header for header in headers if headers.count(header) > 1]:
            raise ValueError(f'"{twice[0]}" is mapped to two columns')
        return columns

    @field_validator("schedule")
    @classmethod
    def _cron(cls, schedule: str) -> str:
        try:
            if len(schedule.split()) == 5 and next(CronSim(schedule, datetime.now()), None):
                return schedule
        except CronSimError:
            pass
        raise ValueError(f'"{schedule}" is not a cron schedule of five fields, such as "0 6 1 * *"')

    @field_validator("timezone")
    @classmethod
    def _zone(cls, timezone: str) -> str:
        try:
            return ZoneInfo(timezone).key
        except (KeyError, ValueError, OSError):
            raise ValueError(f'"{timezone}" is not a zone such as "America/New_York"') from None

    @field_validator("notify_block")
    @classmethod
    def _block(cls, slug: str | None) -> str | None:
        if slug is not None and (slug.count("/") != 1 or not all(slug.split("/"))):
            raise ValueError('it must be a block\'s type and name, such as "slack-webhook/alerts"')
        return slug


def notify_block_despite_faults(path: Path) -> str | None:
    """A run that fails on a wrong setting must still be able to say so."""
    try:
        in_file = _read_file(path).get("notify_block")
    except SettingsError:
        in_file = None
    return os.environ.get("FOODBANK_NOTIFY_BLOCK") or in_file


def _read_file(path: Path) -> dict[str, Any]:
    try:
        data = path.read_bytes()
        utf16 = data.startswith((b"\xff\xfe", b"\xfe\xff"))
        return tomllib.loads(data.decode("utf-16" if utf16 else "utf-8-sig"))
    except FileNotFoundError:
        return {}
    except UnicodeError:
        raise SettingsError(f"{path.name} is not UTF-8. Save it again as UTF-8.") from None
    except (OSError, tomllib.TOMLDecodeError) as error:
        hint = 'Text needs quotes, as in policy = "no-waste".'
        raise SettingsError(f"{path.name} cannot be read: {error}. {hint}") from None


def _read_variables() -> dict[str, Any]:
    ours = [name.upper() for name in os.environ if name.upper().startswith("FOODBANK_")]
    known = [f"FOODBANK_{name.upper()}" for name in ("home", *Settings.model_fields)]
    _require_known(
        (n for n in ours if not n.startswith("FOODBANK_TEST_")), known, "the environment"
    )
    try:
        return EnvSettingsSource(Settings)()
    except UnparsableError as error:
        raise SettingsError(f"{error}. In a variable, write a table as JSON.") from None


def _require_known(names: Iterable[str], known: Iterable[str], where: str) -> None:
    for name in names:
        if name not in known:
            near = get_close_matches(name, list(known), n=1)
            cure = f"Did you mean {near[0]}?" if near else "Remove it."
            raise SettingsError(f"{name} in {where} is not a setting. {cure}")
