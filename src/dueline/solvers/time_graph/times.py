"""Shortest paths on the graph of times alone, where no job may follow itself.

A job that costs more than its price can be left out of any path, so only the others are looked at, and only their
families are kept ready. For that to hold with setups, none is longer here than a detour through another job.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.model.cost import compute_end_cost
from dueline.solvers.core.detours import shorten_by_detours
from dueline.solvers.core.kernel import FloatTable, IntTable, inline, kernel, record
from dueline.solvers.time_graph.discretisation import TimeGrid
from dueline.solvers.time_graph.labels import LABELS, Labels, LabelTable, clear, get_value_without, merge, offer

# A job while it costs less than its price, on the pass's own clock.
_CANDIDATE = record(
    due_from=float,
    due=float,
    early_cost=float,
    late_cost=float,
    price=float,
    job=np.int32,
    duration=np.int32,
    family=np.uint32,
    last=np.int32,
)
RUNS, ENDS = 0, 1  # how often a path runs each job, and the sum of its ends there
_JOINS, _WAKES = 0, 1


class Pass(NamedTuple):
    """One direction of time on one grid."""

    grid: TimeGrid
    backwards: bool
    everywhere: bool  # whether `ready` is wanted for every family and time
    setups: IntTable
    longest_setup: int
    done: Labels  # so far, by the family just run
    best: Labels  # by time, whatever the family
    ready: LabelTable  # by the family to run next, and time
    first_event: IntTable  # for each time, lists of the jobs that join, and of those whose family wakes
    next_event: IntTable
    waiting: Annotated[NDArray[np.void], _CANDIDATE]
    active: Annotated[NDArray[np.void], _CANDIDATE]
    awake: Ints  # the families that are being kept ready
    awake_until: Ints
    changed: Ints  # the families whose `done` has improved at this time


def create_pass(grid: TimeGrid, *, backwards: bool = False, everywhere: bool = False) -> Pass:
    """Allocate the labels for shortest paths on a grid, and shorten each setup to its quickest detour."""
    families, jobs = grid.setups.shape[1], len(grid.jobs)
    shortest = np.full(families, grid.setups.max())
    np.minimum.at(shortest, grid.jobs["family"], grid.jobs["duration"])
    setups = shorten_by_detours(grid.setups, shortest)
    if backwards:
        setups = np.vstack([setups[:-1].T, np.zeros(families, np.int64)])
    times = grid.horizon + int(setups.max()) + 2
    return Pass(
        grid=grid,
        backwards=backwards,
        everywhere=everywhere,
        setups=np.ascontiguousarray(setups),
        longest_setup=int(setups.max()),
        done=np.empty(families, LABELS),
        best=np.empty(times, LABELS),
        ready=np.empty((families, times), LABELS),
        first_event=np.empty((2, times), np.int64),
        next_event=np.empty((2, jobs), np.int64),
        waiting=np.empty(jobs, _CANDIDATE),
        active=np.empty(jobs, _CANDIDATE),
        awake=np.empty(families, np.int64),
        awake_until=np.empty(families, np.int64),
        changed=np.empty(families, np.int64),
    )


@inline
def _list_jobs(way: Pass, prices: Floats, opens: int) -> int:
    """File each job under the time from which it costs less than its price. Return the last time that any does."""
    grid, closes = way.grid, opens
    way.first_event[:] = -1
    for job in range(len(prices)):
        own, price, entry = grid.jobs[job], prices[job], way.waiting[job]
        first, last = float(own.first), float(own.last)
        first = max(first, np.ceil(own.due_from - price / own.early_cost)) if own.early_cost > 0 else first
        last = min(last, np.floor(own.due + price / own.late_cost)) if own.late_cost > 0 else last
        if price > 0 and own.duration > 0 and first <= last:
            entry.due_from, entry.due = own.due_from, own.due
            entry.early_cost, entry.late_cost = own.early_cost, own.late_cost
            if way.backwards:
                first, last = grid.horizon - last + own.duration, grid.horizon - first + own.duration
            entry.job, entry.price, entry.last = job, price, last
            entry.duration, entry.family = own.duration, own.family
            closes = max(closes, int(last))
            for event in range(2):
                time = int(first) if event == _JOINS else max(int(first) - own.duration - way.longest_setup, opens)
                way.next_event[event, job], way.first_event[event, time] = way.first_event[event, time], job
    return closes


@inline
def _wake(way: Pass, awake: int, family: int, until: int, time: int, opens: int) -> int:
    """A family that has slept is ready, after the longest setup, for the best path so far."""
    if way.awake_until[family] < time:
        for ahead in range(time, time + way.longest_setup + 1):
            clear(way.ready[family, ahead])
        if time == opens:
            offer(way.ready[family, time + way.setups[-1, family]], 0.0, -1, time)
        else:
            if way.awake_until[family] < time - 1:
                clear(way.ready[family, time - 1])
            merge(way.ready[family, time + way.longest_setup], way.best[time - 1])
        way.awake[awake], awake = family, awake + 1
    way.awake_until[family] = max(way.awake_until[family], until)
    return awake


@inline
def _end_jobs(way: Pass, active: int, time: int, to_beat: float) -> tuple[int, int]:
    """Try each active job as the one that ends now. Return the jobs still active, and the families changed."""
    changed = 0
    for index in range(active - 1, -1, -1):
        own = way.active[np.uint32(index)]
        end = way.grid.horizon - time + own.duration if way.backwards else time
        value = get_value_without(way.ready[own.family, np.uint32(time - own.duration)], own.job)
        value += compute_end_cost(float(end), own.due_from, own.due, own.early_cost, own.late_cost) - own.price
        done = way.done[own.family]
        if value < min(to_beat, done.value if done.job == own.job else done.other_value):
            if done.end != time and done.other_end != time:
                way.changed[changed], changed = own.family, changed + 1
            offer(done, value, own.job, time)
        if own.last == time:
            active -= 1
            way.active[index] = way.active[active]
    return active, changed


@inline
def _set_up(way: Pass, awake: int, changed: int, time: int, opens: int) -> int:
    """Pass the new paths on to the families that are awake, and complete their labels. Return those still so."""
    now, best = np.uint32(time), way.best[time]
    for before in way.changed[:changed]:
        done = way.done[np.uint32(before)]
        merge(best, done)
        for family in way.awake[:awake]:
            merge(
                way.ready[np.uint32(family), np.uint32(time + way.setups[np.uint32(before), np.uint32(family)])], done
            )
    for index in range(awake - 1, -1, -1):
        family = np.uint32(way.awake[np.uint32(index)])
        if time > opens:
            merge(way.ready[family, now], way.ready[family, np.uint32(time - 1)])
        clear(way.ready[family, np.uint32(time + way.longest_setup + 1)])
        if way.awake_until[family] == time:
            awake -= 1
            way.awake[index] = way.awake[awake]
    return awake


@kernel
def find_shortest_path(way: Pass, prices: Floats, visits: FloatTable) -> tuple[float, int]:
    """Add the shortest path to `visits`, once for each machine. Return its length and the work done."""
    opens, active, awake, work = 0 if way.backwards else way.grid.opens, 0, 0, 0
    closes = _list_jobs(way, prices, opens)
    for family in range(len(way.done)):
        clear(way.done[family])
        way.awake_until[family] = -1
    clear(way.best[opens])
    offer(way.best[opens], 0.0, -1, opens)
    for time in range(opens, (way.grid.horizon if way.everywhere else closes) + 1):
        for family in range(len(way.done) if way.everywhere and time == opens else 0):
            awake = _wake(way, awake, family, way.grid.horizon, time, opens)
        job = way.first_event[_WAKES, time]
        while job >= 0:
            own = way.waiting[job]
            awake = _wake(way, awake, own.family, own.last - own.duration, time, opens)
            job = way.next_event[_WAKES, job]
        job = way.first_event[_JOINS, time]
        while job >= 0:
            way.active[active] = way.waiting[job]
            job, active = way.next_event[_JOINS, job], active + 1
        # Two paths that are cheaper, with time to spare for any setup, make a new one useless.
        long_ago = time - max(way.longest_setup, 1)
        active, changed = _end_jobs(way, active, time, way.best[long_ago].other_value if long_ago >= opens else np.inf)
        awake = _set_up(way, awake, changed, time, opens)
        way.best[time + 1] = way.best[time]
        work += 5 * active + 5 * awake * (changed + 1) + 15
    return _trace(way, closes, visits), work


@inline
def _trace(way: Pass, closes: int, visits: FloatTable) -> float:
    last, grid = way.best[closes], way.grid
    job, end = last.job, last.end
    while job >= 0:
        visits[RUNS, job] += grid.copies
        visits[ENDS, job] += grid.copies * (grid.begins + grid.step * end)
        before = way.ready[grid.jobs[job].family, end - grid.jobs[job].duration]
        job, end = (before.other_job, before.other_end) if before.job == job else (before.job, before.end)
    return float(last.value)


class Guide(NamedTuple):
    """Shortest paths on a grid from either end, which bound the way to a node and the way on from it."""

    grid: TimeGrid
    before: LabelTable
    after: LabelTable
    shortest: float


def build_guide(grid: TimeGrid, prices: Floats) -> tuple[Guide, int]:
    """Find the shortest paths from both ends of a grid. Return them with the work that it took."""
    forwards, backwards = (create_pass(grid, backwards=way, everywhere=True) for way in (False, True))
    shortest, work = find_shortest_path(forwards, prices, np.zeros((2, len(prices))))
    find_shortest_path(backwards, prices, np.zeros((2, len(prices))))
    return Guide(grid, forwards.ready, backwards.ready, shortest), 2 * work
