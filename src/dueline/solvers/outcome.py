"""The two ends of a run: loading its kernels, and making a `Result` of what it found."""

import logging
import time
from collections.abc import Callable
from typing import Any

from dueline.model.cost import compute_total_cost
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.solvers.core.kernel import load
from dueline.solvers.core.limits import Progress, build_progress
from dueline.solvers.core.run import Run
from dueline.solvers.reasons import Reason

_STOPPING = "Note: stopping with a first plan once the solver is ready. Press Ctrl-C again to stop with no plan."


def prepare(
    run: Run, kernels: tuple[Any, ...], imports: Callable[[], object] = lambda: None, loaded: float = 0.0
) -> None:
    """Load a run's kernels and libraries, and move its deadline by the time that is not charged to it.

    Compiling is not charged. Loading is, but may take no more than half of the time limit. Even a first plan needs
    the kernels, so Ctrl-C lets the compiling finish and ends the run at its first plan.

    Args:
        run: The run that is about to start.
        kernels: Every kernel that it could call.
        imports: Imports any slow library that it needs.
        loaded: The seconds that imports have taken already.

    Raises:
        KeyboardInterrupt: On a second Ctrl-C, or on the first where the caller has a plan already.
    """
    limits = run.limits

    def interrupt() -> None:
        if not limits.needs_plan:
            raise KeyboardInterrupt
        run.interrupt()

    def announce(seconds: float) -> None:
        if not (limits.may_compile or limits.needs_plan):
            raise KeyboardInterrupt
        try:
            if limits.on_progress:
                limits.on_progress(Progress("compiling", None, 0.0, seconds))
        except KeyboardInterrupt:
            interrupt()

    def on_ctrl_c() -> None:
        if run.interrupted:
            raise KeyboardInterrupt
        interrupt()
        logging.getLogger("dueline").warning(_STOPPING)

    began = time.perf_counter()
    compiled = load(*kernels, threads=limits.threads, announce=announce, on_ctrl_c=on_ctrl_c)
    try:
        imports()
    except KeyboardInterrupt:
        interrupt()
    took = time.perf_counter() - began
    if compiled:
        run.began += took
    run.deadline += took if compiled else max(0.0, loaded + took - limits.seconds / 2)


def report_plan(problem: Problem, run: Run, method: str, schedule: Schedule) -> Result:
    """Make the `Result` of a run that found a plan, and pass it to `on_progress`."""
    cost = compute_total_cost(problem, schedule.end, schedule.due)
    bound = run.units.to_cost(run.bound)
    # Tidying a plan may have gained what was missing.
    status, bound = ("optimal", cost) if run.proven or bound >= cost else ("feasible", bound)
    return _report(
        problem, run, method=method, status=status, cost=cost, lower_bound=bound, due=schedule.due, schedule=schedule
    )


def report_no_plan(problem: Problem, run: Run, method: str, reason: Reason, *, proven: bool) -> Result:
    """Make the `Result` of a run with no plan: `infeasible` if that is `proven`, else `unknown`."""
    return _report(
        problem,
        run,
        method=method,
        status="infeasible" if proven else "unknown",
        cost=None,
        lower_bound=0.0 if proven else run.units.to_cost(run.bound),
        due=problem.common_due,
        schedule=None,
        message=reason.message,
        conflicts=tuple(problem.name[job] for job in reason.jobs.tolist()),
    )


def _report(problem: Problem, run: Run, **fields: Any) -> Result:
    result = Result(problem=problem, runtime=time.perf_counter() - run.began, interrupted=run.interrupted, **fields)
    if run.limits.on_progress:
        run.limits.on_progress(build_progress(result))
    return result
