"""How long things take in a given plan: jobs on their machines, and the setups between them."""

import math

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.model.machine import Machine
from dueline.model.problem import Problem
from dueline.model.schedule import Schedule


def get_time_factors(problem: Problem) -> Floats:
    """What each machine multiplies a duration by. Durations given by machine are actual times already."""
    if problem.durations.ndim == 2:
        return np.ones(len(problem.machines))
    return np.array([machine.time_factor or 1 / (machine.speed or 1) for machine in problem.machines])


def tabulate_durations(problem: Problem) -> Floats:
    """Give each job's actual time on each machine, with shape (jobs, machines); `inf` where it cannot run there."""
    return problem.durations if problem.durations.ndim == 2 else problem.durations[:, None] * get_time_factors(problem)


def get_openings(problem: Problem) -> Floats:
    """Return each machine's `available_from`."""
    return np.array([machine.available_from for machine in problem.machines])


def get_durations(problem: Problem, machine: Ints) -> Floats:
    """Each job's time on its entry in `machine`; inf where that machine cannot run it."""
    if problem.durations.ndim == 2:
        return problem.durations[np.arange(problem.job_count), machine]
    return problem.durations * get_time_factors(problem)[machine]


def find_previous_jobs(order: Ints, machine: Ints) -> Ints:
    """The job before each job, or -1, given jobs in order of machine and then time."""
    previous = np.full(len(machine), -1)
    follows = machine[order[1:]] == machine[order[:-1]]
    previous[order[1:][follows]] = order[:-1][follows]
    return previous


def has_setups(problem: Problem) -> bool:
    """Whether any change of family takes time, on any machine."""
    tables = (problem.setups, *(machine.setups or {} for machine in problem.machines))
    return any(any(table.values()) for table in tables)


def get_setup_time(problem: Problem, machine: Machine, before: str | None, family: str) -> float:
    """`before` is None on a machine that has no family yet."""
    general = problem.setups.get((before, family), 0.0)
    return machine.setups.get((before, family), general) if machine.setups else general


def is_running(problem: Problem, job: int, machine: Machine) -> bool:
    """A job fixed at its machine's opening, in the machine's own family, is already running and needs no setup."""
    family = None if problem.family is None else problem.family[job]
    return family == machine.family and math.isclose(problem.fixed_start[job], machine.available_from, rel_tol=1e-12)


def compute_setups(problem: Problem, previous: Ints, machine: Ints) -> Floats:
    """The setup that each job needs after its entry in `previous`, on its entry in `machine`."""
    family, setups = problem.family, np.zeros(problem.job_count)
    if family is None or not has_setups(problem):
        return setups
    for job, (before, own, index) in enumerate(zip(previous.tolist(), family, machine.tolist(), strict=True)):
        on = problem.machines[index]
        if own is None or (family[before] is None if before >= 0 else is_running(problem, job, on)):
            continue
        setups[job] = get_setup_time(problem, on, family[before] if before >= 0 else on.family, own)
    return setups


def find_previous_in(schedule: Schedule) -> Ints:
    """The job before each job on its machine, by the plan's positions."""
    return find_previous_jobs(np.lexsort((schedule.position, schedule.machine)), schedule.machine)
