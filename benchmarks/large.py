"""Large seeded problems: the gap reached, the time taken and the peak memory. Each runs in its own process."""

import argparse
import multiprocessing
import re
import resource
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import dueline


def build_common_due(jobs, *, costs_by_job):
    """Ten machines with time factors from 1 to 2, and a due date at 0.3 of the evenly spread work."""
    rng, factors = np.random.default_rng(0), np.linspace(1, 2, 10)
    durations = rng.integers(1, 101, jobs)
    return dueline.Problem(
        durations=durations,
        machines=[dueline.Machine(time_factor=factor) for factor in factors],
        due=0.3 * durations.sum() / (1 / factors).sum(),
        early_cost=rng.integers(1, 11, jobs) if costs_by_job else 1,
        late_cost=rng.integers(1, 16, jobs) if costs_by_job else 1,
    )


def build_own_dates(jobs, machines, load):
    """Ten families with setups of 5 to 30. `load` is the share of the machines' time that the durations take."""
    rng, families = np.random.default_rng(0), [f"F{index}" for index in range(10)]
    durations = rng.integers(1, 101, jobs)
    release = rng.integers(0, durations.sum() / machines / load, jobs)
    return dueline.Problem(
        durations=durations,
        machines=machines,
        release=release,
        due=release + durations + rng.integers(0, 500, jobs),
        early_cost=rng.integers(1, 11, jobs),
        late_cost=rng.integers(1, 16, jobs),
        family=rng.choice(families, jobs).tolist(),
        setups={(a, b): rng.integers(5, 31) for a in families for b in families if a != b},
    )


def price_earliest_due_date(problem):
    """Return the cost of giving the jobs by due date to the machine that ends each soonest, at the best timing."""
    free, family = np.zeros(len(problem.machines)), [None] * len(problem.machines)
    machine, start = np.empty(problem.job_count, int), np.empty(problem.job_count)
    for job in np.argsort(problem.due, kind="stable"):
        setups = [problem.setups.get((before, problem.family[job]), 0) for before in family]
        starts = np.maximum(free + setups, problem.release[job])
        chosen = machine[job] = starts.argmin()
        start[job], family[chosen] = starts[chosen], problem.family[job]
        free[chosen] = start[job] + problem.durations[job]

    from dueline.solvers.core.shop import build_shop
    from dueline.solvers.core.timing import time_plan

    shop, units = build_shop(problem)
    return units.to_cost(time_plan(shop, np.argsort(start, kind="stable"), machine).cost)


CASES = {
    "10,000 jobs, costs by job": (lambda: build_common_due(10_000, costs_by_job=True), [10]),
    "100,000 jobs, costs by job": (lambda: build_common_due(100_000, costs_by_job=True), [30]),
    "1,000,000 jobs, all costs 1": (lambda: build_common_due(1_000_000, costs_by_job=False), [30]),
    "10,000 jobs, own dates, load 0.7": (lambda: build_own_dates(10_000, 20, 0.7), [1, 30]),
    "10,000 jobs, own dates, load 0.95": (lambda: build_own_dates(10_000, 20, 0.95), [1, 30]),
}


def warm_up(name):
    """Compile the kernels that a case needs."""
    dueline.solve(CASES[name][0](), time_limit=0)


def measure(name, limit):
    """Solve a case within `limit` seconds, and return its row of the table."""
    problem = CASES[name][0]()
    dueline.solve(problem, time_limit=0)  # loading the kernels is not timed
    began = time.perf_counter()
    result = dueline.solve(problem, time_limit=limit)
    took, peak = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    assert not dueline.check(problem, result.schedule).violations
    rule = f"{result.cost / price_earliest_due_date(problem):.1%}" if problem.setups else ""
    return f"| {name} | {limit:g} | {took:.1f} | {result.cost:,.0f} | {result.gap:.4%} | {rule} | {peak:.0f} |"


def call_in_new_process(function, *arguments):
    """Return the result of a call that is made in a fresh process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main():
    """Read the command line, run the benchmark and print its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="a regular expression for the names of the cases to run")
    parser.add_argument("--time-limit", type=float)
    options = parser.parse_args()
    print("| Problem | Limit s | Took s | Cost | Gap | Of the rule's cost | Peak MB |\n|---|---|---|---|---|---|---|")
    for name in filter(re.compile(options.only).search, CASES):
        call_in_new_process(warm_up, name)  # so that the compiler's memory is not counted
        for limit in [options.time_limit] if options.time_limit else CASES[name][1]:
            print(call_in_new_process(measure, name, limit), flush=True)


if __name__ == "__main__":
    main()
