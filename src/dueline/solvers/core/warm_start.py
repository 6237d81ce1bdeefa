"""Carries an earlier plan over to a problem that may have changed since."""

import numpy as np

from dueline.model.columns import Ints
from dueline.model.errors import InputError, notify
from dueline.model.problem import Problem
from dueline.model.schedule import Schedule
from dueline.model.text import counted
from dueline.model.times import durations_on
from dueline.solvers.core.shop import Shop, durations_of


def carried_over(problem: Problem, shop: Shop, earlier: Schedule) -> tuple[Ints, Ints] | None:
    """An order of the jobs and a machine for each. Known jobs keep theirs, and new ones go in by due date."""
    if (known := known_jobs(problem, earlier)) is None:
        return None
    _, machine, order = known
    return _with_new_jobs(shop, order, machine, np.flatnonzero(machine < 0))


def known_jobs(problem: Problem, earlier: Schedule) -> tuple[Ints, Ints, Ints] | None:
    """Each job's row in the earlier plan, and its machine there or -1; and those with one, by machine and then time."""
    row = _matches(problem.name, earlier.name, len(earlier))
    if not (row >= 0).any():
        notify("The earlier plan shares no job name with this problem, so it was not used.")
        return None
    today = np.arange(len(problem.machines))
    if earlier.machine_names is not None:
        today = _matches(earlier.machine_names, problem.machine_names, len(problem.machines))
    was_on = earlier.machine[row]
    known = (row >= 0) & (was_on >= 0) & (was_on < len(today)) & np.isfinite(earlier.start[row])
    machine = np.where(known, today[np.where(known, was_on, 0)], -1)
    known &= (machine >= 0) & np.isfinite(durations_on(problem, machine))

    kept = np.flatnonzero(known)
    middle = earlier.start[row] + np.fmax(earlier.end[row], earlier.start[row])
    by_position = kept[np.lexsort((earlier.position[row][kept], machine[kept]))]
    steps = np.diff(middle[by_position])[np.diff(machine[by_position]) == 0]
    # Positions settle ties between jobs of no duration, but times that were edited overrule them.
    in_step = (steps >= -1e-9 * np.abs(middle[kept]).max(initial=0)).all()
    order = by_position if in_step else by_position[np.lexsort((middle[by_position], machine[by_position]))]
    return row, np.where(known, machine, -1), order


def _matches(names: tuple[str, ...], others: tuple[str, ...] | None, count: int) -> Ints:
    """Where each name stands among the `count` others, or -1."""
    if others is None and count != len(names):
        raise InputError(
            f"start_from: the plan has {counted(count, 'job')} and no names, but the problem has "
            f"{len(names):,}. Give the Schedule its jobs' names."
        )
    index = {name: place for place, name in enumerate(names if others is None else others)}
    return np.array([index.get(name, -1) for name in names], dtype=np.int64)


def _with_new_jobs(shop: Shop, order: Ints, machine: Ints, new: Ints) -> tuple[Ints, Ints]:
    machines, due = shop.machines, shop.jobs["due"]
    load = np.bincount(machine[order], durations_of(shop, machine)[order], len(machines))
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
