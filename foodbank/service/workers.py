"""Choose where a study's batches run: on this machine's cores, or on a Dask cluster."""

import os
from typing import Any

from foodbank.errors import FoodbankError, SettingsError
from foodbank.words import count
from foodbank.workspace import Progress


def cores() -> int:
    """Return the number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def task_runner(workers: int, dask_address: str | None, progress: Progress) -> Any:
    """Return Prefect's task runner for the cluster at `dask_address`, or else for this machine."""
    if not dask_address:
        from prefect.task_runners import ThreadPoolTaskRunner

        # Each thread hands its batch to a process. One spare keeps those busy.
        progress(f"Working on {count(workers, 'core')}")
        return ThreadPoolTaskRunner(max_workers=workers + 1)
    try:
        from distributed import Client
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        raise SettingsError(
            '--dask-address needs prefect-dask. In the project\'s folder: pip install ".[dask]"'
        ) from None
    try:
        with Client(dask_address, timeout=10) as client:  # type: ignore[no-untyped-call]
            client.wait_for_workers(1, timeout=30)
            progress(f"Working on {count(len(client.nthreads()), 'Dask worker')}")
    except (OSError, ValueError):
        raise FoodbankError(
            f"No Dask cluster with a worker answers at {dask_address}. Check --dask-address."
        ) from None
    return DaskTaskRunner(address=dask_address)
