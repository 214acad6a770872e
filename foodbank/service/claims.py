"""Make sure that a workspace's deployments would replace nobody else's."""

import uuid
from dataclasses import replace
from pathlib import Path

from prefect.client.orchestration import PrefectClient
from prefect.client.schemas.filters import ArtifactFilter, FlowRunFilter
from prefect.client.schemas.responses import DeploymentResponse
from prefect.client.schemas.sorting import ArtifactSort
from prefect.exceptions import ObjectNotFound

from foodbank.errors import SettingsError
from foodbank.service.owners import Note, Owner
from foodbank.service.served import MONTHLY, SERVED, ServedFlow
from foodbank.store import runs
from foodbank.store.migrate import migrate
from foodbank.workspace import Workspace

SET_DIRECTORY_STEP = "prefect.deployments.steps.set_working_directory"


async def find(client: PrefectClient, flow: ServedFlow, slug: str) -> DeploymentResponse | None:
    """Return the flow's deployment for the food bank with this slug, if the server has it."""
    try:
        return await client.read_deployment_by_name(
            f"{flow.flow_name}/{flow.deployment_name(slug)}"
        )
    except ObjectNotFound:
        return None


async def claim(client: PrefectClient, workspace: Workspace, on_own_server: bool = False) -> Owner:
    """Return the workspace as an owner, or raise a SettingsError if another has its names.

    If its `name` has changed, its deployments under the old one are deleted, so that no job is
    scheduled twice. `on_own_server` says that the server keeps its state in this workspace.
    """
    note = Note.read(workspace.home) or Note(uuid.uuid4().hex)
    us, slug = Owner(workspace.home, note.workspace_id), workspace.settings.slug

    async def is_ours(deployment: DeploymentResponse) -> bool:
        if not (owner := Owner.of(deployment)):
            return on_own_server or await _was_ours_in_a_release(client, deployment, workspace)
        if on_own_server:  # The server's state is copied and restored with the workspace.
            return owner.workspace_id == us.workspace_id or owner.home == us.home
        return owner == us or owner.has_moved_to(us)

    for flow in SERVED:
        if (deployment := await find(client, flow, slug)) and not await is_ours(deployment):
            raise SettingsError(_refusal(flow, deployment, us))
    for flow in SERVED if note.slug != slug else ():
        if (deployment := await find(client, flow, note.slug)) and await is_ours(deployment):
            await client.delete_deployment(deployment.id)
    replace(note, slug=slug).write(workspace.home)
    return us


async def _was_ours_in_a_release(
    client: PrefectClient, deployment: DeploymentResponse, workspace: Workspace
) -> bool:
    """Return whether a deployment that names no owner is this workspace's, by the signs it has.

    Up to 0.2.0, `serve` gave it the workspace as its working folder. A worker's has the checkout,
    and is ours unless the months that its food bank last allocated are in another database.
    """
    folder = _working_folder(deployment)
    if folder == workspace.home or not deployment.work_pool_name:
        return folder == workspace.home
    monthly = await find(client, MONTHLY, "")
    if not monthly or deployment.name not in [flow.name for flow in SERVED]:
        return False  # No release made it.
    summaries = await client.read_artifacts(
        artifact_filter=ArtifactFilter.model_validate({"key": {"any_": ["kpi-summary"]}}),
        flow_run_filter=FlowRunFilter.model_validate({"deployment_id": {"any_": [monthly.id]}}),
        sort=ArtifactSort.CREATED_DESC,
    )
    if not summaries:
        return folder == Path.cwd()
    migrate(workspace.database)
    with workspace.database.read() as connection:
        ours = runs.flow_run_ids(connection)
    return any(str(summary.flow_run_id) in ours for summary in summaries)


def _working_folder(deployment: DeploymentResponse) -> Path | None:
    for step in deployment.pull_steps or []:
        if SET_DIRECTORY_STEP in step:
            return Path(step[SET_DIRECTORY_STEP].get("directory", ""))
    return None


def _refusal(flow: ServedFlow, deployment: DeploymentResponse, us: Owner) -> str:
    owner = Owner.of(deployment)
    folder = owner.home if owner else _working_folder(deployment)
    whose = "another workspace"
    if folder and (owner or not deployment.work_pool_name):
        whose += f", in {folder}" + (" on its own machine" if folder == us.home else "")
    return (
        f"Prefect's deployment {flow.flow_name}/{deployment.name} belongs to {whose}. Nothing was "
        'changed. Give this food bank a name of its own in foodbank.toml, such as name = "North". '
        "If that workspace is no longer in use, delete its deployments in Prefect's UI instead."
    )
