"""Runs dueline beside PyJobShop with CP-SAT and a plain MIP on HiGHS. Needs `pip install ".[peers]"`.

Every solver gets every core, and every cost is the one that `dueline.check` finds. Times include building
the model, and leave out dueline's one-time compiling.
"""

import argparse
import multiprocessing
import re
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import peer_models
import public_sets

import dueline
from dueline.solvers.core.limits import parse_limits

PEERS = {"PyJobShop": peer_models.solve_by_pyjobshop, "HiGHS": peer_models.solve_by_highs}


def build_common_due(jobs, time_factors):
    """Make a problem whose due date is at 0.3 of the time that the work takes when evenly spread."""
    rng = np.random.default_rng(jobs)
    durations = rng.integers(1, 21, jobs)
    return dueline.Problem(
        durations=durations,
        machines=[dueline.Machine(time_factor=factor) for factor in time_factors],
        due=round(0.3 * durations.sum() / sum(1 / factor for factor in time_factors)),
        early_cost=rng.integers(1, 11, jobs),
        late_cost=rng.integers(1, 16, jobs),
    )


def build_own_dates(jobs, machines):
    """Due dates bunch in the middle of the work, and each job is released well before its own."""
    rng = np.random.default_rng(jobs)
    durations = rng.integers(1, 21, jobs)
    span = durations.sum() / machines
    due = np.rint(rng.uniform(0.25, 0.85, jobs) * span)
    return dueline.Problem(
        durations=durations,
        machines=machines,
        due=due,
        release=np.rint(rng.uniform(0, 0.5, jobs) * due),
        early_cost=rng.integers(1, 6, jobs),
        late_cost=rng.integers(1, 11, jobs),
    )


def build_cases(folder):
    """Return the problems to compare on, by name. `folder` holds the public set `sch`."""
    sch = {case.name: case.problem for case in public_sets.read_sch(folder)}
    return {
        "The paper's second example": dueline.read(Path(__file__).parent.parent / "examples" / "paper-2.json"),
        "sch, 50 jobs (instance 1, h = 0.4)": sch["sch50-1-0.4"],
        "sch, 200 jobs (instance 1, h = 0.4)": sch["sch200-1-0.4"],
        "Costs by job, 40 jobs on 3 machines": build_common_due(40, [1, 1, 2]),
        "Costs by job, 200 jobs on 5 machines": build_common_due(200, [1, 1, 1, 2, 2]),
        "Own dates, 40 jobs on 1 machine": build_own_dates(40, 1),
        "Own dates, 100 jobs on 4 machines": build_own_dates(100, 4),
    }


def check_cost(problem, schedule):
    """Return the cost that `dueline.check` finds, or None for no plan. Exit if the plan is invalid."""
    if schedule is None:
        return None
    verdict = dueline.check(problem, schedule)
    if verdict.violations:
        raise SystemExit(f"An invalid plan: {verdict.violations[0]}")
    return verdict.cost


def run_dueline(problem, seconds):
    """Return dueline's name, cost, bound and seconds."""
    dueline.solve(problem, time_limit=0)  # compiling is not timed
    began = time.perf_counter()
    result = dueline.solve(problem, time_limit=seconds)
    took = time.perf_counter() - began
    return "dueline", check_cost(problem, result.schedule), result.lower_bound, took


def run_peer(name, problem, seconds):
    """Return a peer's name, cost, bound and seconds. It runs in a process of its own."""
    whole = peer_models.convert_to_steps(problem)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        run = process.submit(peer_models.time_peer, PEERS[name], whole, seconds, parse_limits().threads)
        answer, took = run.result()
    # With no date stated, `check` gives a plan for a free due date the one that suits it best.
    schedule = None if answer.start is None else dueline.Schedule(answer.machine, answer.start * whole.step)
    return f"{name} ({answer.model})", check_cost(problem, schedule), answer.bound * whole.step, took


def main():
    """Read the command line, run the benchmark and print its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="holds sch/")
    parser.add_argument("--time-limit", type=float, default=0.5, help="dueline's seconds")
    parser.add_argument("--peer-time-limit", type=float, default=60, help="each peer's seconds")
    parser.add_argument("--only", default="", help="a regular expression for the names of the cases to run")
    options = parser.parse_args()

    print("| Case | Solver | Cost | Above the best here | Bound | Seconds |\n|---|---|---|---|---|---|")
    for case, problem in build_cases(options.folder).items():
        if not re.search(options.only, case):
            continue
        runs = [run_dueline(problem, options.time_limit)]
        runs += [run_peer(name, problem, options.peer_time_limit) for name in PEERS]
        best = min(cost for _, cost, _, _ in runs if cost is not None)
        for row, (solver, cost, bound, took) in enumerate(runs):
            found = "no plan | " if cost is None else f"{cost:,.1f} | {cost / best - 1:.2%}"
            print(f"| {'' if row else case} | {solver} | {found} | {bound:,.1f} | {took:.2f} |", flush=True)
            if bound > best * (1 + 1e-6):
                raise SystemExit(f"{solver} gave a bound above the cost of a valid plan.")


if __name__ == "__main__":
    main()
