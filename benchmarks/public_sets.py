"""Reads the public benchmark sets. `folder` holds their instances, as best_values/README.md lays out."""

import csv
import math
import re
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import numpy as np

import dueline


class Case(NamedTuple):
    """One instance of a public set, with its best known cost."""

    name: str
    problem: dueline.Problem
    best: float


def read_best_values(name):
    """Return the rows of a set's table."""
    with Path(__file__).with_name("best_values").joinpath(f"{name}.csv").open(encoding="utf-8") as lines:
        return list(csv.DictReader(lines))


def _read_numbers(path):
    return np.array(path.read_text(encoding="utf-8").split(), dtype=float)


def read_sch(folder):
    """Biskup and Feldmann: one machine and a common due date."""
    for row in read_best_values("sch"):
        jobs = int(row["jobs"])
        instances = _read_numbers(Path(folder, "sch", f"sch{jobs}.txt"))[1:].reshape(-1, 3 * jobs + 1)
        durations, early, late = instances[int(row["number"]) - 1, 1:].reshape(jobs, 3).T
        due = math.floor(Fraction(row["due_share"]) * int(durations.sum()))
        problem = dueline.Problem(durations=durations, early_cost=early, late_cost=late, due=due)
        yield Case(f"sch{jobs}-{row['number']}-{row['due_share']}", problem, float(row["best_known"]))


def _read_tardiness(folder, table):
    for row in read_best_values(table):
        jobs, machines = int(row["jobs"]), int(row.get("machines", 1))
        instances = _read_numbers(Path(folder, "wt", f"wt{jobs}.txt")).reshape(-1, 3, jobs)
        durations, late, due = instances[int(row["number"]) - 1]
        problem = dueline.Problem(
            durations=durations, early_cost=0, late_cost=late, due=due // machines, machines=machines
        )
        yield Case(f"wt{jobs}-{row['number']}-on-{machines}", problem, float(row["best_known"]))


def read_wt(folder):
    """Crauwels, Potts and Van Wassenhove: weighted tardiness on one machine."""
    return _read_tardiness(folder, "wt")


def read_wt_parallel(folder):
    """Return the instances of `read_wt` on 2 and 4 machines, with their due dates divided to match."""
    return _read_tardiness(folder, "wt_parallel")


def read_wtsds(folder):
    """Cicirello: weighted tardiness with setups. Every fourth instance."""
    for row in read_best_values("wtsds"):
        text = Path(folder, "wtsds", f"wt_sds_{row['number']}.instance").read_text(encoding="utf-8")
        durations, late, due, setups = (
            np.array(re.search(rf"{label}:\s+([-\d\s]+)", text)[1].split(), dtype=int)
            for label in ("Process Times", "Weights", "Duedates", "Setup Times")
        )
        problem = dueline.Problem(
            durations=durations,
            early_cost=0,
            late_cost=late,
            due=due,
            family=[str(job) for job in range(len(due))],
            setups={(None if a < 0 else str(a), str(b)): time for a, b, time in setups.reshape(-1, 3).tolist()},
        )
        yield Case(f"wtsds-{row['number']}", problem, float(row["best_known"]))


def _read_job_shop(path, is_dated_by_step):
    orders, machines, *numbers = _read_numbers(path).tolist()
    machines, jobs = int(machines), []
    for order, row in enumerate(np.reshape(numbers, (int(orders), -1))):
        steps = (row if is_dated_by_step else row[:-3]).reshape(machines, -1).tolist()
        steps[-1] += [] if is_dated_by_step else row[-3:].tolist()
        for step, (machine, duration, *dated) in enumerate(steps):
            job = {"name": f"{order}/{step}", "order": str(order), "durations": {f"M{machine:.0f}": duration}}
            job |= dict(zip(("due", "early_cost", "late_cost"), dated, strict=False))
            jobs.append(job | {"after": [f"{order}/{step - 1}"] * (step > 0)})
    return dueline.Problem.from_dict({"machines": [{"name": f"M{each}"} for each in range(machines)], "jobs": jobs})


def _read_job_shops(folder, name, is_dated_by_step):
    for row in read_best_values(name):
        problem = _read_job_shop(
            Path(folder, name.replace("_", "-"), "instances", f"{row['case']}.txt"), is_dated_by_step
        )
        yield Case(row["case"], problem, float(row["best_known"]))


def read_jit_jobshop(folder):
    """Baptiste, Flamini and Sourd: job shops in which every step has a date and costs."""
    return _read_job_shops(folder, "jit_jobshop", True)


def read_twt_jobshop(folder):
    """Lawrence's job shops, with Singer and Pinedo's weights and their tightest due dates."""
    return _read_job_shops(folder, "twt_jobshop", False)
