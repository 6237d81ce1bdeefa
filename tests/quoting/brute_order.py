"""The naive twin of `quote_order`: every plan of a tiny shop, counted out in whole units of time."""

import itertools
import math
import random


def drawn(seed):
    """A problem file of up to five steps. The order to quote is Q."""
    draw = random.Random(seed)
    jobs, tight = [], draw.choice([3, 6, 14])
    for order, steps in zip("QABC", draw.choice([(1, 1, 1, 1), (2, 1, 1, 1), (1, 2, 2, 0), (2, 2, 1, 0)]), strict=True):
        side_by_side = draw.random() < 0.25
        for step in range(steps):
            able = draw.choice([["X"], ["X"], ["Y"], ["X", "Y"]])
            job = {"name": f"{order}/{step}", "order": order, "durations": {on: draw.randint(1, 4) for on in able}}
            job |= {"family": draw.choice("rgb"), "release": draw.choice([0, 0, 0, 3]), "wait": draw.choice([0, 0, 2])}
            if step and not side_by_side:
                job["after"] = [f"{order}/0"]
            if step == steps - 1 or side_by_side or draw.random() < 0.2:
                job |= {
                    "due": draw.randint(1, tight),
                    "late_cost": draw.choice([1, 1, 3]),
                    "margin": draw.choice([0, 1]),
                }
                job |= {"late_fee": draw.choice([0, 0, 0, 4])}
            jobs.append(job)
    setups = [{"from": a, "to": b, "time": draw.choice([0, 1, 4])} for a, b in itertools.permutations("rgb", 2)]
    closed = [[4, 7]] if draw.random() < 0.4 else []
    machines = [{"name": "X", "closed": closed}, {"name": "Y"}]
    return {"machines": machines, "jobs": jobs, "setups": setups if draw.random() < 0.5 else []}


def all_ends(data, jobs):
    """The ends by name of every plan in which each job is as soon as it can be."""
    setups = {(each["from"], each["to"]): each["time"] for each in data["setups"]}
    shut = {each["name"]: {t for a, b in each.get("closed", ()) for t in range(a, b)} for each in data["machines"]}
    waits = {job["name"]: job["wait"] for job in jobs}

    def after_work(machine, time, length):
        while length:
            length, time = length - (time not in shut[machine]), time + 1
        return time

    def extended(ends, states):
        if len(ends) == len(jobs):
            yield ends
        for job in jobs:
            if job["name"] in ends or not set(job.get("after", ())) <= set(ends):
                continue
            ready = max([job["release"], *(ends[name] + waits[name] for name in job.get("after", ()))])
            for machine, length in job["durations"].items():
                free, family = states.get(machine, (0, None))
                start = max(ready, after_work(machine, free, setups.get((family, job["family"]), 0)))
                end = after_work(machine, start, length)
                yield from extended(ends | {job["name"]: end}, states | {machine: (end, job["family"])})

    return list(extended({}, {}))


def true_date(data):
    """The earliest end over all least late plans without the order; infinite if there is none."""
    others = [job for job in data["jobs"] if job["order"] != "Q"]
    dated = [job for job in others if "due" in job]
    limits = {tuple(max(job["due"], ends[job["name"]]) for job in dated) for ends in all_ends(data, others)}

    def lateness(limit):
        late = [(job, end - job["due"]) for job, end in zip(dated, limit, strict=True)]
        return sum(job["late_cost"] * by + job["late_fee"] * (by > 0) for job, by in late)

    least = min(map(lateness, limits))
    limits = [limit for limit in limits if lateness(limit) == least]
    harmless = (
        ends
        for ends in all_ends(data, data["jobs"])
        if any(all(ends[job["name"]] <= most for job, most in zip(dated, limit, strict=True)) for limit in limits)
    )
    return min((max(end for name, end in ends.items() if name[0] == "Q") for ends in harmless), default=math.inf)
