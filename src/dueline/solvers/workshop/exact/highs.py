"""Solves a model on real times with HiGHS. CP-SAT would creep through a very fine grid, and could not be stopped."""

import itertools
import math
import time
from collections.abc import Iterator

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.run import Run
from dueline.solvers.workshop.exact.model import ALWAYS, Answer, Model, Terms

_A_NODE_AND_ROW = 0.004 * MILLISECOND
# It cannot be interrupted, so no call may take long.
_MOST_WORK, _MOST_SECONDS = 2500 * MILLISECOND, 6.0
_OPTIMAL, _INFEASIBLE = 0, 2
# Its tolerances are absolute, and suit numbers of these sizes.
_TYPICAL_TIME, _TYPICAL_COST = 1e5, 1e5


def _spell_out(model: Model) -> None:
    """Adds rows in place of the resources and circuits. Times rule out a second loop, unless no job in it takes any."""
    for tasks in model.resources:
        for one, other in itertools.combinations(tasks, 2):
            ahead, behind = model.flag(), model.flag()
            model.within({ahead: 1, behind: 1, one.is_present: -1, other.is_present: -1}, -1)
            model.apart(one.start, other.start, one.duration, when=ahead)
            model.apart(other.start, one.start, other.duration, when=behind)
    for arcs, side in itertools.product(model.circuits, (0, 1)):
        for node in sorted({arc[side] for arc in arcs}):
            model.within({arc[2]: 1 for arc in arcs if arc[side] == node}, 1, 1)


def _big_m_rows(model: Model) -> Iterator[tuple[Terms, float, float]]:
    for terms, low, high, when in model.rows:
        if when == ALWAYS:
            yield terms, low, high
            continue
        least = sum(rate * (model.low if rate > 0 else model.high)[at] for at, rate in terms.items())
        most = sum(rate * (model.high if rate > 0 else model.low)[at] for at, rate in terms.items())
        if low > least:
            yield terms | {when: least - low}, least, math.inf
        if high < most:
            yield terms | {when: most - high}, -math.inf, most


def solve(run: Run, model: Model, most: float, work: float) -> Answer:
    """`most` is the cost of a known solution, or inf."""
    _spell_out(model)
    rows, is_flag = list(_big_m_rows(model)), np.array(model.is_flag)
    time_unit = (np.max(model.high, initial=0, where=~is_flag) or 1.0) / _TYPICAL_TIME
    unit = np.where(is_flag, 1.0, time_unit)
    row_unit = np.array([1.0 if is_flag[list(terms)].all() else time_unit for terms, _, _ in rows])
    entries = [
        (row, at, rate * unit[at] / row_unit[row]) for row, own in enumerate(rows) for at, rate in own[0].items()
    ]
    row, column, rate = zip(*entries, strict=True)
    low, high = np.array([own[1:] for own in rows]).T / row_unit
    cost = np.zeros(len(unit))
    cost[list(model.cost)] = list(model.cost.values())
    cost_unit = (most if 0 < most < math.inf else (cost * model.high).max() or 1.0) / _TYPICAL_COST

    a_node = _A_NODE_AND_ROW * len(rows)
    seconds = min(max(run.deadline - time.perf_counter(), 0.001), _MOST_SECONDS, 1 + 5e-9 * work)
    found = milp(
        cost * unit / cost_unit,
        integrality=is_flag,
        bounds=Bounds(model.low / unit, model.high / unit),
        constraints=LinearConstraint(csr_array((rate, (row, column)), (len(rows), len(unit))), low, high),
        options={"mip_rel_gap": 0, "node_limit": 1 + int(min(work, _MOST_WORK) / a_node), "time_limit": seconds},
    )
    spent = a_node * (20 + (found.mip_node_count or 0))
    if found.x is None:
        is_final = found.status == _INFEASIBLE or work >= _MOST_WORK
        return Answer(None, math.inf if found.status == _INFEASIBLE and most == math.inf else 0.0, is_final, spent)
    return Answer(
        found.x * unit, found.mip_dual_bound * cost_unit, found.status == _OPTIMAL or work >= _MOST_WORK, spent
    )
