"""Tell someone that a run has failed."""

from typing import Any

from prefect import Flow
from prefect.blocks.core import Block
from prefect.client.schemas.objects import FlowRun, State
from prefect.logging.loggers import flow_run_logger

from foodbank.settings import notify_block_despite_faults
from foodbank.workspace import home_folder

_MOST_CHARACTERS = 3000  # Chat services refuse long messages.


def notify(flow: Flow[..., Any], flow_run: FlowRun, state: State[Any]) -> None:
    """Send a failed run's message through the block that `notify_block` names, if it names one.

    The flows give this to Prefect as a hook. A failure to send is logged, and never raised.
    """
    slug = notify_block_despite_faults(home_folder() / "foodbank.toml")
    if not slug:
        return
    try:
        block: Any = Block.load(slug, _sync=True)  # type: ignore[call-arg]
        with block.raise_on_failure():
            subject = f"foodbank: {flow_run.name} failed"
            reason = (state.message or "")[:_MOST_CHARACTERS]
            block.notify(f"{subject}.\n{reason}", subject, _sync=True)
    except Exception as error:
        # Only the kind of error: its text can hold the block's secret address.
        flow_run_logger(flow_run, flow).critical(
            f'Nobody was told of this failure: notify_block "{slug}" gave {type(error).__name__}. '
            "Check that the block exists on this server, and that it can send."
        )
