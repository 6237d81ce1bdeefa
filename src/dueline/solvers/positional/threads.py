"""Runs two NumPy steps at once. They release the GIL, and on millions of jobs mostly wait for memory."""

from collections.abc import Callable
from typing import TypeVar

First = TypeVar("First")
Second = TypeVar("Second")

_THREADS_PAY_FROM = 100_000


def is_worth_threads(jobs: int, threads: int) -> bool:
    """Tell whether a second thread is allowed, and would save more than starting it costs."""
    return threads > 1 and jobs >= _THREADS_PAY_FROM


def run_both(first: Callable[[], First], second: Callable[[], Second], threaded: bool) -> tuple[First, Second]:
    """Return the results of two functions, which run at once if `threaded`."""
    if not threaded:
        return first(), second()
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(second)
        return first(), other.result()
