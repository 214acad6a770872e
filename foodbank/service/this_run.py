"""Ask Prefect about the flow run that is under way, or rename it."""

from datetime import datetime
from uuid import UUID

from prefect import get_client
from prefect.context import FlowRunContext
from prefect.runtime import flow_run

from foodbank.errors import SettingsError
from foodbank.service.owners import Owner
from foodbank.service.steps import SCHEDULED_TAG
from foodbank.workspace import Workspace, home_folder


def scheduled_for() -> datetime | None:
    """Return when a schedule made this run due, or None if a person started it.

    A run that another flow calls is scheduled if the outermost flow's run is.
    """
    if SCHEDULED_TAG in flow_run.tags:
        return flow_run.scheduled_start_time  # type: ignore[no-any-return]
    if (outermost_id := flow_run.root_flow_run_id) == flow_run.id:
        return None
    with get_client(sync_client=True) as client:
        outermost = client.read_flow_run(UUID(outermost_id))
    return outermost.expected_start_time if SCHEDULED_TAG in outermost.tags else None


def start_time() -> str:
    """Return when the run was due to start, as its name gives it."""
    return f"{flow_run.scheduled_start_time:%Y-%m-%d %H:%M} UTC"


def as_typed(parameter: str | None) -> str:
    """Return a text of the form on one line. Its boxes take Enter as a new line."""
    return " ".join((parameter or "").split())


def rename(name: str) -> None:
    """Give the run another name, as when it did not do what it was named for."""
    with get_client(sync_client=True) as client:
        client.set_flow_run_name(UUID(flow_run.id), name)


def open_its_workspace() -> Workspace:
    """Return the run's workspace, or raise a SettingsError if it is none, or another bank's."""
    home, context = home_folder(), FlowRunContext.get()
    if not (home / "inbox").is_dir():
        raise SettingsError(
            f"{home} has no inbox folder, so it is no workspace. Nothing was changed. Set "
            "FOODBANK_HOME to the workspace's full path, in the deployment's job variables or "
            "for the worker."
        )
    if context and context.flow_run and (deployment_id := context.flow_run.deployment_id):
        with get_client(sync_client=True) as client:
            deployment = client.read_deployment(deployment_id)
        if (owner := Owner.of(deployment)) and not owner.is_at(home):
            which = "another one at that path" if owner.home == home else f"the one in {home}"
            raise SettingsError(
                f"The deployment {deployment.name} belongs to the workspace in {owner.home}, and "
                f"this run was given {which}. Nothing was changed. If the workspace has moved, "
                "deploy or serve it again. Workers that see different folders need work pools of "
                "their own."
            )
    return Workspace.open()
