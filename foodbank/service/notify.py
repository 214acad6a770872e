"""Tell someone that a run has failed, or that the service has stopped."""

from contextlib import suppress
from typing import Any

from prefect import Flow
from prefect.blocks.core import Block
from prefect.client.schemas.objects import FlowRun, State
from prefect.logging.loggers import flow_run_logger

from foodbank.progress import show
from foodbank.settings import notify_block_despite_faults
from foodbank.workspace import home_folder

_MOST_CHARACTERS = 3000  # Chat services refuse long messages.


def notify(flow: Flow[..., Any], flow_run: FlowRun, state: State[Any]) -> None:
    """Send a failed run's message through the block that `notify_block` names, if it names one.

    The flows give this to Prefect as a hook. A failure to send is logged, and never raised.
    """
    if not (slug := _block_slug()):
        return
    try:
        _send(_load(slug), f"foodbank: {flow_run.name} failed", state.message or "")
    except Exception as error:
        flow_run_logger(flow_run, flow).critical(_nobody_was_told(slug, error))


class Alarm:
    """Tells someone that the service has stopped, even when Prefect's server has gone with it.

    Blocks are kept on the server, so this holds a copy of the one that `notify_block` names.
    """

    def __init__(self) -> None:
        self._block: Any = None

    def refresh(self) -> None:
        """Fetch the block again. If that fails, the copy from before is kept."""
        slug = _block_slug()
        with suppress(Exception):
            self._block = _load(slug) if slug else None

    def sound(self, reason: str) -> None:
        """Send the reason, if `notify_block` is set. A failure to send is printed."""
        if not (slug := _block_slug()):
            return
        try:
            if self._block is None:
                raise LookupError(slug)
            _send(self._block, "foodbank: the service has stopped", reason)
        except Exception as error:
            show(_nobody_was_told(slug, error))


def _block_slug() -> str | None:
    return notify_block_despite_faults(home_folder() / "foodbank.toml")


def _load(slug: str) -> Any:
    return Block.load(slug, _sync=True)  # type: ignore[call-arg]


def _send(block: Any, subject: str, reason: str) -> None:
    with block.raise_on_failure():
        block.notify(f"{subject}.\n{reason[:_MOST_CHARACTERS]}", subject, _sync=True)


def _nobody_was_told(slug: str, error: Exception) -> str:
    """Return a message with only the error's type, since its text can hold a secret address."""
    return (
        f'Nobody was told of this failure: notify_block "{slug}" gave {type(error).__name__}. '
        "Check that the block exists on this server, and that it can send."
    )
