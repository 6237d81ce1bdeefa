"""With nothing changed, planning again at any moment costs no more and frees no job: one seeded try of that."""

import json
import random
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

import dueline
from dueline import Clock, Machine, Problem
from dueline.model.times import compute_setups, find_previous_in
from dueline.model.transforms import select

START = datetime(2027, 3, 25, 8)  # a Thursday, three days before the clocks change
FAMILIES = ("teal", "sand", "plum")
QUICK = {"threads": 1, "max_iterations": 10}


def draw_setups(draw, parts):
    pairs = [(before, after) for before in (None, *FAMILIES) for after in FAMILIES]
    return {pair: draw.randint(0, 2 * parts) / parts for pair in pairs if draw.random() < 0.8}


def draw_problem(draw):
    """A small list or workshop, with each feature in some share of the draws."""

    def has(share):
        return draw.random() < share

    def draw_time(least, most):
        return draw.randint(int(least * parts), int(most * parts)) / parts

    parts, is_workshop, with_setups = draw.choice([1, 2, 3, 4, 10, 7, 997]), has(0.7), has(0.8)
    hours = draw.choice([None, "Mon-Fri 08:00-12:00,12:30-16:30"])
    clock = Clock(START, "h", draw.choice([None, "Europe/Lisbon"]), hours) if has(0.6) else None
    most_steps = 3 if is_workshop and has(0.6) else 1
    jobs = [(order, step) for order in range(draw.randint(1, 4)) for step in range(draw.randint(1, most_steps))][:6]
    machines = [
        Machine(
            f"M{at}",
            speed=draw.choice([1, 1, 1.3]),
            available_from=draw_time(0, 3) if has(0.2) else 0,
            family=draw.choice(FAMILIES) if with_setups and has(0.5) else None,
            setups=draw_setups(draw, parts) if with_setups and is_workshop and has(0.3) else None,
            closed=[(stop := draw_time(0, 10), stop + draw_time(1, 3))] if is_workshop and has(0.4) else (),
            hours="Mon-Fri 08:00-12:00" if clock and is_workshop and has(0.25) else None,
        )
        for at in range(draw.randint(1, 3))
    ]
    fields = {
        "name": [f"O{order}/{step}" for order, step in jobs],
        "durations": [draw_time(1, 4) for _ in jobs],
        "due": [None if (order, step + 1) in jobs else draw_time(2, 16) for order, step in jobs],
        "early_cost": draw.choice([0, 1, 1]),
        "late_cost": [draw.randint(1, 5) for _ in jobs],
    }
    if with_setups:
        fields |= {"family": [None if has(0.1) else draw.choice(FAMILIES) for _ in jobs]}
        fields |= {"setups": draw_setups(draw, parts)}
    elif not is_workshop and has(0.4):
        fields["due"] = draw.choice([None, draw_time(2, 16)])
    if most_steps > 1:
        fields |= {"order": [f"O{order}" for order, _ in jobs], "step": [str(step) for _, step in jobs]}
        fields["after"] = [[f"O{order}/{step - 1}"] if step else None for order, step in jobs]
        fields["wait"] = [draw.choice([0, 0, draw_time(0, 3), 20]) for _ in jobs]
    if is_workshop:
        fields["no_pause"] = [has(0.25) for _ in jobs]
        fields["release"] = [draw_time(0, 5) if has(0.15) else 0 for _ in jobs]
        fields["late_fee"] = draw.choice([0, 0, 0, 4])
        fields["margin"] = draw.choice([0, 0, 0, 1])
        fields["latest_end"] = [draw_time(8, 20) if has(0.1) else None for _ in jobs]
        fields["fixed_start"] = [draw_time(3, 12) if has(0.05) else None for _ in jobs]
    return Problem(machines=machines, clock=clock, **fields)


def draw_start(draw, plan, now):
    """A moment from `now` on, often in a changeover or where something starts or ends. On a clock, a whole second."""
    problem, schedule = plan.problem, plan.schedule
    job = draw.randrange(problem.job_count)
    setup = compute_setups(problem, find_previous_in(schedule), schedule.machine)[job]
    start, end = schedule.start[job], schedule.end[job]
    anywhere = draw.uniform(now, schedule.end.max())
    time = max(now, draw.choice([start, end, start - setup, start - setup * draw.random(), now + 0.1, anywhere]))
    if problem.clock is None:
        return float(time), float(time)
    moment = problem.clock.moment(float(time), ending=draw.random() < 0.5).replace(tzinfo=None)
    moment += timedelta(seconds=0.5 + draw.choice([0, 0, 0, 0, draw.randrange(20 * 3600)]))
    moment = max(moment.replace(microsecond=0), problem.clock.start.replace(tzinfo=None))
    return moment, problem.clock.to_time(moment)


def find_miss(seed, folder):
    """Plan a drawn problem, and plan it again twice in a row. Say what went wrong, or return None."""
    draw = random.Random(seed)
    problem = draw_problem(draw)
    plan, now = dueline.solve(problem, **QUICK), 0.0
    for turn in (1, 2):
        if plan.schedule is None or not plan.problem.job_count:
            return None
        start, time = draw_start(draw, plan, now)
        earlier, suffix = plan, draw.choice([None, "csv", "json", "xlsx"])
        if suffix:
            dueline.write(plan, earlier := Path(folder, f"plan.{suffix}"))
        freeze = draw.choice([None, 2, 1000])
        if draw.random() < 0.25:  # the finished rows are deleted
            left = np.array(plan.problem.name)[plan.schedule.end > time + 1e-7]
            problem = select(problem, [job for job, name in enumerate(problem.name) if name in left])
        jobs = problem
        if draw.random() < 0.3:
            (jobs := Path(folder, "jobs.json")).write_text(json.dumps(problem.to_dict()))
        again = dueline.replan(jobs, earlier, start=start, freeze=freeze, **QUICK)
        if miss := compare_plans(problem, plan, again, time):
            return f"seed {seed}, turn {turn}, at {start}, from {suffix or 'a Result'}, freeze {freeze}: {miss}"
        plan, now = again, 0.0 if problem.clock else time
    return None


def compare_plans(problem, plan, again, time):
    changes, names = again.changes, np.array(plan.problem.name)
    left = plan.schedule.end > time + 1e-7
    if again.schedule is None:
        return f"no plan: {again.message}"
    if set(again.problem.name) != set(names[left]):
        return f"plans {again.problem.name}, and not {names[left]}"
    for kind in ("freed", "new", "removed", "reopened", "redated", "past_limit"):
        if getattr(changes, kind):
            return f"{kind}: {getattr(changes, kind)}"
    if again.cost > (cost := plan.job_cost[left].sum()) + 1e-5:
        return f"costs {again.cost}, and not {cost}"
    violations = dueline.check_plan(problem, again).violations
    return str(violations[0]) if violations else None
