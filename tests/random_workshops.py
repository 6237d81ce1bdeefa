"""Seeded small workshops with any mix of the fields for them, in whole numbers."""

import math
from datetime import date, datetime

import numpy as np

import dueline

SHOP_HOURS = "08:00-14:00"
MACHINE_HOURS = ("09:00-14:00", "08:00-11:00,12:00-14:00")


def random_workshop(seed, *, jobs=(1, 4), machines=(1, 3), limits=True):
    rng = np.random.default_rng(seed)

    def chance(share):
        return bool(rng.random() < share)

    def whole(low, high):
        return int(rng.integers(low, high + 1))

    def some(share, draw, blank=None):
        """A column in which, for that share of all workshops, about half of the jobs have a value."""
        used = chance(share)
        return [draw(job) if used and chance(0.5) else blank for job in range(count)]

    count, fleet = whole(*jobs), whole(*machines)
    span, families = 6 + 4 * count // fleet + count, list("abc"[: whole(1, 3)]) if chance(0.45) else []
    clock = None
    if chance(0.2):
        days_off = (date(2027, 3, 2),) * chance(0.3)
        clock = dueline.Clock(datetime(2027, 3, 1, whole(6, 12)), "h", hours=SHOP_HOURS, days_off=days_off)

    def setups(share):
        return {(a, b): whole(0, 4) for a in [None, *families] for b in families if chance(share / (1 + 2 * (a == b)))}

    def machine():
        closes = [whole(0, span) for _ in range(whole(0, 2) * chance(0.7))]
        return dueline.Machine(
            available_from=whole(0, 4) * chance(0.25),
            closed=[(time, time + whole(0, 7)) for time in closes],
            hours=str(rng.choice(MACHINE_HOURS)) if clock and chance(0.5) else None,
            family=str(rng.choice(families)) if families and chance(0.4) else None,
            setups=setups(0.5) if chance(0.3) else None,
        )

    durations = rng.integers(1, 6, (count, fleet)) * (rng.random((count, fleet)) > rng.choice([0, 0, 0, 0.3]))
    barred = rng.random((count, fleet)) < rng.choice([0, 0.5, 0.9])
    barred[np.arange(count), rng.integers(fleet, size=count)] = False
    names, linked = [f"J{job}" for job in rng.permutation(count)], chance(0.75)
    rank = rng.permutation(count)
    after = [
        [names[other] for other in range(count) if linked and 0 < rank[job] - rank[other] <= 2 and chance(0.45)]
        for job in range(count)
    ]
    earlier = {name for own in after for name in own}
    due = [None if name in earlier and chance(0.7) else whole(-2, span) for name in names]
    return dueline.Problem(
        name=names,
        durations=np.where(barred, np.inf, durations),
        machines=[machine() for _ in range(fleet)],
        after=after,
        due=due,
        due_from=some(0.3, lambda job: due[job] and due[job] - whole(0, 4)),
        early_cost=rng.choice([0, 0.5, 1, 2, 5], count),
        late_cost=rng.choice([0, 1, 1, 2, 7], count),
        release=some(0.4, lambda _: whole(0, span // 2)),
        latest_end=some(0.25 * limits, lambda _: whole(4, 2 * span)),
        no_late=chance(0.04 * limits),
        family=[str(rng.choice(families)) if families and chance(0.93) else None for _ in names],
        setups=setups(0.8),
        wait=some(0.5, lambda _: whole(1, 22 if clock else 5)),
        no_pause=some(0.4, lambda _: True),
        late_fee=some(0.4, lambda _: whole(1, 20)),
        margin=[whole(1, 3), *some(0.3, lambda _: whole(1, 3))[1:]],
        fixed_machine=some(0.2 * limits, lambda job: f"M{1 + (barred[job] + rng.random(fleet) * 1.02).argmin()}"),
        fixed_start=some(0.2 * limits, lambda _: whole(0, span) * chance(0.7)),
        clock=clock,
    )


def rescaled(problem, factor):
    """The same workshop in another unit. A machine that can run nothing leaves its times with no common step."""

    def scaled(setups):
        return {pair: time * factor for pair, time in (setups or {}).items()}

    machines = [
        dueline.Machine(
            own.name,
            available_from=own.available_from * factor,
            closed=np.multiply(own.closed, factor),
            hours=own.hours,
            family=own.family,
            setups=scaled(own.setups),
        )
        for own in problem.machines
    ]
    times = ("due", "due_from", "release", "latest_end", "wait", "margin", "fixed_start", "late_fee")
    return problem.replace(
        **{field: getattr(problem, field) * factor for field in times},
        durations=np.column_stack([problem.durations * factor, np.full(problem.job_count, np.inf)]),
        machines=[*machines, dueline.Machine("idle", closed=[(factor * math.e / 7, factor * math.sqrt(2))])],
        setups=scaled(problem.setups),
    )


def busy_workshop(orders, seed=0, *, steps=(2, 4)):
    """Orders of several steps on three pairs of machines, with shifts, waits and setups."""
    rng = np.random.default_rng(seed)
    span = 8 * orders * sum(steps) // 6
    nights = [(day + 16, day + 24) for day in range(0, 2 * span + 200, 24)]
    machines = [{"name": f"{centre}{k}", "closed": nights * (k == 1)} for centre in "ABC" for k in (1, 2)]
    jobs = []
    for order in range(orders):
        family = str(rng.choice(list("xyz")))
        for step in range(int(rng.integers(steps[0], steps[1] + 1))):
            centre, time = "ABC"[(order + step) % 3], int(rng.integers(4, 18))
            jobs.append({"name": f"{order}/{step}", "order": str(order), "family": family, "wait": 3 * (step == 1)})
            jobs[-1] |= {"durations": {f"{centre}1": time, f"{centre}2": time + 2}}
            jobs[-1] |= {"after": [f"{order}/{step - 1}"]} if step else {}
        jobs[-1] |= {"due": int(rng.integers(20, 30 + span)), "late_cost": int(rng.integers(3, 9))}
    setups = [{"from": a, "to": b, "time": 2} for a in "xyz" for b in "xyz" if a != b]
    return dueline.Problem.from_dict({"machines": machines, "jobs": jobs, "setups": setups})


def changeover_workshop(seed):
    """Short jobs due at about one time, with long setups that obey no triangle inequality."""
    rng = np.random.default_rng(seed)
    count, families = rng.integers(3, 7), list("abcdef"[: rng.integers(2, 7)])
    pairs = [(before, after) for before in [None, *families] for after in families]
    setups = {pair: int(rng.integers(1, 9)) for pair in pairs if rng.random() < (0.3 if pair[0] == pair[1] else 0.85)}
    machines = [
        dueline.Machine(
            closed=[(start, start + rng.integers(1, 4)) for start in rng.integers(1, 15, rng.integers(0, 3))],
            family=rng.choice([None, *families]),
            available_from=rng.choice([0, 0, 2]),
        )
        for _ in range(rng.choice([1, 1, 2]))
    ]
    is_running = rng.random() < 0.2
    return dueline.Problem(
        durations=rng.choice([0, 1, 1, 2, 2, 3, 4], (count, len(machines))),
        machines=machines,
        after=[[str(job)] if job and rng.random() < 0.35 else None for job in range(count)],
        family=[None if rng.random() < 0.08 else str(rng.choice(families)) for _ in range(count)],
        setups=setups,
        due=rng.integers(0, 8, count) + rng.choice([0, 0, 10]),
        early_cost=rng.integers(0, 4, count),
        late_cost=rng.integers(1, 6, count),
        late_fee=1,
        no_pause=rng.random(count) < 0.15,
        fixed_start=[machines[0].available_from if is_running else None] + [None] * (count - 1),
        fixed_machine=[machines[0].name or "M1" if is_running else None] + [None] * (count - 1),
    )
