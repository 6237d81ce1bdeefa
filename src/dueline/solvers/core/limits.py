"""What a caller may ask of a run, and what the run tells the caller."""

import math
import os
from collections.abc import Callable
from dataclasses import astuple, dataclass
from numbers import Integral
from typing import Literal

from dueline.model.columns import parse_number
from dueline.model.errors import InputError
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.text import enquote

# Leaves time for loading the kernels and writing the plan within the promised 10 seconds.
DEFAULT_SECONDS = 8.0
# Work is counted in operations of about a nanosecond.
MILLISECOND = 1e6
_MOST_THREADS = 256


@dataclass(frozen=True)
class Progress:
    """A report from a running solver, which is passed to the function given as `on_progress`.

    The property `schedule` has the best plan so far. In a quote there is no `schedule`, and `cost` and `lower_bound`
    mean what `quote` and `quote_order` say.

    Attributes:
        stage: "compiling" while a solver is compiled on its first use, and otherwise "solving".
        cost: The cost of the best plan so far; None until there is a plan.
        lower_bound: No plan costs less than this.
        elapsed: The seconds spent so far on this stage. The time limit does not count those of compiling.
    """

    stage: Literal["compiling", "solving"]
    cost: float | None
    lower_bound: float
    elapsed: float

    @property
    def schedule(self) -> Schedule | None:
        """The best plan so far. It is the same object until there is a better one."""
        plan: Callable[[], Schedule | None] = self.__dict__.get("_plan", lambda: None)
        return plan()

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Progress, astuple(self)


def attach_plan(progress: Progress, plan: Callable[[], Schedule | None]) -> Progress:
    """Give a report its `schedule`. Most callers never look at it, so `plan` is called only when they do."""
    progress.__dict__["_plan"] = plan
    return progress


def build_progress(result: Result) -> Progress:
    """Make the last report of a run from its result."""
    return attach_plan(Progress("solving", result.cost, result.lower_bound, result.runtime), lambda: result.schedule)


@dataclass(frozen=True)
class Limits:
    """The checked options of a run. `may_compile` and `needs_plan` are false for a step that has a plan already."""

    seconds: float
    stops_on_stall: bool
    seed: int
    threads: int
    gap: float
    max_iterations: float
    on_progress: Callable[[Progress], object] | None
    may_compile: bool = True
    needs_plan: bool = True


def parse_limits(
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    gap: float | None = 0.0,
    max_iterations: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
) -> Limits:
    """Check the options of `solve` that limit a run, and fill in their defaults. Raise `InputError` for a bad one."""
    if time_limit is not None:
        seconds = parse_number(time_limit, "time_limit", least=0, allow_inf=True)
    else:
        seconds = DEFAULT_SECONDS if max_iterations is None else math.inf
    share = parse_number(0 if gap is None else gap, "gap", least=0)
    if share > 1:
        raise InputError(f"gap: {enquote(share)} is more than the whole cost. Give a share, such as 0.01 for 1%.")
    if on_progress is not None and not callable(on_progress):
        raise InputError(f"on_progress: {enquote(on_progress)} cannot be called. Give a function of one Progress.")
    return Limits(
        seconds=seconds,
        stops_on_stall=time_limit is None,
        seed=_parse_whole(seed, "seed", 0),
        threads=min(count_cores() if threads is None else _parse_whole(threads, "threads", 1), _MOST_THREADS),
        gap=share,
        max_iterations=math.inf if max_iterations is None else _parse_whole(max_iterations, "max_iterations", 0),
        on_progress=on_progress,
    )


def _parse_whole(value: object, name: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name}: {enquote(value)} cannot be used. Give a whole number, {least} or more.")
    return int(value)


def count_cores() -> int:
    """Return the number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
