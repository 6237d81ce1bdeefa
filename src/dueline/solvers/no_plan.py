"""Says why jobs of one step have no plan."""

import numpy as np

from dueline.model.columns import Ints
from dueline.model.problem import Problem
from dueline.model.rules import latest_end, no_late
from dueline.model.text import enquote
from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.overload import bound_finish, find_finish_step, find_overload, find_soonest_ends
from dueline.solvers.core.scaling import is_beyond
from dueline.solvers.core.shop import Shop, Units
from dueline.solvers.reasons import Reason, explain_conflict, format_span, name_jobs
from dueline.solvers.subsets.proof import minimise_makespan
from dueline.solvers.subsets.sharing import add_machine

KERNELS = (add_machine,)

_QUICK = 300 * MILLISECOND


def bound_makespan(shop: Shop, units: Units) -> float:
    """Return a time before which no plan has all jobs done, where only the machines limit them."""
    if len(shop.jobs) <= 16 and 3 ** len(shop.jobs) * len(shop.machines) <= _QUICK:
        return minimise_makespan(shop)
    bound = bound_finish(shop)
    if not units.whole_times:
        return bound
    step = find_finish_step(shop)
    return step * float(np.ceil(bound / step))


def explain_shortfall(problem: Problem, shop: Shop, units: Units, *, proven: bool = False) -> Reason | None:
    """Say why a common due date cannot be kept. Unless that is `proven`, return None if the work does not show it."""
    due, needed = shop.jobs["due"][0], bound_makespan(shop, units)
    if not is_beyond(needed, due):
        if not proven:
            return None
        needed = due + units.whole_times
    too_long = np.flatnonzero(is_beyond(find_soonest_ends(shop), due))
    missing = f"at least {format_span(problem, units, needed - due)} more" if needed > due else "a little more time"
    message = f"The jobs cannot all end by the due date: they need {missing}."
    if len(too_long):
        message += f" Even if started first, {name_jobs(problem, too_long)} would be late."
    return Reason(f"{message} {no_late.RULE.remedy}", too_long if len(too_long) else np.arange(len(shop.jobs)))


def find_plain_conflict(problem: Problem, shop: Shop, units: Units) -> Reason | None:
    """Return a conflict between hard limits that shows without any search."""
    soonest, latest = find_soonest_ends(shop), shop.jobs["latest_end"]
    alone = np.flatnonzero(is_beyond(soonest, latest))
    if len(alone):
        worst = alone[(soonest - latest)[alone].argmax()]
        return Reason(
            f"Even with no other work in the way, {name_jobs(problem, alone)} cannot end in time: "
            f"{enquote(problem.name[worst])} needs at least "
            f"{format_span(problem, units, soonest[worst] - latest[worst])} more. {latest_end.RULE.remedy}",
            alone,
        )
    crowded = find_overload(shop)
    return None if crowded is None else explain_conflict(problem, np.sort(crowded))


def explain_proven_conflict(problem: Problem, shop: Shop, jobs: Ints | None) -> Reason:
    """Word a proof that there is no plan. If it names no `jobs`, blame all that have a hard limit."""
    return explain_conflict(problem, np.flatnonzero(shop.jobs["latest_end"] < np.inf) if jobs is None else jobs)
