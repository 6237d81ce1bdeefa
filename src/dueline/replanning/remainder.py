"""The problem that is left of a whole list of jobs, given how the work stands."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from dueline.analysis.matching import matches
from dueline.model.basis import Begun, Standing
from dueline.model.calendars import calendars, shop_breaks
from dueline.model.clock import UNIT_SECONDS
from dueline.model.columns import Floats
from dueline.model.errors import notify, warn
from dueline.model.hours import DAY
from dueline.model.in_force import job_keys
from dueline.model.machine import Machine
from dueline.model.precedence import topological_order
from dueline.model.problem import Problem
from dueline.model.selection import job_keywords
from dueline.model.steps import arcs
from dueline.model.text import listed, quoted
from dueline.model.times import has_setups, time_factors

_OF_A_DATE = ("due", "due_at", "due_from", "early_cost", "late_cost", "late_fee", "margin")


def remainder(problem: Problem, standing: Standing) -> Problem:
    problem = without(problem, set(matches(standing.done, job_keys(problem)).tolist()) - {-1})
    index = {name: job for job, name in enumerate(problem.name)}
    begun = {index[name]: each for name, each in standing.begun.items() if name in index}
    running = {job: str(each.machine) for job, each in begun.items() if each.running}
    running = {job: machine for job, machine in running.items() if machine in problem.machine_names}
    machines = [_as_it_stands(machine, standing, has_setups(problem)) for machine in problem.machines]
    release, fixed_start = problem.release.copy(), problem.fixed_start.copy()
    for name in standing.ready.keys() & index.keys():
        release[index[name]] = max(release[index[name]], standing.ready[name])
    release[list(begun)] = 0
    fixed_start[list(running)] = np.nan
    if (missed := fixed_start < standing.now).any():
        names = [problem.name[job] for job in np.flatnonzero(missed)]
        warn(f"The fixed start of {listed(names)} is past, so it no longer holds. Give a new one, or a Status.")
        fixed_start[missed] = np.nan
    if problem.due is None and (running or release.any()):
        notify("With work under way and no due dates, the rest is planned as soon as possible, as by --goal asap.")
        problem = problem.replace(due=0.0, early_cost=0.0)
    problem = problem.replace(
        durations=_durations_left(problem, begun), machines=machines, release=release, fixed_start=fixed_start
    )
    return _with_running(problem, running) if running else problem


def without(problem: Problem, jobs: Collection[int]) -> Problem:
    """Links pass through the jobs that go, and a step that is left as its order's last takes over the order's date."""
    if not jobs:
        return problem
    kept = [job for job in range(problem.job_count) if job not in jobs]
    if problem.after is None or problem.due is None:
        return problem.replace(**job_keywords(problem, kept))
    after, dated_by = _links_without(problem, jobs, problem.due)
    dates = job_keywords(problem, [dated_by[job] for job in kept])
    changes = {name: dates[name] for name in _OF_A_DATE if name in dates}
    changes["after"] = [[problem.name[each] for each in after[job]] for job in kept]
    return problem.replace(**job_keywords(problem, kept) | changes)


def _links_without(problem: Problem, gone: Collection[int], due: Floats) -> tuple[list[list[int]], list[int]]:
    """The jobs that each comes after, and the job whose date each has."""
    links = list(zip(*(column.tolist() for column in arcs(problem)), strict=True))
    rank = np.argsort(topological_order(arcs(problem), problem.job_count)).tolist()
    links.sort(key=lambda link: rank[link[1]])
    after: list[list[int]] = [[] for _ in range(problem.job_count)]
    for before, later in links:
        after[later] += after[before] if before in gone else [before]
    followed = {each for job, own in enumerate(after) if job not in gone for each in own}
    dated_by = list(range(problem.job_count))
    for before, later in reversed(links):
        if later in gone and before not in followed and np.isnan(due[dated_by[before]]):
            dated_by[before] = dated_by[later]
    return after, dated_by


def _as_it_stands(machine: Machine, standing: Standing, with_setups: bool) -> Machine:
    name = str(machine.name)
    opens = max(machine.available_from, standing.now, standing.set_up_at.get(name, 0.0))
    family = standing.family.get(name, machine.family) if with_setups else machine.family
    closed = [(max(first, 0.0), last) for first, last in machine.closed if last > 0]
    return replace(machine, available_from=opens, family=family, closed=closed)


def _durations_left(problem: Problem, begun: dict[int, Begun]) -> Floats:
    """On any other machine, the same share of the job is left."""
    durations, factors = np.array(problem.durations), time_factors(problem)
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


def _with_running(problem: Problem, running: dict[int, str]) -> Problem:
    """Each is fixed at the moment at which its machine next works, and in its family, so that it needs no setup."""
    machines, starts, no_pause = list(problem.machines), problem.fixed_start.copy(), problem.no_pause.copy()
    fixed = list(problem.fixed_machine or [None] * problem.job_count)
    factors, places = time_factors(problem), {job: problem.machine_names.index(name) for job, name in running.items()}
    left = {job: np.broadcast_to(problem.durations[job] * factors, len(factors))[at] for job, at in places.items()}
    stops = [last for machine in machines for _, last in machine.closed]
    until = max([*stops, *(each.available_from for each in machines)]) + 2 * max(left.values()) + _a_month(problem)
    by_machine = calendars(problem, until)
    for job, at in places.items():
        calendar, machine = by_machine[at], machines[at]
        start = float(calendar.start_at(calendar.worked(machine.available_from)))
        family = problem.family[job] if problem.family and has_setups(problem) else machine.family
        machines[at] = replace(machine, available_from=start, family=family)
        starts[job], fixed[job], end = start, running[job], start + left[job] * (1 - 1e-9)
        breaks = np.append(calendar.closed[:, 0], shop_breaks(problem, end))
        if no_pause[job] and ((breaks > start) & (breaks < end)).any():
            warn(f"{quoted(problem.name[job])} may not pause, but it is running and cannot end before a closed time.")
            no_pause[job] = False
    return problem.replace(machines=machines, fixed_start=starts, fixed_machine=fixed, no_pause=no_pause)


def _a_month(problem: Problem) -> float:
    """Long enough for a machine with weekly hours to open again."""
    clock = problem.clock
    return 0.0 if clock is None else (31 + len(clock.days_off)) * DAY / UNIT_SECONDS[clock.unit]
