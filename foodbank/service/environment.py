"""Prefect reads its settings when it is imported, so they are put in the environment first."""

import os
from pathlib import Path

NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
}
_LOGINS = ("PREFECT_SERVER_API_AUTH_STRING", "PREFECT_API_AUTH_STRING")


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
    for name in ("NO_PROXY", "no_proxy"):
        others = os.environ.get(name) or os.environ.get(name.swapcase())
        os.environ[name] = ",".join(filter(None, [others, "127.0.0.1"]))
