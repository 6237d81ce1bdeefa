"""`replan`."""

import os
from collections.abc import Callable, Mapping
from datetime import date, datetime, timedelta
from inspect import signature
from typing import Any

from dueline.files.problems.reading import read
from dueline.files.problems.settings import options_from
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.text import quoted, suggestion
from dueline.replanning.opening import rest_from
from dueline.replanning.searching import solved
from dueline.solvers.core.limits import Progress

DEFAULT_STEADY = 0.1


def replan(
    jobs: Problem | str | os.PathLike[str] | Any,
    plan: Result | str | os.PathLike[str] | Any,
    *,
    start: str | datetime | date | float | None = None,
    freeze: str | float | timedelta | None = None,
    steady: float | None = DEFAULT_STEADY,
    status: Mapping[str, str] | None = None,
    remaining: Mapping[str, float] | None = None,
    amend: Callable[[Problem], Problem] | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    gap: float = 0.0,
    max_iterations: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    **options: Any,
) -> Result:
    """A plan for what is left of today's `jobs` at `start`, near to the earlier `plan`. Its `changes` say how near.

    `jobs` is a `Problem`, or what `read` takes, and then the `options` are its keywords. `plan` is a `Result`, or
    a file or frame. `status` and `remaining` stand for the columns of those names: by job name, a word such as
    "done", "running" or "open", and a time. Of other jobs, the plan's times tell. Jobs that were to start within
    `freeze` are fixed. If hard limits cannot be kept, the nearest plan is returned, with `changes.past_limit`.
    `amend` may change today's whole problem once it is read, and before any job is left out of it.
    """
    known = list(signature(read).parameters)[1:]
    for name in options:
        if name not in known:
            raise InputError(f"replan has no option {quoted(name)}. {suggestion(name, known)}")
    rest = rest_from(jobs, plan, options_from(options | {"start": start}), freeze, status, remaining, amend)
    limits = {"seed": seed, "threads": threads, "gap": gap, "max_iterations": max_iterations}
    return solved(rest, steady=steady, or_nearest=True, time_limit=time_limit, on_progress=on_progress, **limits)
