"""What the flows share: how a task is declared, logged and retried."""

import logging
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar
from uuid import UUID

from prefect import Task, get_run_logger, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State, TaskRun

from foodbank.errors import FoodbankError, TransientStoreError
from foodbank.progress import show

P = ParamSpec("P")
R = TypeVar("R")

SCHEDULED_TAG = "auto-scheduled"  # Prefect's own, on each run that a schedule makes
RETRY_AFTER_SECONDS: list[float] = [2, 10, 30, 120]
# The task runs of this process. A server is kept up until it has recorded how each one ended.
STARTED: set[UUID] = set()


def say(message: str) -> None:
    """Progress, for the run's log and for whoever started it from a terminal."""
    get_run_logger().info(message)
    if _console_is_quiet():
        show(message)


def _console_is_quiet() -> bool:
    return all(handler.level > logging.INFO for handler in logging.getLogger().handlers)


def _note_start(task: Task[..., Any], run: TaskRun, state: State[Any]) -> None:
    STARTED.add(run.id)


def _may_pass(task: Task[..., Any], run: TaskRun, state: State[Any]) -> bool:
    passing = isinstance(state.data, TransientStoreError)
    if passing:
        say(f"{state.data} Trying again by itself, {len(RETRY_AFTER_SECONDS)} times at most.")
    return passing


def step(name: str, run_name: str = "") -> Callable[[Callable[P, R]], Task[P, R]]:
    """A task that is never cached, and is retried only after a fault that may pass."""

    def declare(function: Callable[P, R]) -> Task[P, R]:
        return task(
            name=name,
            task_run_name=run_name or name,
            cache_policy=NO_CACHE,
            persist_result=False,
            retries=len(RETRY_AFTER_SECONDS),
            retry_delay_seconds=RETRY_AFTER_SECONDS,
            retry_condition_fn=_may_pass,
            on_running=[_note_start],
        )(function)

    return declare


def _for_users(record: logging.LogRecord) -> bool:
    if record.exc_info and isinstance(record.exc_info[1], FoodbankError):
        record.exc_info = None  # The message says all that a user needs.
    return _note_start.__name__ not in record.getMessage()


for _name in ("prefect.flow_runs", "prefect.task_runs"):
    logging.getLogger(_name).addFilter(_for_users)
