"""Show progress on standard error: one bar on a terminal, and plain lines in a log or a pipe."""

import sys
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack
from contextvars import ContextVar
from typing import TypeVar

from foodbank.words import printable

T = TypeVar("T")

# Set only while `tracked` announces a step, so that any other line is printed above the bar.
_announcing: ContextVar["_Bar | None"] = ContextVar("announcing", default=None)


def show(line: str) -> None:
    """Print a line of progress, or make it the bar's caption if `tracked` is announcing it."""
    bar = _announcing.get()
    if not (bar and bar.try_to_draw(printable(line))):
        print(printable(line), file=sys.stderr, flush=True)


def tracked(
    items: Collection[T], progress: Callable[[str], None], describe: Callable[[T], str]
) -> Iterator[T]:
    """Yield each item, after giving its line to `progress`:

        for period in tracked(periods, progress, lambda p: f"Allocating {p:%Y-%m}"):
            ...

    A flow's log gets every line, and `quiet` draws nothing. On a terminal the lines become the
    caption of one bar, which goes when the loop ends. Any other line is printed above it.
    Loop over the call itself: kept in a variable, it would leave the bar up after an error.
    """
    with _Bar(len(items)) as bar:
        for item in items:
            token = _announcing.set(bar)
            try:
                progress(describe(item))
            finally:
                _announcing.reset(token)
            yield item
            bar.done += 1


class _Bar(ExitStack):
    """A progress bar that appears at its first caption, if there is a terminal to draw it on."""

    def __init__(self, total: int) -> None:
        super().__init__()
        self.done, self._total = 0, total
        self._draw: Callable[[str], None] | None = None

    def try_to_draw(self, caption: str) -> bool:
        """Draw the bar with this caption, and return whether there is a bar to draw."""
        if not self._draw and self._total > 1 and sys.stderr.isatty():
            self._draw = self._start()
        if self._draw:
            self._draw(caption)
        return self._draw is not None

    def _start(self) -> Callable[[str], None] | None:
        """Put the bar up and return a function that redraws it, or None on a dumb terminal."""
        from rich import progress as rich
        from rich.console import Console

        console = Console(stderr=True, soft_wrap=True)
        if not console.is_interactive:
            return None
        bar = rich.Progress(
            rich.TextColumn("{task.description}", markup=False),
            rich.BarColumn(),
            rich.MofNCompleteColumn(),
            rich.TimeRemainingColumn(),
            console=console,
            transient=True,
            redirect_stdout=False,
            refresh_per_second=2,
        )
        task = self.enter_context(bar).add_task("", total=self._total)
        return lambda line: bar.update(task, description=line, completed=self.done, refresh=True)
