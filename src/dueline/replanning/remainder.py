"""The problem that is left of a whole list of jobs, given how the work stands."""

from dataclasses import replace

import numpy as np

from dueline.analysis.matching import match_job_keys
from dueline.model.basis import BegunJob, WorkState
from dueline.model.calendars import build_calendars, list_shop_breaks
from dueline.model.clock import UNIT_SECONDS
from dueline.model.columns import Floats
from dueline.model.errors import notify, warn
from dueline.model.hours import DAY
from dueline.model.in_force import list_job_keys
from dueline.model.machine import Machine
from dueline.model.notices import Remedy
from dueline.model.problem import Problem
from dueline.model.text import enquote, list_names
from dueline.model.times import get_setup_time, get_time_factors, has_setups
from dueline.model.transforms import select


def build_remainder(problem: Problem, standing: WorkState) -> Problem:
    """Leave out the jobs that are done, shorten those that have begun, and fix those that are running."""
    if done := set(match_job_keys(standing.done, list_job_keys(problem)).tolist()) - {-1}:
        problem = select(problem, [job for job in range(problem.job_count) if job not in done])
    index = {name: job for job, name in enumerate(problem.name)}
    begun = {index[name]: each for name, each in standing.begun.items() if name in index}
    running = {job: str(each.machine) for job, each in begun.items() if each.running}
    running = {job: machine for job, machine in running.items() if machine in problem.machine_names}
    machines = [_update_machine(machine, standing, has_setups(problem)) for machine in problem.machines]
    machines = [each if each.name in running.values() else _waive_setup(problem, each, standing) for each in machines]
    release, fixed_start = problem.release.copy(), problem.fixed_start.copy()
    for name in standing.ready.keys() & index.keys():
        release[index[name]] = max(release[index[name]], standing.ready[name])
    release[list(begun)] = 0
    fixed_start[list(running)] = np.nan
    if (missed := fixed_start < standing.now).any():
        names = [problem.name[job] for job in np.flatnonzero(missed)]
        text = f"The fixed start of {list_names(names)} is past, so it no longer holds. Give a new one, or a Status."
        warn(text, code="fixed-start-past", jobs=names)
        fixed_start[missed] = np.nan
    if problem.due is None and (running or release.any()):
        text = "With work under way and no due dates, the rest is planned as soon as possible, as by "
        notify(text, Remedy("goal", "asap"), ".", code="planned-asap")
        problem = problem.replace(due=0.0, early_cost=0.0)
    problem = problem.replace(
        durations=_shorten_durations(problem, begun), machines=machines, release=release, fixed_start=fixed_start
    )
    return _fix_running_jobs(problem, running) if running else problem


def _update_machine(machine: Machine, standing: WorkState, with_setups: bool) -> Machine:
    name = str(machine.name)
    opens = max(machine.available_from, standing.now, standing.set_up_at.get(name, 0.0))
    family = standing.family.get(name, machine.family) if with_setups else machine.family
    closed = [(max(first, 0.0), last) for first, last in machine.closed if last > 0]
    return replace(machine, available_from=opens, family=family, closed=closed)


def _waive_setup(problem: Problem, machine: Machine, standing: WorkState) -> Machine:
    """Spare the machine's first job a setup that it would not have had in the whole list.

    None is needed after a job of no family, nor for the family that a changeover has just been made for. A machine's
    `family` can say neither, so its own first-job setups do.
    """
    name, family = str(machine.name), machine.family
    if name not in standing.family:
        return machine
    if family is not None and not (name in standing.set_up_at and get_setup_time(problem, machine, family, family)):
        return machine
    own = dict(machine.setups or {})
    first = {
        (None, after): 0.0 if family in (None, after) else get_setup_time(problem, machine, family, after)
        for before, after in (*problem.setups, *own)
        if before in (None, family)
    }
    return replace(machine, family=None, setups=own | first) if first else machine


def _shorten_durations(problem: Problem, begun: dict[int, BegunJob]) -> Floats:
    """On any other machine, the same share of the job is left."""
    durations, factors = np.array(problem.durations), get_time_factors(problem)
    for job, (left, name, _) in begun.items():
        times = np.broadcast_to(durations[job] * factors, len(factors))
        machine = problem.machine_names.index(name) if name in problem.machine_names else int(times.argmin())
        if durations.ndim == 1:
            durations[job] = left / factors[machine]
        elif 0 < times[machine] < np.inf:
            durations[job] = np.where(times == times[machine], left, times * left / times[machine])
        else:
            durations[job] = np.where(np.isfinite(times), left, np.inf)
    return durations


def _fix_running_jobs(problem: Problem, running: dict[int, str]) -> Problem:
    """Each is fixed at the moment at which its machine next works, and in its family, so that it needs no setup."""
    machines, starts, no_pause = list(problem.machines), problem.fixed_start.copy(), problem.no_pause.copy()
    fixed = list(problem.fixed_machine or [None] * problem.job_count)
    factors = get_time_factors(problem)
    places = {job: problem.machine_names.index(name) for job, name in running.items()}
    left = {job: np.broadcast_to(problem.durations[job] * factors, len(factors))[at] for job, at in places.items()}
    stops = [last for machine in machines for _, last in machine.closed]
    until = (
        max([*stops, *(each.available_from for each in machines)])
        + 2 * max(left.values())
        + _measure_longest_closure(problem)
    )
    by_machine = build_calendars(problem, until)
    for job, at in places.items():
        calendar, machine = by_machine[at], machines[at]
        start = float(calendar.to_start(calendar.to_open_time(machine.available_from)))
        family = problem.family[job] if problem.family and has_setups(problem) else machine.family
        machines[at] = replace(machine, available_from=start, family=family)
        starts[job], fixed[job], end = start, running[job], start + left[job] * (1 - 1e-9)
        breaks = np.append(calendar.closed[:, 0], list_shop_breaks(problem, end))
        if no_pause[job] and ((breaks > start) & (breaks < end)).any():
            text = f"{enquote(problem.name[job])} may not pause, but it is running and cannot end before a closed time."
            warn(text, code="running-must-pause", job=problem.name[job])
            no_pause[job] = False
    return problem.replace(machines=machines, fixed_start=starts, fixed_machine=fixed, no_pause=no_pause)


def _measure_longest_closure(problem: Problem) -> float:
    """Long enough for a machine with weekly hours to open again."""
    clock = problem.clock
    return 0.0 if clock is None else (31 + len(clock.days_off)) * DAY / UNIT_SECONDS[clock.unit]
