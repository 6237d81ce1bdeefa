"""Carries an earlier plan over to a workshop that may have changed since."""

import numpy as np

from dueline.model.problem import Problem
from dueline.model.schedule import Schedule
from dueline.solvers.core.shop import Units
from dueline.solvers.core.timing import Plan
from dueline.solvers.core.warm_start import known_jobs
from dueline.solvers.workshop.arrays import Workshop
from dueline.solvers.workshop.list_scheduling import Reach, assign, latest_starts, listed_by
from dueline.solvers.workshop.timing import best_timed, timetable_of


def carried_over(problem: Problem, shop: Workshop, units: Units, reach: Reach, earlier: Schedule) -> Plan | None:
    """Known jobs keep their machines and sequences as far as `after` allows, and new ones go in by their dates."""
    if (known := known_jobs(problem, earlier)) is None:
        return None
    row, machine, _ = known
    machine[shop.durations[np.arange(len(machine)), machine] == np.inf] = -1
    kept, fixed = machine >= 0, shop.jobs["fixed_start"]
    start = np.where(kept, earlier.start[row] / float(units.time), latest_starts(shop, reach, 0.5))
    start = np.where(fixed < np.inf, fixed, start)
    order = listed_by(shop, reach, start, np.where(kept, earlier.position[row], 0))
    table = timetable_of(shop, order, machine, np.where(kept, 0.0, start))
    assign(shop, table, 0.5)
    start = np.rint(start) if units.whole_times else start
    return best_timed(shop, order, table.slots["machine"][: len(order)], np.where(kept, start, 0.0))
