"""Settings: a FOODBANK_* variable beats foodbank.toml, which beats the default."""

import os
import tomllib
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Self

import pydantic
from pydantic_settings import BaseSettings, EnvSettingsSource, SettingsConfigDict
from pydantic_settings import SettingsError as UnparsableError

from foodbank.errors import SettingsError
from foodbank.settings.allocation import AllocationSettings
from foodbank.settings.reading import ReadingSettings
from foodbank.settings.service import ServiceSettings

_POLICY_SETTINGS = ("policy", "theta", "min_efficiency")


class Settings(ServiceSettings, ReadingSettings, AllocationSettings, BaseSettings):
    model_config = SettingsConfigDict(env_prefix="FOODBANK_", env_ignore_empty=True, frozen=True)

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
