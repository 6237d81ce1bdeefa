"""Carries an earlier plan over to a problem that may have changed since."""

import numpy as np

from dueline.model.columns import Ints
from dueline.model.errors import notify
from dueline.model.moves import Matches, match_jobs
from dueline.model.problem import Problem
from dueline.model.schedule import Schedule
from dueline.model.times import get_durations
from dueline.solvers.core.shop import Shop, list_durations


def carry_over(problem: Problem, shop: Shop, earlier: Schedule) -> tuple[Ints, Ints] | None:
    """Return an order of the jobs and a machine for each. Known jobs keep theirs, and new ones go in by due date."""
    if (known := match_known_jobs(problem, earlier)) is None:
        return None
    machine = np.where(np.isfinite(get_durations(problem, known.machine)), known.machine, -1)
    return _insert_new_jobs(shop, known.order[machine[known.order] >= 0], machine, np.flatnonzero(machine < 0))


def match_known_jobs(problem: Problem, earlier: Schedule) -> Matches | None:
    """Match the jobs to an earlier plan's by name. If none matches, give a note and return None."""
    known = match_jobs(problem, earlier)
    if (known.row >= 0).any():
        return known
    notify("The earlier plan shares no job name with this problem, so it was not used.", code="start-not-used")
    return None


def _insert_new_jobs(shop: Shop, order: Ints, machine: Ints, new: Ints) -> tuple[Ints, Ints]:
    machines, due = shop.machines, shop.jobs["due"]
    load = np.bincount(machine[order], list_durations(shop, machine)[order], len(machines))
    load = load + machines["available_from"]
    for job in new.tolist():
        ends = load + shop.durations[job, machines["column"]] * machines["factor"]
        machine[job] = ends.argmin()
        load[machine[job]] = ends.min()
    # A new job takes the place that its due date has among those on its machine.
    by_due = np.lexsort((due, machine))
    new = by_due[np.isin(by_due, new)]
    places = np.argsort(by_due)[new] - np.arange(len(new))
    return np.insert(order, places, new), machine
