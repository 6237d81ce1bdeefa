"""Fixes the jobs that were to start soon, as far as they can still be kept."""

from typing import NamedTuple

import numpy as np

from dueline.model.calendars import build_calendars
from dueline.model.check import find_breaches, word_objection
from dueline.model.clock import UNIT_SECONDS
from dueline.model.columns import Floats, Ints
from dueline.model.errors import notify
from dueline.model.notices import Remedy
from dueline.model.problem import Problem
from dueline.model.schedule import Schedule
from dueline.model.steps import compute_ready_times
from dueline.model.text import enquote, format_number
from dueline.model.times import get_durations, get_setup_time
from dueline.model.transforms import select
from dueline.replanning.today import TOLERANCE

_MOST_LISTED = 20


class FrozenProblem(NamedTuple):
    """A problem with the `kept` jobs fixed. The `freed` ones were to be, but could not stay."""

    problem: Problem
    kept: tuple[str, ...] = ()
    freed: tuple[str, ...] = ()


def freeze_jobs(problem: Problem, earlier: Schedule, now: float, until: float) -> FrozenProblem:
    """Fix the jobs that were to start before `until`. `earlier` has each job, with no start if it is new."""
    if problem.due is None:
        return FrozenProblem(problem)
    # A job that has only its start fixed keeps its machine too, or no step after it could be sure of its own start.
    is_unmoved = (np.abs(earlier.start - problem.fixed_start) <= _get_rounding(problem)) & (earlier.machine >= 0)
    is_loose = np.isnan(problem.fixed_start) | (is_unmoved & (_find_fixed_machines(problem) < 0))
    soon = np.flatnonzero((earlier.start < until - TOLERANCE) & is_loose)
    soon = soon[np.argsort(earlier.start[soon], kind="stable")]
    freed = dict.fromkeys(soon[earlier.machine[soon] < 0].tolist(), "its machine is gone")
    freed |= dict.fromkeys(soon[earlier.start[soon] < now - TOLERANCE].tolist(), "its start is past")
    kept = [job for job in soon.tolist() if job not in freed]
    machine, start = _place_fixed_jobs(problem, earlier, kept)
    while kept and (fault := _find_first_fault(problem, machine, start, kept)):
        freed[fault[0]] = fault[1]
        kept.remove(fault[0])
        machine[fault[0]], start[fault[0]] = -1, problem.fixed_start[fault[0]]
    names = problem.name
    if freed:
        reasons = [f"{enquote(names[job])}, as {why}" for job, why in freed.items()]
        more = f"; and {len(reasons) - _MOST_LISTED:,} more" * (len(reasons) > _MOST_LISTED)
        text = f": {'; '.join(reasons[:_MOST_LISTED])}{more}."
        notify("Freed from ", Remedy("freeze"), text, code="unfrozen", jobs=[names[job] for job in freed])
    if kept:
        machines = list(problem.fixed_machine or [None] * problem.job_count)
        for job in kept:
            machines[job] = problem.machine_names[machine[job]]
        problem = problem.replace(fixed_machine=machines, fixed_start=start)
    return FrozenProblem(problem, tuple(names[job] for job in kept), tuple(names[job] for job in freed))


def _get_rounding(problem: Problem) -> float:
    """By how much a start in a saved plan may be off."""
    return max(TOLERANCE, 0.002 / UNIT_SECONDS[problem.unit]) if problem.unit else TOLERANCE


def _place_fixed_jobs(problem: Problem, earlier: Schedule, kept: list[int]) -> tuple[Ints, Floats]:
    """The machine and start of each fixed or kept job. A start that is too soon only by rounding is put right."""
    machine, start = _find_fixed_machines(problem), problem.fixed_start.copy()
    machine[kept], start[kept] = earlier.machine[kept], np.where(np.isnan(start), earlier.start, start)[kept]
    length, index = get_durations(problem, machine), {name: job for job, name in enumerate(problem.name)}
    placed = np.flatnonzero((machine >= 0) & np.isfinite(start + length))
    by_machine = build_calendars(problem, 2 * float((start + length)[placed].max(initial=1)))
    rounding = _get_rounding(problem)
    end = np.full(problem.job_count, -np.inf)
    free = {at: (each.available_from, each.family) for at, each in enumerate(problem.machines)}
    for job in placed[np.argsort(start[placed], kind="stable")].tolist():
        at, family = int(machine[job]), problem.family[job] if problem.family else None
        calendar, (opens, set_up_for) = by_machine[at], free[at]
        setup = get_setup_time(problem, problem.machines[at], set_up_for, family) if family else 0.0
        before = [index[name] for name in problem.after[job]] if problem.after else []
        ready = compute_ready_times(problem, end)[before].max() if before else 0.0
        set_up = calendar.to_start(calendar.to_open_time(opens) + setup)
        reopened = calendar.to_start(calendar.to_open_time(start[job]))
        for limit in (set_up, opens, ready, problem.release[job], reopened):
            if 0 < limit - start[job] <= rounding and np.isnan(problem.fixed_start[job]):
                start[job] = limit
        end[job] = max(calendar.to_end(calendar.to_open_time(start[job]) + length[job]), start[job])
        free[at] = (end[job], family)
    return machine, start


def _find_first_fault(problem: Problem, machine: Ints, start: Floats, kept: list[int]) -> tuple[int, str] | None:
    """The first of the `kept` jobs that cannot stay beside the others and those that are fixed anyway, and why."""
    placed = np.flatnonzero((machine >= 0) & ~np.isnan(start)).tolist()
    names, among = {problem.name[job] for job in placed}, set(kept)
    unready = (job for job in kept if problem.after and not names.issuperset(problem.after[job]))
    faults = dict.fromkeys(unready, "a step before it is not ready")

    def format_time(time: float) -> str:
        return format_number(time) if problem.clock is None else f"{problem.clock.moment(time):%Y-%m-%d %H:%M}"

    plan, breaches = find_breaches(select(problem, placed), Schedule(machine[placed], start[placed]))
    for rule, breach in breaches:
        job = placed[breach.job]
        if job in among and rule.objection:
            faults.setdefault(job, word_objection(plan, rule, breach, format_time))
        elif rule.name in ("overlap", "setup") and (
            ahead := [each for each in kept if machine[each] == machine[job] and start[each] <= start[job]]
        ):
            faults.setdefault(ahead[-1], "a fixed job needs its place")
    return next(((job, faults[job]) for job in kept if job in faults), None)


def _find_fixed_machines(problem: Problem) -> Ints:
    """Each job's fixed machine, or the only one that can run it; else -1."""
    shape = (problem.job_count, len(problem.machines))
    able = np.isfinite(problem.durations) if problem.durations.ndim == 2 else np.broadcast_to(True, shape)
    machine = np.where(able.sum(axis=1) == 1, able.argmax(axis=1), -1)
    for job, name in enumerate(problem.fixed_machine or ()):
        if name is not None:
            machine[job] = problem.machine_names.index(name)
    return machine
