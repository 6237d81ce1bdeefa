"""Seeded workshops: orders of several steps through six work centres, with shifts, waits and setups, in minutes."""

import numpy as np

import dueline

DAY, WEEK = 1440, 7 * 1440
FAMILIES = "abcde"


def _list_closed(weeks, shifts):
    nights = [(day * DAY + shifts * 480, (day + 1) * DAY) for day in range(7 * weeks)]
    return nights + [(week * WEEK + 5 * DAY, (week + 1) * WEEK) for week in range(weeks)]


def draw_workshop(orders, seed=0, *, steps=(2, 6), load=0.7, allowance=1.5):
    """Return the problem's JSON. With one step an order, every job may run on any machine of two centres.

    An order is due after `allowance` times its work, plus a random part of the time that all work takes at `load`.
    """
    rng = np.random.default_rng(seed)
    centres = {centre: [f"{centre}1", f"{centre}2"] for centre in ("ABCDEF" if steps[1] > 1 else "AB")}
    centres = centres if steps[1] > 1 else {"A": [name for names in centres.values() for name in names]}
    names = [name for own in centres.values() for name in own]
    span = orders * sum(steps) / 2 * 210 / (len(names) * 12.5 / 21 * load)
    machines = [{"name": name, "closed": _list_closed(int(1.5 * span / WEEK) + 4, 1 + int(name[1]))} for name in names]
    jobs = []
    for order in range(orders):
        route = np.sort(rng.choice(list(centres), rng.integers(steps[0], steps[1] + 1), replace=False))
        family, work = str(rng.choice(list(FAMILIES))), 0
        for step, centre in enumerate(route):
            time = 10 * int(rng.integers(3, 40))
            job = {"name": f"{order}/{step}", "order": str(order), "family": family}
            job |= {"durations": dict.fromkeys(centres[centre], time), "wait": 240 * int(rng.random() < 0.15)}
            jobs.append(job | ({"after": [f"{order}/{step - 1}"]} if step else {}))
            work += time
        due = 10 * round((allowance * work + rng.uniform(0, span)) / 10)
        jobs[-1] |= {"due": due, "early_cost": 1, "late_cost": int(rng.choice([5, 10, 20]))}
    changes = [(a, b) for a in FAMILIES for b in FAMILIES if a != b]
    setups = [
        {"machine": name, "from": a, "to": b, "time": 10 * int(rng.integers(1, 6))}
        for name in names[:4]
        for a, b in changes
    ]
    return {"unit": "min", "machines": machines, "jobs": jobs, "setups": setups}


def draw_busy_workshop(orders, seed=0):
    """Draw a workshop whose machines are nearly full and whose first dates are tight, so some orders must be late."""
    return draw_workshop(orders, seed, load=0.9, allowance=1)


def build_problem(document, without=None):
    """Make a `Problem` of a workshop's JSON. `without` is an order to leave out."""
    return dueline.Problem.from_dict(document | {"jobs": [job for job in document["jobs"] if job["order"] != without]})
