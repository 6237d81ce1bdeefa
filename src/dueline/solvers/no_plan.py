"""Says why there is no plan: which jobs conflict, or which limits the nearest plan misses."""

import math
from typing import NamedTuple

import numpy as np

from dueline.model.columns import Ints
from dueline.model.problem import Problem
from dueline.model.text import counted, listed, number, quoted
from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.overload import crowded_window, finish_bound, soonest_ends
from dueline.solvers.core.run import Run
from dueline.solvers.core.scaling import misses
from dueline.solvers.core.shop import Shop, Units
from dueline.solvers.core.timing import Plan
from dueline.solvers.subsets.proof import least_finish
from dueline.solvers.subsets.sharing import add_machine

KERNELS = (add_machine,)

_QUICK = 300 * MILLISECOND
_MOST_LISTED = 5


class Reason(NamedTuple):
    message: str
    jobs: Ints


def _span(problem: Problem, units: Units, time: float) -> str:
    """Cut to six digits, and never rounded up, so that "at least" stays true."""
    span = float(units.times(np.array(time))) * (1 + 1e-9)
    digits = max(0, 5 - math.floor(math.log10(span)))
    shown = number(math.floor(span * 10**digits) / 10**digits)
    return f"{shown} {problem.unit or ('unit of time' if shown == '1' else 'units of time')}"


def _names(problem: Problem, jobs: Ints) -> str:
    return f"job{'s' * (len(jobs) > 1)} " + listed([problem.name[job] for job in jobs.tolist()])


def least_finish_bound(shop: Shop, units: Units) -> float:
    """A time before which no plan has all jobs done, where only the machines limit them."""
    if len(shop.jobs) <= 16 and 3 ** len(shop.jobs) * len(shop.machines) <= _QUICK:
        return least_finish(shop)
    bound = finish_bound(shop)
    return float(np.ceil(bound)) if units.whole_times else bound


def shortfall(problem: Problem, shop: Shop, units: Units, *, proven: bool = False) -> Reason | None:
    """Why a common due date cannot be kept. Unless that is `proven`, None where the work does not show it."""
    due, needed = shop.jobs["due"][0], least_finish_bound(shop, units)
    if not misses(needed, due):
        if not proven:
            return None
        needed = due + units.whole_times
    too_long = np.flatnonzero(misses(soonest_ends(shop), due))
    missing = f"at least {_span(problem, units, needed - due)} more" if needed > due else "a little more time"
    message = f"The jobs cannot all end by the due date: they need {missing}."
    if len(too_long):
        message += f" Even if started first, {_names(problem, too_long)} would be late."
    remedy = " Move the due date, add a machine, or allow late jobs."
    return Reason(message + remedy, too_long if len(too_long) else np.arange(len(shop.jobs)))


def plain_conflict(problem: Problem, shop: Shop, units: Units) -> Reason | None:
    """A conflict between hard limits that shows without any search."""
    soonest, latest = soonest_ends(shop), shop.jobs["latest_end"]
    alone = np.flatnonzero(misses(soonest, latest))
    if len(alone):
        worst = alone[(soonest - latest)[alone].argmax()]
        return Reason(
            f"Even with no other work in the way, {_names(problem, alone)} cannot end in time: "
            f"{quoted(problem.name[worst])} needs at least {_span(problem, units, soonest[worst] - latest[worst])} "
            "more. Move that limit or the release.",
            alone,
        )
    crowded = crowded_window(shop)
    return None if crowded is None else _conflict(problem, np.sort(crowded))


def _conflict(problem: Problem, jobs: Ints) -> Reason:
    return Reason(
        f"No plan keeps the hard limits of {_names(problem, jobs)} together. "
        "Move one of their limits or releases, or add a machine.",
        jobs,
    )


def proven_conflict(problem: Problem, shop: Shop, jobs: Ints | None) -> Reason:
    """Where the proof named no jobs, it rests on all that have a hard limit."""
    return _conflict(problem, np.flatnonzero(shop.jobs["latest_end"] < np.inf) if jobs is None else jobs)


def missed_limits(problem: Problem, run: Run, nearest: Plan) -> Reason:
    latest = run.shop.jobs["latest_end"]
    late = np.flatnonzero(misses(nearest.end, latest))
    worst = late[np.argsort((latest - nearest.end)[late], kind="stable")[:_MOST_LISTED]]
    shown = ", ".join(
        f"{quoted(problem.name[job])} by {_span(problem, run.units, nearest.end[job] - latest[job])}" for job in worst
    )
    more = f" and {len(late) - len(worst):,} more" if len(late) > len(worst) else ""
    return Reason(
        "No plan that keeps every hard limit was found, though one may exist. The nearest plan misses "
        f"{counted(len(late), 'limit')}: {shown}{more}. Allow more time for the search, or move those limits.",
        late,
    )
