"""Seeded lists of one-step jobs as a planner would bring them: minutes, speeds, releases and setups."""

import numpy as np

import dueline

SPEEDS = (1, 1.3, 0.85, 1.1, 1)


def _durations(rng, jobs):
    return np.maximum(np.rint(rng.lognormal(4, 0.65, jobs)), 5)


def _setups(rng, families):
    names = [f"f{index}" for index in range(families)]
    return {(a, b): 5 * int(rng.integers(2, 10)) for a in names for b in names if a != b}


def _costs(rng, jobs):
    return {"early_cost": rng.choice([0, 2, 3], jobs), "late_cost": rng.integers(2, 11, jobs)}


def ordinary_list(seed, jobs, speeds, *, families=0, unrelated=False, load=0.78):
    """`load` is the share of the machines' time that the durations take. Unrelated machines come with windows."""
    rng = np.random.default_rng(seed)
    durations = _durations(rng, jobs)
    due = np.rint(durations + rng.uniform(0.05, 1, jobs) * durations.sum() / sum(speeds) / load)
    fields = {
        "durations": durations,
        "due": due,
        "release": np.maximum((due - rng.uniform(120, 1260, jobs)) // 60, 0) * 60,
    }
    if families:
        fields |= {
            "family": [f"f{index}" for index in rng.integers(families, size=jobs)],
            "setups": _setups(rng, families),
        }
    if unrelated:
        barred = rng.random((jobs, len(speeds))) < 0.35
        barred[np.arange(jobs), rng.integers(len(speeds), size=jobs)] = False
        table = np.rint(durations[:, None] * rng.uniform(0.8, 1.4, barred.shape))
        fields |= {"durations": np.where(barred, np.inf, table), "due_from": due - 120}
    return dueline.Problem(machines=[dueline.Machine(speed=speed) for speed in speeds], **fields, **_costs(rng, jobs))


def planted_list(seed, jobs, speeds, *, rounding=60, releases=False, families=6):
    """Hard limits drawn round a plan that batches by family. Most are its ends, rounded up to `rounding` minutes."""
    rng = np.random.default_rng(seed)
    durations, setups = _durations(rng, jobs), _setups(rng, families)
    free, last, family, start, end = np.zeros(len(speeds)), [None] * len(speeds), [], np.empty(jobs), np.empty(jobs)
    for job in range(jobs):
        machine = free.argmin()
        own = last[machine] if last[machine] and rng.random() < 0.6 else f"f{rng.integers(families)}"
        start[job] = free[machine] + setups.get((last[machine], own), 0)
        end[job] = free[machine] = start[job] + durations[job] / speeds[machine]
        last[machine] = own
        family.append(own)
    latest, shuffled = np.ceil(end / rounding) * rounding, rng.permutation(jobs)
    due = np.clip(np.rint(end + rng.uniform(-600, 400, jobs)), durations, latest)
    release = np.maximum((start - rng.uniform(0, 800, jobs)) // 60, 0) * 60 * releases
    return dueline.Problem(
        machines=[dueline.Machine(speed=speed) for speed in speeds],
        durations=durations[shuffled],
        due=due[shuffled],
        release=release[shuffled],
        latest_end=latest[shuffled],
        family=[family[job] for job in shuffled],
        setups=setups,
        **_costs(rng, jobs),
    )
