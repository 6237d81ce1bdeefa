"""Says why a workshop has no plan, where that shows without any search."""

import numpy as np

from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.rules import fixed_machine, fixed_start, latest_end, no_pause
from dueline.model.text import enquote
from dueline.solvers.core.shop import Units
from dueline.solvers.core.timing import Plan
from dueline.solvers.reasons import Reason, explain_missed_limits, format_span, name_jobs
from dueline.solvers.workshop.arrays import Workshop, measure_own_overruns
from dueline.solvers.workshop.horizon import Horizon
from dueline.solvers.workshop.reach import Reach


def find_unable_machine(problem: Problem, shop: Workshop) -> Reason | None:
    """Name the jobs that are fixed on a machine that cannot run them, if there are any."""
    stranded = np.flatnonzero(np.diff(shop.able.first) == 0)
    if not len(stranded) or problem.fixed_machine is None:
        return None
    first = stranded[0]
    return Reason(
        f"No plan keeps {name_jobs(problem, stranded)} on the fixed machine: {enquote(problem.fixed_machine[first])} "
        f"cannot run {enquote(problem.name[first])}. {fixed_machine.RULE.remedy}",
        stranded,
    )


def require_room_in_calendar(problem: Problem, shop: Workshop, reach: Reach, units: Units, horizon: Horizon) -> None:
    """Refuse a job that would end past the horizon even with the machines to itself, where no limit is to blame.

    Raises:
        InputError: If there is such a job. Where the horizon is safe, `find_lone_conflict` gives the cause instead.
    """
    is_beyond = reach.end > shop.horizon
    if horizon.is_safe or not is_beyond.any() or (is_beyond & (shop.jobs["latest_end"] < shop.horizon)).any():
        return
    first = reach.order[is_beyond[reach.order]][:1]
    raise InputError(
        f"Even with no other work in the way, {name_jobs(problem, first)} runs past the end of the calendar, which "
        f"reaches {format_span(problem, units, shop.horizon)} ahead. Check its duration and dates, and when its "
        f"machines are open{', since it may not pause' * bool(shop.jobs['no_pause'][first[0]])}.",
        code="past-end-of-calendar",
        job=problem.name[first[0]],
    )


def explain_overruns(problem: Problem, shop: Workshop, units: Units, nearest: Plan) -> Reason:
    """Say which limits the nearest plan misses, or else that it runs past the end of the calendar."""
    missed = measure_own_overruns(shop, nearest.start, nearest.end)
    if missed.any():
        return explain_missed_limits(problem, units, missed)
    beyond = np.flatnonzero(nearest.end > shop.horizon)
    return Reason(
        f"No plan was found that fits the calendar, which reaches {format_span(problem, units, shop.horizon)} ahead. "
        f"The nearest plan has {name_jobs(problem, beyond)} past its end. Check the durations, and when the machines "
        "are open.",
        beyond,
    )


def find_lone_conflict(problem: Problem, shop: Workshop, reach: Reach, units: Units, horizon: Horizon) -> Reason | None:
    """Return jobs that cannot keep their limits even with the machines to themselves."""
    unfit = (reach.end > shop.horizon) & shop.jobs["no_pause"] & horizon.is_safe
    if unfit.any():
        first = reach.order[unfit[reach.order]][:1]
        return Reason(
            f"No shift is long enough for {name_jobs(problem, first)}, which may not pause. {no_pause.RULE.remedy}",
            first,
        )
    missed = measure_own_overruns(shop, reach.start, reach.end)
    alone = np.flatnonzero(missed)
    if not len(alone):
        return None
    worst = missed.argmax()
    behind = reach.start[worst] - shop.jobs["fixed_start"][worst]
    trouble = f"needs at least {format_span(problem, units, missed[worst])} more. {latest_end.RULE.remedy}"
    if behind > 0:
        trouble = (
            f"cannot start until {format_span(problem, units, behind)} after its fixed start. {fixed_start.RULE.remedy}"
        )
    return Reason(
        f"Even with no other work in the way, {name_jobs(problem, alone)} cannot be done in time: "
        f"{enquote(problem.name[worst])} {trouble}",
        alone,
    )
