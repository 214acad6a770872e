"""Word a run's log for the people who read it in Prefect's UI.

Prefect ends a failed run with lines of its own, which quote the error as Python writes it. Here the
last line is the cause and its cure, and a cure names the form's fields in place of terminal flags.
"""

import logging
import re
from collections.abc import Callable, Collection
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from prefect.context import FlowRunContext
from prefect.states import Failed

from foodbank.errors import FoodbankError
from foodbank.words import some

P = ParamSpec("P")
R = TypeVar("R")

# A command stands between backticks, or after "run: " to the end of its line, and keeps its flags.
_COMMAND_OR_FLAG = re.compile(r"`[^`]*`|run: foodbank .*|(?<![\w-])--([a-z][a-z-]*)")
_REOPEN_COMMAND = re.compile(r"`foodbank reopen [\d-]+`")
_ABOUT_OUR_HOOKS = re.compile("(Running hook|Hook) '(_note_start|notify)' ")
_LAST_LINE = "Finished in state Failed"
_AFTER_THE_LAST_LINE = "Engine execution exited"
# Why each of this process's runs failed, by its id, until the last line of its log is written.
_causes: dict[str, str] = {}


def in_the_forms_words(message: str, fields: Collection[str]) -> str:
    """Return the message with each flag, such as --skip-bad-rows, named as the form's field."""
    named: list[str] = []

    def as_field(found: re.Match[str]) -> str:
        field = (found[1] or "").replace("-", "_")
        if field not in fields:
            return found[0]
        named.append(f'"{field}"')
        return named[-1]

    message = _COMMAND_OR_FLAG.sub(as_field, message)
    message = _REOPEN_COMMAND.sub(r'\g<0> (or "reopen" in the deployment for approval)', message)
    if not named:
        return message
    return f"{message} The form under Run, Custom run has {some(list(dict.fromkeys(named)))}."


def for_the_reader(message: str) -> str:
    """Return the message in the form's words if this run is a deployment's, or else as it is."""
    context = FlowRunContext.get()
    if not (context and context.flow and context.flow_run and context.flow_run.deployment_id):
        return message
    return in_the_forms_words(message, context.flow.parameters.properties)


def failing_plainly(function: Callable[P, R]) -> Callable[P, R]:
    """Return a flow's function wrapped so that an expected error is the run's whole message.

    Whoever calls the flow still gets the error itself.
    """

    @wraps(function)
    def run(*arguments: P.args, **keywords: P.kwargs) -> Any:
        try:
            return function(*arguments, **keywords)
        except FoodbankError as error:
            context = FlowRunContext.get()
            if not (context and context.flow_run):
                raise
            cause = _causes[str(context.flow_run.id)] = for_the_reader(str(error))
            return Failed(message=cause, data=error)

    return run


def tidy(record: logging.LogRecord) -> bool:
    """Reword one of Prefect's lines about an expected error, and return whether to keep it."""
    message, run_id = record.getMessage(), getattr(record, "flow_run_id", None)
    if record.exc_info and isinstance(record.exc_info[1], FoodbankError):
        if message.startswith(_AFTER_THE_LAST_LINE):
            return False
        # The message says all that a user needs.
        record.msg, record.args = for_the_reader(str(record.exc_info[1])), None
        record.exc_info = None
    elif message.startswith(_LAST_LINE) and record.name == "prefect.task_runs":
        if _is_our_run():
            record.msg, record.args = _LAST_LINE, None  # The cause has a line of its own.
    elif message.startswith(_LAST_LINE) and run_id in _causes:
        record.msg, record.args = _causes.pop(run_id), None
        record.levelno, record.levelname = logging.ERROR, "ERROR"
    return not _ABOUT_OUR_HOOKS.match(message)


def _is_our_run() -> bool:
    """Return whether the running flow is foodbank's, and not one that calls it."""
    context = FlowRunContext.get()
    return bool(context and context.flow and context.flow.name.startswith("foodbank"))
