"""Plans built without a solver, so that the reports are tested on their own."""

from datetime import datetime

import numpy as np

from dueline import Clock, Machine, Problem, Result, Schedule, check
from dueline.model.times import get_durations

ODD_NAMES = ["</script>", "$x^$", "[/red]", "<b>&amp;\"'", "Тривалість", "_under", r"a\$b", "{{ 7*7 }}"]
WEEKDAYS = Clock(datetime(2027, 3, 4, 8), "h", hours="Mon-Fri 08:00-12:00,13:00-17:00")


def result_of(problem, machine, start, *, due=None, gap=0.0):
    machine, start = np.array(machine, dtype=int), np.array(start, dtype=float)
    schedule = Schedule(machine, start, start + get_durations(problem, machine), due=due)
    verdict = check(problem, schedule)
    assert not verdict.violations
    return Result(
        problem=problem,
        status="feasible" if gap else "optimal",
        cost=verdict.cost,
        lower_bound=verdict.cost * (1 - gap),
        due=problem.common_due if due is None else due,
        method="by hand",
        runtime=0.0,
        schedule=schedule,
    )


def dealt(problem, *, gap=0.05):
    """Each job in turn goes to the machine that is free first, and waits if it would be far too early."""
    free = [machine.available_from for machine in problem.machines]
    last = [None] * len(free)
    machines, starts = [], []
    for job in range(problem.job_count):
        machine = free.index(min(free))
        family = problem.family[job] if problem.family else None
        duration = problem.durations[job] * (problem.machines[machine].time_factor or 1)
        start = free[machine] + problem.setups.get((last[machine], family), 0)
        if problem.common_due is None and job % 3 == 0:
            start = max(start, problem.due[job] - duration)
        free[machine], last[machine] = start + duration, family
        machines.append(machine)
        starts.append(start)
    return result_of(problem, machines, starts, gap=gap)


def small(**changes):
    """A is early by 4, B is on time, C is late by 3 and D, on the other machine, by 5."""
    problem = Problem(durations=[6, 4, 3, 8], machines=2, name=list("ABCD"), due=12).replace(**changes)
    return result_of(problem, [0, 0, 0, 1], [2, 8, 12, 9])


def many(jobs, machines, **changes):
    durations = np.random.default_rng(0).integers(1, 21, jobs)
    return dealt(Problem(durations=durations, machines=machines, due=5 * jobs // machines).replace(**changes))


def own_dates(jobs=14, machines=3, **changes):
    rng = np.random.default_rng(1)
    durations = rng.integers(2, 9, jobs)
    colours = ["white", "red", "black"]
    problem = Problem(
        durations=durations,
        machines=machines,
        name=[f"P-{101 + job}" for job in range(jobs)],
        due=(1.2 * np.cumsum(durations) / machines + rng.integers(1, 8, jobs)).round(),
        family=rng.choice(colours, jobs).tolist(),
        setups={(before, after): 1 for before in colours for after in colours if before != after},
    )
    return dealt(problem.replace(**changes))


def odd_names():
    machines = [Machine(name) for name in ODD_NAMES[:3]]
    extra = {"<i>Note</i>": ODD_NAMES[::-1]}
    return dealt(Problem(durations=[9] * 8, machines=machines, name=ODD_NAMES, due=18, extra=extra))


def no_plan(status="infeasible"):
    return Result(
        problem=Problem(durations=[5, 5], name=["A", "B"], due=6, no_late=True),
        status=status,
        cost=None,
        lower_bound=0.0,
        due=6.0,
        method="by hand",
        runtime=0.0,
        schedule=None,
        message="At least 4 more is needed.",
        conflicts=("A", "B"),
    )
