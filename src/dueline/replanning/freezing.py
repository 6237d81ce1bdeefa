"""Fixes the jobs that were to start soon, as far as they can still be kept."""

from typing import NamedTuple

import numpy as np

from dueline.model.calendars import calendars
from dueline.model.check import check
from dueline.model.clock import UNIT_SECONDS
from dueline.model.columns import Floats, Ints
from dueline.model.errors import notify
from dueline.model.problem import Problem
from dueline.model.schedule import Schedule
from dueline.model.steps import ready_times
from dueline.model.text import quoted
from dueline.model.times import durations_on, setup_between
from dueline.replanning.remainder import without
from dueline.replanning.today import HAIR

_MOST_TOLD = 20
_REASONS = {
    "machine": "its machine cannot run it",
    "fixed_machine": "it is fixed on another machine",
    "release": "it cannot start by then",
    "available_from": "its machine is not yet free",
    "closed": "its machine is closed then",
    "no_pause": "it would have to pause",
    "overlap": "its machine is still busy",
    "setup": "its changeover no longer fits",
    "after": "a step before it is not ready",
    "latest_end": "it would pass its latest end",
    "no_late": "it would be late",
    "past": "its start is past",
    "in the way": "a fixed job needs its place",
}


class Frozen(NamedTuple):
    problem: Problem
    kept: tuple[str, ...] = ()
    freed: tuple[str, ...] = ()


def frozen(problem: Problem, earlier: Schedule, now: float, until: float) -> Frozen:
    """`earlier` has an entry for each job of the problem, with no start for a new one."""
    soon = np.flatnonzero((earlier.start < until - HAIR) & np.isnan(problem.fixed_start))
    soon = soon[np.argsort(earlier.start[soon], kind="stable")]
    freed = dict.fromkeys(soon[earlier.machine[soon] < 0].tolist(), "machine")
    freed |= dict.fromkeys(soon[earlier.start[soon] < now - HAIR].tolist(), "past")
    kept = [job for job in soon.tolist() if job not in freed]
    machine, start = _pins(problem, earlier, kept)
    while kept and (fault := _first_fault(problem, machine, start, kept)):
        freed[fault[0]] = fault[1]
        kept.remove(fault[0])
        start[fault[0]] = np.nan
    names = problem.name
    if freed:
        told = [f"{quoted(names[job])}, as {_REASONS[why]}" for job, why in freed.items()]
        more = f"; and {len(told) - _MOST_TOLD:,} more" * (len(told) > _MOST_TOLD)
        notify(f"Freed from --freeze: {'; '.join(told[:_MOST_TOLD])}{more}.")
    if kept:
        machines = list(problem.fixed_machine or [None] * problem.job_count)
        for job in kept:
            machines[job] = problem.machine_names[machine[job]]
        problem = problem.replace(fixed_machine=machines, fixed_start=start)
    return Frozen(problem, tuple(names[job] for job in kept), tuple(names[job] for job in freed))


def _pins(problem: Problem, earlier: Schedule, kept: list[int]) -> tuple[Ints, Floats]:
    """The machine and start of each fixed or kept job. A start that is too soon only by rounding is put right."""
    machine, start = _fixed_machines(problem), problem.fixed_start.copy()
    machine[kept], start[kept] = earlier.machine[kept], earlier.start[kept]
    length, index = durations_on(problem, machine), {name: job for job, name in enumerate(problem.name)}
    placed = np.flatnonzero((machine >= 0) & np.isfinite(start + length))
    by_machine = calendars(problem, 2 * float((start + length)[placed].max(initial=1)))
    rounding = max(HAIR, 0.002 / UNIT_SECONDS[problem.unit]) if problem.unit else HAIR
    end = np.full(problem.job_count, -np.inf)
    free = {at: (each.available_from, each.family) for at, each in enumerate(problem.machines)}
    for job in placed[np.argsort(start[placed], kind="stable")].tolist():
        at, family = int(machine[job]), problem.family[job] if problem.family else None
        calendar, (opens, set_up_for) = by_machine[at], free[at]
        setup = setup_between(problem, problem.machines[at], set_up_for, family) if family else 0.0
        before = [index[name] for name in problem.after[job]] if problem.after else []
        ready = ready_times(problem, end)[before].max() if before else 0.0
        for limit in (calendar.start_at(calendar.worked(opens) + setup), opens, ready, problem.release[job]):
            if 0 < limit - start[job] <= rounding and np.isnan(problem.fixed_start[job]):
                start[job] = limit
        end[job] = max(calendar.end_at(calendar.worked(start[job]) + length[job]), start[job])
        free[at] = (end[job], family)
    return machine, start


def _first_fault(problem: Problem, machine: Ints, start: Floats, kept: list[int]) -> tuple[int, str] | None:
    """The first of the `kept` jobs that cannot stay beside the others and those that are fixed anyway, and why."""
    placed = (machine >= 0) & ~np.isnan(start)
    names = {problem.name[job] for job in np.flatnonzero(placed)}
    faults = {job: "after" for job in kept if problem.after and not names.issuperset(problem.after[job])}
    part = without(problem, set(np.flatnonzero(~placed).tolist()))
    index, among = {name: job for job, name in enumerate(problem.name)}, set(kept)
    for violation in check(part, Schedule(machine[placed], start[placed])).violations:
        job = index[str(violation.job)]
        if job in among and violation.rule in _REASONS:
            faults.setdefault(job, violation.rule)
        elif violation.rule in ("overlap", "setup") and (
            ahead := [each for each in kept if machine[each] == machine[job] and start[each] <= start[job]]
        ):
            faults.setdefault(ahead[-1], "in the way")
    return next(((job, faults[job]) for job in kept if job in faults), None)


def _fixed_machines(problem: Problem) -> Ints:
    """Each job's fixed machine, or the only one that can run it; else -1."""
    shape = (problem.job_count, len(problem.machines))
    able = np.isfinite(problem.durations) if problem.durations.ndim == 2 else np.broadcast_to(True, shape)
    machine = np.where(able.sum(axis=1) == 1, able.argmax(axis=1), -1)
    for job, name in enumerate(problem.fixed_machine or ()):
        if name is not None:
            machine[job] = problem.machine_names.index(name)
    return machine
