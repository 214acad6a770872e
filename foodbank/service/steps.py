"""Declare the flows' tasks, so that all are logged and retried alike."""

import logging
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar
from uuid import UUID

from prefect import Task, get_run_logger, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State, TaskRun

from foodbank.errors import FoodbankError, TransientSourceError, TransientStoreError
from foodbank.progress import show
from foodbank.service import run_log

P = ParamSpec("P")
R = TypeVar("R")

SCHEDULED_TAG = "auto-scheduled"  # Prefect's own, on each run that a schedule makes
RETRY_AFTER_SECONDS: list[float] = [2, 10, 30, 120]
# The task runs of this process. A server is kept up until it has recorded how each one ended.
STARTED: set[UUID] = set()


def say(message: str) -> None:
    """Write a line of progress to the run's log, and to the terminal that started the run."""
    get_run_logger().info(message)
    if _console_is_quiet():
        show(message)


def _console_is_quiet() -> bool:
    return all(handler.level > logging.INFO for handler in logging.getLogger().handlers)


def _note_start(task: Task[..., Any], run: TaskRun, state: State[Any]) -> None:
    STARTED.add(run.id)


def _is_worth_retrying(task: Task[..., Any], run: TaskRun, state: State[Any]) -> bool:
    is_transient = isinstance(state.data, TransientStoreError | TransientSourceError)
    if is_transient:
        say(f"{state.data} Trying again by itself, {len(RETRY_AFTER_SECONDS)} times at most.")
    elif isinstance(state.data, FoodbankError):
        get_run_logger().error(run_log.for_the_reader(str(state.data)))
    return is_transient


def step(name: str, run_name: str = "") -> Callable[[Callable[P, R]], Task[P, R]]:
    """Return a decorator that makes a function a Prefect task.

    The task is never cached, and is retried only after a fault that may pass. `run_name`
    names each run of it in the UI, and may hold its parameters in braces.
    """

    def declare(function: Callable[P, R]) -> Task[P, R]:
        return task(
            name=name,
            task_run_name=run_name or name,
            cache_policy=NO_CACHE,
            persist_result=False,
            retries=len(RETRY_AFTER_SECONDS),
            retry_delay_seconds=RETRY_AFTER_SECONDS,
            retry_condition_fn=_is_worth_retrying,
            on_running=[_note_start],
        )(function)

    return declare


for _name in ("prefect.flow_runs", "prefect.task_runs"):
    logging.getLogger(_name).addFilter(run_log.tidy)
