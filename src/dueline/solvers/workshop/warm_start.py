"""Carries an earlier plan over to a workshop that may have changed since."""

import numpy as np

from dueline.model.moves import Matches
from dueline.model.schedule import Schedule
from dueline.solvers.core.shop import Units
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop.arrays import Workshop
from dueline.solvers.workshop.list_scheduling import assign, find_latest_starts, sort_jobs
from dueline.solvers.workshop.reach import Reach
from dueline.solvers.workshop.timing import build_table, time_best


def carry_over(shop: Workshop, units: Units, reach: Reach, earlier: Schedule, known: Matches) -> Plan:
    """Make a plan in which known jobs keep their machines and sequences as far as `after` allows.

    New jobs go in by their dates.
    """
    jobs, fixed = np.arange(len(shop.jobs)), shop.jobs["fixed_start"]
    machine = np.where(shop.durations[jobs, known.machine] < np.inf, known.machine, -1)
    kept, place = machine >= 0, np.zeros(len(jobs), np.int64)
    start, place[known.order] = find_latest_starts(shop, reach, 0.5), np.arange(len(known.order))
    start[kept] = earlier.start[known.row[kept]] / float(units.time)
    # What is now overdue cannot go before a job that is fixed, as a running one is.
    start = np.where(fixed < np.inf, fixed, np.maximum(start, 0.0))
    order = sort_jobs(shop, reach, start, np.where(fixed < np.inf, -1, place))
    table = build_table(shop, order, machine, np.where(kept, 0.0, start))
    assign(shop, table, 0.5, False)
    start = np.rint(start) if units.whole_times else start
    return time_best(shop, order, table.slots["machine"][: len(order)], np.where(kept, start, 0.0))
