"""Give a workspace deployments in a work pool: for deploy/start-worker.sh and for prefect.yaml."""

import asyncio
import os
import sys
from typing import Any

from prefect import get_client
from prefect.client.schemas.actions import WorkPoolCreate
from prefect.exceptions import ObjectNotFound
from prefect.workers.process import ProcessWorker

from foodbank import __version__
from foodbank.errors import FoodbankError
from foodbank.service.claims import claim
from foodbank.service.deployments import register
from foodbank.service.served import SERVED, with_slug
from foodbank.workspace import Workspace

# Prefect takes no blank schedule, so with no `round_schedule` it gets this one, switched off.
_MONDAY_MORNINGS = "0 6 * * 1"


async def describe_workspace() -> dict[str, Any]:
    """Return the values that prefect.yaml takes from the workspace in FOODBANK_HOME.

    This is a step of `prefect deploy`, which it stops before another workspace's deployments are
    replaced.
    """
    workspace = Workspace.open()
    workspace.require_inbox()
    settings = workspace.settings
    async with get_client() as client:
        owner = await claim(client, workspace)
    return {
        **{flow.name: flow.deployment_name(settings.slug) for flow in SERVED},
        "home": str(owner.home),
        "id": owner.workspace_id,
        "version": __version__,
        "timezone": settings.timezone,
        "schedule": settings.schedule,
        "round_schedule": settings.round_schedule or _MONDAY_MORNINGS,
        "has_rounds": bool(settings.round_schedule),
    }


async def _register_in_pool(workspace: Workspace) -> str:
    """Register the deployments, and return their pool's name. An existing pool is not changed."""
    pool = os.environ.get("WORK_POOL") or with_slug("foodbank", workspace.settings.slug)
    async with get_client() as client:
        try:
            await client.read_work_pool(pool)
        except ObjectNotFound:
            template = ProcessWorker.get_default_base_job_template()
            new = WorkPoolCreate(name=pool, type=ProcessWorker.type, base_job_template=template)
            await client.create_work_pool(new)
    await register(workspace, pool)
    return pool


if __name__ == "__main__":
    try:
        name = asyncio.run(_register_in_pool(Workspace.open()))
    except FoodbankError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    print(name)
