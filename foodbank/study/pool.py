"""This module runs a study's local processes. They import only the maths, and so start quickly."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any

from foodbank.study.sweep import Sweeps, sweep


@contextmanager
def sweeper(processes: int) -> Iterator[Callable[..., Sweeps]]:
    """Yield `sweep`, spread over that many processes. With 0, it runs wherever it is called."""
    if not processes:
        yield sweep
        return
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _end_with_parent)

    for _ in range(processes):  # So that they start now, while the draws are chosen.
        pool.submit(os.getpid)

    def in_pool(*arguments: Any) -> Sweeps:
        return pool.submit(sweep, *arguments).result()

    try:
        yield in_pool
    finally:
        pool.shutdown(cancel_futures=True)


def _end_with_parent() -> None:
    """Make this worker end when its parent does, even if the parent is killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
