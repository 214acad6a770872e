"""Tell someone that a run has failed, or that the service has stopped."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import httpx
from prefect import Flow, get_client
from prefect.blocks.core import Block
from prefect.client.schemas.objects import FlowRun, State
from prefect.logging.loggers import flow_run_logger
from prefect.utilities.urls import url_for

from foodbank.progress import show
from foodbank.service.owners import Owner
from foodbank.settings import setting_despite_faults
from foodbank.workspace import home_folder

_MOST_CHARACTERS = 3000  # Chat services refuse long messages.
# A run that crashes early still has the random name that Prefect gave it, so alerts use these.
_JOBS = {
    "foodbank": "the monthly run",
    "foodbank-round": "the round",
    "foodbank-approval": "approving or reopening a month",
}


def notify(flow: Flow[..., Any], flow_run: FlowRun, state: State[Any]) -> None:
    """Send a failed run's message through the block that `notify_block` names, if it names one.

    The flows give this to Prefect as a hook. A failure to send is logged, and never raised.
    """
    home = _home_of(flow_run)
    if not (slug := _setting(home, "notify_block")):
        return
    subject = f"{_bank(home)}: {_JOBS.get(flow.name, flow.name)} failed"
    try:
        _send(_load(slug), subject, state.message or "", _link_to(flow_run))
    except Exception as error:
        flow_run_logger(flow_run, flow).critical(_nobody_was_told(slug, error))


class Alarm:
    """Tells someone that the service has stopped, even when Prefect's server has gone with it.

    Blocks are kept on the server, so this holds a copy of the one that `notify_block` names.
    """

    def __init__(self) -> None:
        self._block: Any = None
        self._home = home_folder()

    def refresh(self) -> None:
        """Fetch the block again. If that fails, the copy from before is kept."""
        slug = _setting(self._home, "notify_block")
        with suppress(Exception):
            self._block = _load(slug) if slug else None

    def sound(self, reason: str) -> None:
        """Send the reason, if `notify_block` is set. A failure to send is printed."""
        if not (slug := _setting(self._home, "notify_block")):
            return
        try:
            if self._block is None:
                raise LookupError(slug)
            _send(self._block, f"{_bank(self._home)}: the service has stopped", reason)
        except Exception as error:
            show(_nobody_was_told(slug, error))


def _home_of(flow_run: FlowRun) -> Path:
    """Return the run's workspace. After a crash a worker asks, and it may serve several."""
    if flow_run.deployment_id:
        with suppress(Exception), get_client(sync_client=True) as client:
            owner = Owner.of(client.read_deployment(flow_run.deployment_id))
            if owner and owner.is_at(owner.home):
                return owner.home
    return home_folder()


def _setting(home: Path, name: str) -> str:
    return setting_despite_faults(home / "foodbank.toml", name)


def _bank(home: Path) -> str:
    return _setting(home, "name") or f"foodbank in {home}"


def _link_to(flow_run: FlowRun) -> str:
    """Return the run's address in the UI, with no login in it."""
    url = url_for(flow_run)
    return str(httpx.URL(url).copy_with(userinfo=b"")) if url else ""


def _load(slug: str) -> Any:
    return Block.load(slug, _sync=True)  # type: ignore[call-arg]


def _send(block: Any, subject: str, reason: str, link: str = "") -> None:
    body = f"{subject}.\n{reason[:_MOST_CHARACTERS]}\n{link}".strip()
    with block.raise_on_failure():
        block.notify(body, subject, _sync=True)


def _nobody_was_told(slug: str, error: Exception) -> str:
    """Return a message with only the error's type, since its text can hold a secret address."""
    return (
        f'Nobody was told of this failure: notify_block "{slug}" gave {type(error).__name__}. '
        "Check that the block exists on this server, and that it can send."
    )
