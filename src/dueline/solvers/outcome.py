"""The two ends of a run: loading its kernels, and making a `Result` of what it found."""

import time
from collections.abc import Callable
from typing import Any

from dueline.model.cost import total_cost
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.solvers.core.kernel import load
from dueline.solvers.core.limits import CompilingInterrupted, Progress, progress_of
from dueline.solvers.core.run import Run
from dueline.solvers.reasons import Reason


def prepare(
    run: Run, kernels: tuple[Any, ...], imports: Callable[[], object] = lambda: None, loaded: float = 0.0
) -> None:
    """Compiling is not charged to the run. Loading is, but may not take more than half of its time.

    `loaded` is how long the imports before this took.
    """

    def announce(seconds: float) -> None:
        if not run.limits.may_compile:
            raise KeyboardInterrupt
        if run.limits.on_progress:
            run.limits.on_progress(Progress("compiling", None, 0.0, seconds))

    began = time.perf_counter()
    try:
        compiled = load(*kernels, threads=run.limits.threads, announce=announce)
        imports()
    except KeyboardInterrupt:
        raise CompilingInterrupted from None
    took = time.perf_counter() - began
    if compiled:
        run.began += took
    run.deadline += took if compiled else max(0.0, loaded + took - run.limits.seconds / 2)


def with_plan(problem: Problem, run: Run, method: str, schedule: Schedule) -> Result:
    cost = total_cost(problem, schedule.end, schedule.due)
    bound = run.units.cost(run.bound)
    # Tidying a plan may have gained what was missing.
    status, bound = ("optimal", cost) if run.proven or bound >= cost else ("feasible", bound)
    return _result(
        problem, run, method=method, status=status, cost=cost, lower_bound=bound, due=schedule.due, schedule=schedule
    )


def without_plan(problem: Problem, run: Run, method: str, reason: Reason, *, proven: bool) -> Result:
    return _result(
        problem,
        run,
        method=method,
        status="infeasible" if proven else "unknown",
        cost=None,
        lower_bound=0.0 if proven else run.units.cost(run.bound),
        due=problem.common_due,
        schedule=None,
        message=reason.message,
        conflicts=tuple(problem.name[job] for job in reason.jobs.tolist()),
    )


def _result(problem: Problem, run: Run, **fields: Any) -> Result:
    result = Result(problem=problem, runtime=time.perf_counter() - run.began, interrupted=run.interrupted, **fields)
    if run.limits.on_progress:
        run.limits.on_progress(progress_of(result))
    return result
