"""Shortest paths on the graph of times alone, where no job may follow itself.

A job that costs more than its price can be left out of any path, so only the others are looked at. For that
to hold with setups, none is longer here than a detour through another job.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import FloatTable, IntTable, inline, kernel, record, routine
from dueline.solvers.time_graph.discretisation import OPENS, Grid, cost_on_grid

# The best path and the best one that ends in another job, each with its last job and that job's end.
LABELS = record(value=float, other_value=float, job=np.int32, end=np.int32, other_job=np.int32, other_end=np.int32)
Labels = Annotated[NDArray[np.void], LABELS, 2]
_ACTIVE = record(job=np.int64, duration=np.int64, last=np.int64, following=np.int64)
RUNS, ENDS = 0, 1  # how often a path runs each job, and the sum of its ends there


class Pass(NamedTuple):
    """One direction of time. `done` is by the family just run, and `ready` by the family to run next."""

    backwards: bool
    setups: IntTable
    done: Labels
    ready: Labels
    joining: Ints  # the first of the jobs that become worth running at each time
    waiting: Annotated[NDArray[np.void], _ACTIVE]
    active: Annotated[NDArray[np.void], _ACTIVE]


def new_pass(grid: Grid, *, backwards: bool) -> Pass:
    setups, families, jobs = grid.setups.copy(), grid.setups.shape[1], len(grid.jobs)
    for family in range(families):
        shortest = grid.durations[:, grid.jobs["family"] == family].min()
        setups = np.minimum(setups, setups[:, family, None] + shortest + setups[family])
    if backwards:
        setups = np.vstack([setups[:-1].T, np.zeros(families, np.int64)])
    return Pass(
        backwards=backwards,
        setups=np.ascontiguousarray(setups),
        done=np.empty((grid.horizon + 1, families + 1), LABELS),
        ready=np.empty((grid.horizon + 1, families), LABELS),
        joining=np.empty(grid.horizon + 2, np.int64),
        waiting=np.empty(jobs, _ACTIVE),
        active=np.empty(jobs, _ACTIVE),
    )


@inline
def _offer(labels: Labels, time: int, family: int, value: float, job: int, end: int) -> None:
    own = labels[time, family]
    if value < own.value:
        if job != own.job:
            own.other_value, own.other_job, own.other_end = own.value, own.job, own.end
        own.value, own.job, own.end = value, job, end
    elif value < own.other_value and job != own.job:
        own.other_value, own.other_job, own.other_end = value, job, end


@inline
def _clear(labels: Labels, time: int) -> None:
    for family in range(labels.shape[1]):
        own = labels[time, family]
        own.value = own.other_value = np.inf
        own.job = own.other_job = -2


@inline
def value_before(ready: Labels, time: int, family: int, job: int) -> float:
    own = ready[time, family]
    return float(own.other_value if own.job == job else own.value)


@routine
def _list_jobs(grid: Grid, group: int, prices: Floats, way: Pass) -> None:
    """Files each job under the time from which it costs less than its price."""
    way.joining[:] = -1
    for job in range(len(prices)):
        own, duration, price = grid.jobs[job], grid.durations[group, job], prices[job]
        first, last = float(grid.first[group, job]), float(own.last)
        first = max(first, np.ceil(own.due_from - price / own.early_cost)) if own.early_cost > 0 else first
        last = min(last, np.floor(own.due + price / own.late_cost)) if own.late_cost > 0 else last
        if price > 0 and duration > 0 and first <= last:
            if way.backwards:
                first, last = grid.horizon - last + duration, grid.horizon - first + duration
            entry = way.waiting[job]
            entry.job, entry.duration, entry.last, entry.following = (
                job,
                duration,
                int(last),
                way.joining[int(first)],
            )
            way.joining[int(first)] = job


@kernel
def shortest_path(grid: Grid, group: int, prices: Floats, way: Pass, visits: FloatTable) -> tuple[float, int]:
    """Labels every time, and adds the shortest path to `visits`. Returns its length and the work done."""
    families, done, ready = way.setups.shape[1], way.done, way.ready
    opens, active, work = 0 if way.backwards else grid.groups[group, OPENS], 0, 0
    _list_jobs(grid, group, prices, way)
    for time in range(grid.horizon + 1):
        if time <= opens:
            _clear(done, time)
            _offer(done, time, families, 0.0 if time == opens else np.inf, -1, time)
        for family in range(families + 1 if time > opens else 0):
            done[time, family] = done[time - 1, family]
        job = way.joining[time]
        while job >= 0:
            way.active[active] = way.waiting[job]
            job, active = way.waiting[job].following, active + 1

        for index in range(active - 1, -1, -1):
            job, duration = way.active[index].job, way.active[index].duration
            family, end = grid.jobs[job].family, grid.horizon - time + duration if way.backwards else time
            value = value_before(ready, time - duration, family, job) + cost_on_grid(grid, job, end) - prices[job]
            if value < done[time, family].other_value:
                _offer(done, time, family, value, job, time)
            if way.active[index].last == time:
                active -= 1
                way.active[index] = way.active[active]
        work += 4 * active + 3 * families * (families + 1) + 12

        _clear(ready, time)
        for family in range(families):
            for before in range(families + 1):
                if way.setups[before, family] <= time:
                    last = done[time - way.setups[before, family], before]
                    if last.value < ready[time, family].other_value:
                        _offer(ready, time, family, last.value, last.job, last.end)
                        _offer(ready, time, family, last.other_value, last.other_job, last.other_end)
    return _trace(grid, group, way, visits), work


@inline
def _trace(grid: Grid, group: int, way: Pass, visits: FloatTable) -> float:
    length, job, end = 0.0, -1, 0
    for last in way.done[grid.horizon]:
        if last.value < length:
            length, job, end = last.value, last.job, last.end
    while job >= 0:
        visits[RUNS, job] += 1
        visits[ENDS, job] += end
        before = way.ready[end - grid.durations[group, job], grid.jobs[job].family]
        job, end = (before.other_job, before.other_end) if before.job == job else (before.job, before.end)
    return length
