"""A plan as lanes around a common due date, and its timetable."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.model.problem import Problem
from dueline.model.schedule import Schedule
from dueline.model.times import get_durations, get_openings
from dueline.solvers.core.scaling import is_beyond
from dueline.solvers.positional.threads import run_both

_POSITION_BITS = 40


class Layout(NamedTuple):
    """Lanes laid end to end in one array of slots, each lane from the due date outwards."""

    machine: Ints
    late: NDArray[np.bool_]
    length: Ints

    def list_blocks(self) -> Iterator[tuple[slice, slice, int]]:
        """Yield runs of lanes of one side and length, which NumPy can treat as a table: lanes, slots, length."""
        changes = np.flatnonzero(np.diff(2 * self.length + self.late, prepend=-1, append=-1)).tolist()
        slot = 0
        for first, stop in pairwise(changes):
            length = int(self.length[first])
            if length:
                yield slice(first, stop), slice(slot, slot + (stop - first) * length), length
                slot += (stop - first) * length


class Lanes(NamedTuple):
    """Each job's `slot` in a layout. The job in a slot takes its `duration` times its machine's `factor`."""

    layout: Layout
    slot: Ints
    duration: Floats
    factor: Floats


def build_lanes(problem: Problem, machine: Ints, late: NDArray[np.bool_], outwards: NDArray[np.generic]) -> Lanes:
    """Make lanes from each job's machine and side. `outwards` sorts a lane's jobs from the due date outwards."""
    count = len(problem.machines)
    lane = machine + count * late
    job = np.lexsort((outwards, lane))
    sides = np.arange(2 * count)
    layout = Layout(sides % count, sides >= count, np.bincount(lane, minlength=2 * count))
    return Lanes(layout, np.argsort(job), get_durations(problem, machine)[job], np.ones(count))


def time_lanes(problem: Problem, lanes: Lanes, threaded: bool = False) -> Schedule | None:
    """Return the times of a lane plan, or None if the problem's due date leaves too little room before it.

    It works in the lanes' durations: on millions of jobs, fresh memory costs more than the arithmetic does.
    """
    layout, opens = lanes.layout, get_openings(problem)
    blocks = list(layout.list_blocks())
    reach = lanes.duration  # becomes the time from the due date to the far end of each slot
    needed = 0.0
    for rows, slots, length in blocks:
        machine = layout.machine[rows]
        table = reach[slots].reshape(-1, length)
        table *= lanes.factor[machine, None]
        np.cumsum(table, axis=1, out=table)
        if not layout.late[rows.start]:
            needed = max(needed, float((opens[machine] + table[:, -1]).max()))
        elif problem.due is None:
            needed = max(needed, float(opens[machine].max()))
    due = needed if problem.common_due is None else problem.common_due
    if layout.length[~layout.late].any() and is_beyond(needed, due):
        return None

    def times() -> tuple[Floats, Floats]:
        near = np.empty(len(reach))
        for rows, slots, length in blocks:
            far, inner = reach[slots].reshape(-1, length), near[slots].reshape(-1, length)
            opening = opens[layout.machine[rows]]
            if layout.late[rows.start]:
                inner[:, 0] = np.maximum(opening, due)
                far += inner[:, :1]
                inner[:, 1:] = far[:, :-1]
            else:  # here the far end is the start, so the two tables change roles
                np.subtract(due, far, out=inner)
                if (inner[:, -1] < opening).any():  # rounding may not start a job too soon
                    np.maximum(inner, np.minimum(opening, due)[:, None], out=inner)
                far[:, 0], far[:, 1:] = due, inner[:, :-1]
        return near.take(lanes.slot, mode="clip"), reach.take(lanes.slot, mode="clip", out=near)

    (start, end), (machine_of, position) = run_both(times, lambda: _find_places(lanes, blocks, len(opens)), threaded)
    return Schedule._from_solver(problem, machine_of, start, end, position, due)


def _find_places(lanes: Lanes, blocks: list[tuple[slice, slice, int]], machines: int) -> tuple[Ints, Ints]:
    """Each job's machine and position. They share one number until they are in job order, which saves a pass."""
    layout, places = lanes.layout, np.empty(len(lanes.slot), np.int64)
    jobs_on = np.bincount(layout.machine, layout.length, machines).astype(np.int64)
    for rows, slots, length in blocks:
        machine = layout.machine[rows, None]
        if layout.late[rows.start]:
            base, steps = (machine << _POSITION_BITS) + jobs_on[machine], np.arange(1 - length, 1)
        else:
            base, steps = machine << _POSITION_BITS, np.arange(length, 0, -1)
        np.add(base, steps, out=places[slots].reshape(-1, length))
    by_job = places.take(lanes.slot, mode="clip")
    np.right_shift(by_job, _POSITION_BITS, out=places)
    by_job &= (1 << _POSITION_BITS) - 1
    return places, by_job
