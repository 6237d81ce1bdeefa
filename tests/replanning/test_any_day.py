"""If the shop keeps to its plan, the plan's own tail is a valid plan for the rest, whenever it is cut."""

import random
from datetime import datetime, timedelta

import numpy as np
import pytest

import dueline
from dueline import Clock, Machine, Problem, Schedule
from dueline.app.earlier_plan import read_remaining_work
from dueline.files.tables.options import ReadOptions
from dueline.model.transforms import select

START = datetime(2027, 5, 6, 8)
COLOURS = ("teal", "sand", "plum")
QUICK = {"threads": 1, "max_iterations": 30}


def workshop(draw):
    jobs = [(order, step) for order in range(6) for step in range(draw.randint(1, 3))]
    machines = [
        Machine("Fast", speed=draw.choice([1, 1.3])),
        Machine("Mornings", hours="Mon-Fri 08:00-12:00", family="plum"),
        Machine("Serviced", closed=[(3, 4.5)]),
    ]
    return Problem(
        durations=[draw.randint(2, 20) / 6 for _ in jobs],
        name=[f"{order}/{step}" for order, step in jobs],
        order=[str(order) for order, _ in jobs],
        step=[str(step) for _, step in jobs],
        after=[[f"{order}/{step - 1}"] if step else None for order, step in jobs],
        due=[None if (order, step + 1) in jobs else draw.randint(4, 20) for order, step in jobs],
        wait=[draw.choice([0, 1, 20]) for _ in jobs],
        family=[draw.choice(COLOURS) for _ in jobs],
        setups={(a, b): draw.randint(1, 4) / 3 for a in COLOURS for b in COLOURS if a != b},
        machines=machines,
        clock=Clock(START, "h", "Europe/Lisbon", "Mon-Fri 08:00-12:00,12:30-16:30"),
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_tail_of_a_plan_fits_the_rest(seed):
    draw = random.Random(seed)
    problem = workshop(draw)
    first = dueline.solve(problem, **QUICK)
    path = f"plan.{('csv', 'json', 'xlsx')[seed % 3]}"
    dueline.write(first, path)
    old = first.schedule
    for minutes in draw.sample(range(0, 5 * 24 * 60, 10), 3) + draw.sample(range(10, 500, 10), 5):
        start = START + timedelta(minutes=minutes)
        now = problem.clock.to_time(start)
        left = np.flatnonzero(old.end > now + 1e-7)
        listed = select(problem, left.tolist()) if minutes % 20 else problem
        rest = read_remaining_work(listed, path, ReadOptions(start=start), freeze=1000)
        assert rest.problem.name == tuple(problem.name[job] for job in left)
        assert (rest.changes.freed, rest.changes.new, rest.changes.removed) == ((), (), ())
        begun = old.start[left] < now - 1e-7
        assert rest.changes.running == tuple(np.array(rest.problem.name)[begun])
        starts = np.where(begun, rest.problem.fixed_start, old.start[left] - now)
        verdict = dueline.check(rest.problem, Schedule(old.machine[left], starts, old.end[left] - now))
        assert verdict.violations == []
        assert verdict.cost == pytest.approx(first.job_cost[left].sum(), abs=1e-5)
        assert dueline.solve(rest.problem, **QUICK).cost == pytest.approx(verdict.cost, abs=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_planning_again_and_again_with_all_frozen_is_the_first_plan(seed):
    problem = workshop(random.Random(seed))
    plan = first = dueline.solve(problem, **QUICK)
    ends = dict(zip(problem.name, problem.clock.instants(first.schedule.end, ending=True), strict=True))
    for minutes in (50, 55, 170, 175, 300, 1500, 1510):
        plan = dueline.replan(problem, plan, start=START + timedelta(minutes=minutes), freeze=1000, **QUICK)
        again = plan.problem.clock.instants(plan.schedule.end, ending=True)
        assert again == pytest.approx([ends[name] for name in plan.problem.name], abs=0.1, rel=0)
        assert plan.changes.moved == plan.changes.new == plan.changes.freed == plan.changes.newly_late == ()
