"""Says why jobs of one step have no plan."""

import numpy as np

from dueline.model.columns import Ints
from dueline.model.problem import Problem
from dueline.model.rules import latest_end, no_late
from dueline.model.text import enquote
from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.overload import crowded_window, finish_bound, finish_step, soonest_ends
from dueline.solvers.core.scaling import misses
from dueline.solvers.core.shop import Shop, Units
from dueline.solvers.reasons import Reason, conflict, names_of, span_of
from dueline.solvers.subsets.proof import least_finish
from dueline.solvers.subsets.sharing import add_machine

KERNELS = (add_machine,)

_QUICK = 300 * MILLISECOND


def least_finish_bound(shop: Shop, units: Units) -> float:
    """A time before which no plan has all jobs done, where only the machines limit them."""
    if len(shop.jobs) <= 16 and 3 ** len(shop.jobs) * len(shop.machines) <= _QUICK:
        return least_finish(shop)
    bound = finish_bound(shop)
    if not units.whole_times:
        return bound
    step = finish_step(shop)
    return step * float(np.ceil(bound / step))


def shortfall(problem: Problem, shop: Shop, units: Units, *, proven: bool = False) -> Reason | None:
    """Why a common due date cannot be kept. Unless that is `proven`, None where the work does not show it."""
    due, needed = shop.jobs["due"][0], least_finish_bound(shop, units)
    if not misses(needed, due):
        if not proven:
            return None
        needed = due + units.whole_times
    too_long = np.flatnonzero(misses(soonest_ends(shop), due))
    missing = f"at least {span_of(problem, units, needed - due)} more" if needed > due else "a little more time"
    message = f"The jobs cannot all end by the due date: they need {missing}."
    if len(too_long):
        message += f" Even if started first, {names_of(problem, too_long)} would be late."
    return Reason(f"{message} {no_late.RULE.remedy}", too_long if len(too_long) else np.arange(len(shop.jobs)))


def plain_conflict(problem: Problem, shop: Shop, units: Units) -> Reason | None:
    """A conflict between hard limits that shows without any search."""
    soonest, latest = soonest_ends(shop), shop.jobs["latest_end"]
    alone = np.flatnonzero(misses(soonest, latest))
    if len(alone):
        worst = alone[(soonest - latest)[alone].argmax()]
        return Reason(
            f"Even with no other work in the way, {names_of(problem, alone)} cannot end in time: "
            f"{enquote(problem.name[worst])} needs at least {span_of(problem, units, soonest[worst] - latest[worst])} "
            f"more. {latest_end.RULE.remedy}",
            alone,
        )
    crowded = crowded_window(shop)
    return None if crowded is None else conflict(problem, np.sort(crowded))


def proven_conflict(problem: Problem, shop: Shop, jobs: Ints | None) -> Reason:
    """Where the proof named no jobs, it rests on all that have a hard limit."""
    return conflict(problem, np.flatnonzero(shop.jobs["latest_end"] < np.inf) if jobs is None else jobs)
