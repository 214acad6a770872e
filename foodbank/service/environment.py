"""Prefect reads its settings when it is imported, so they are put in the environment first."""

import os
from pathlib import Path

from sqlalchemy import URL

NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
}
_LOGINS = ("PREFECT_SERVER_API_AUTH_STRING", "PREFECT_API_AUTH_STRING")
_OWN_CHOICE_OF_DATABASE = [
    f"PREFECT_{prefix}_DATABASE_{name}"
    for prefix in ("SERVER", "API")
    for name in ("CONNECTION_URL", "DRIVER")
]


def login() -> str | None:
    """Return the `user:password` that is set for Prefect's server or its clients, if any."""
    return next(filter(None, map(os.environ.get, _LOGINS)), None)


def prepare(home: Path) -> None:
    """Set the variables that point Prefect and the flows at the workspace in `home`.

    Unless PREFECT_API_URL names another server, Prefect keeps its state in the workspace.
    """
    os.environ["FOODBANK_HOME"] = str(home)
    for name, value in NO_TELEMETRY.items():
        os.environ.setdefault(name, value)
    if os.environ.get("PREFECT_API_URL"):
        return
    os.environ["PREFECT_HOME"] = str(home / ".prefect")
    if secret := login():
        os.environ.update(dict.fromkeys(_LOGINS, secret))


def server_defaults(state: Path) -> dict[str, str]:
    """Return the variables of a server that we start, which keeps its files in `state`."""
    defaults = {
        # Whole seconds: Prefect rounds a fraction down to 0, and then spins on a full core.
        "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "1",
        "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_FLUSH_INTERVAL": "1",
        "PREFECT_SERVER_UI_API_URL": "/api",
        "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(state / "ui"),
        "PREFECT_SERVER_DATABASE_TIMEOUT": "60",
    }
    if not any(map(os.environ.get, _OWN_CHOICE_OF_DATABASE)):
        # Prefect would put the path into a URL as it is, where a % or a ? means something else.
        url = URL.create("sqlite+aiosqlite", database=str(state / "prefect.db"))
        defaults["PREFECT_SERVER_DATABASE_CONNECTION_URL"] = url.render_as_string()
    return defaults
