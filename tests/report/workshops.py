"""Plans for workshops, built without a solver."""

from datetime import datetime
from math import inf

import numpy as np

from dueline import Clock, Machine, Problem, Result, Schedule, check
from dueline.model.calendars import build_calendars
from dueline.model.steps import compute_ready_times
from dueline.model.times import get_durations, get_setup_time

DAYS, TWO_SHIFTS = "Mon-Fri 06:00-14:00", "Mon-Fri 06:00-22:00"
THURSDAY = Clock(datetime(2027, 3, 4, 6), "h")


def result_of(problem, machine, start, end):
    schedule = Schedule(machine, start, end)
    verdict = check(problem, schedule)
    assert not verdict.violations
    facts = {"status": "feasible", "method": "by hand", "runtime": 0.0, "lower_bound": 0.0, "due": problem.common_due}
    return Result(problem=problem, cost=verdict.cost, schedule=schedule, **facts)


def gates(**changes):
    """Two orders, from Thursday 06:00. The saw works two shifts, and the booth one.

    G-1 is sawn, waits 2 h, and is painted from Thursday 12:00 over the night until Friday 07:00: 17 h late.
    G-2 is sawn until Thursday 15:00 and painted on Monday, within its margin, after a setup on Friday and Monday.
    """
    problem = Problem(
        name=["G-1/10", "G-1/20", "G-2/10", "G-2/20"],
        order=["G-1", "G-1", "G-2", "G-2"],
        step=["10", "20", "10", "20"],
        after=[None, ["G-1/10"], None, ["G-2/10"]],
        machines=[Machine("Saw", hours=TWO_SHIFTS), Machine("Booth", hours=DAYS, family="white")],
        durations=[[4, inf], [inf, 3], [5, inf], [inf, 2]],
        due=[None, 8, None, 100],
        wait=[2, 0, 0, 0],
        late_fee=[0, 50, 0, 0],
        margin=[0, 0, 0, 3],
        fixed_start=[0, None, None, None],
        family=[None, "white", None, "black"],
        setups={("white", "black"): 1.5},
        extra={"Customer": ["North", "", "South", "South"], "Operation": ["Cut", "Paint", "Cut", "Paint"]},
        clock=THURSDAY,
    )
    return result_of(problem.replace(**changes), [0, 1, 0, 1], [0, 6, 4, 97], [4, 25, 9, 99])


def gates_with_stops():
    """The saw is down on Thursday from 11:00 to 13:00. The booth's stop falls in the night, so it loses nothing."""
    machines = [
        Machine("Saw", hours=TWO_SHIFTS, closed=[(5, 7)]),
        Machine("Booth", hours=DAYS, family="white", closed=[(10, 20)]),
    ]
    return result_of(gates().problem.replace(machines=machines), [0, 1, 0, 1], [0, 6, 4, 97], [4, 25, 11, 99])


def drawn_at_random(orders, seed=0, machines=4, clock=THURSDAY):
    """Chains of three steps, on machines with stops, setups and, given a clock, shifts."""
    rng, count = np.random.default_rng(seed), 3 * orders
    names = [f"{1001 + job // 3}/{job % 3 + 1}" for job in range(count)]
    last = np.arange(count) % 3 == 2
    shifts = [DAYS, TWO_SHIFTS] if clock else [None]
    problem = Problem(
        name=names,
        order=[name.partition("/")[0] for name in names],
        after=[[names[job - 1]] if job % 3 else None for job in range(count)],
        durations=rng.integers(0, 25, count) / 4,
        due=np.where(last, np.arange(count) * 16 / machines + rng.integers(8, 60, count), np.nan),
        wait=np.where(last, 0, rng.choice([0, 0, 3], count)),
        family=rng.choice(["red", "blue"], count).tolist(),
        setups={("red", "blue"): 1.5, ("blue", "red"): 0.5},
        machines=[
            Machine(hours=shifts[at % len(shifts)], closed=np.sort(rng.integers(0, 40, (at % 3, 2))).tolist())
            for at in range(machines)
        ],
        clock=clock,
    )
    return in_turn(problem, rng.integers(0, machines, count))


def in_turn(problem, machine):
    """Each job, in input order, as soon as its machine and the job before it in its chain allow."""
    durations, start, end = get_durations(problem, machine), *np.zeros((2, problem.job_count))
    open_time = build_calendars(problem, 40 * durations.sum() / len(problem.machines) + 2000)
    free, family = [0.0] * len(open_time), [each.family for each in problem.machines]
    for job, at in enumerate(machine.tolist()):
        calendar = open_time[at]
        ready = compute_ready_times(problem, end)[job - 1] if problem.after[job] else 0
        setup = get_setup_time(problem, problem.machines[at], family[at], problem.family[job])
        worked = max(free[at] + setup, calendar.to_open_time(ready))
        free[at], family[at] = worked + durations[job], problem.family[job]
        start[job] = calendar.to_start(worked)
        end[job] = max(calendar.to_end(free[at]), start[job])
    return result_of(problem, machine, start, end)
