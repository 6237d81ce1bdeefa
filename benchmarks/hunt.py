"""Hunts wrong answers: seeded random problems of every mix, against the tests' brute-force solver.

Every problem goes through `solve`. Every `--force`-th also has each search and each bound forced onto it.
A quarter of those have 7 to 11 jobs, too many for brute force, and are held to the method of subsets instead.

With `--workshops`, the problems have steps, calendars and the other fields of a workshop, and every one has each method
forced onto it. Every fifth has 5 to 9 jobs, and is held to CP-SAT's proof instead of brute force. Every tenth also
holds the bound to that proof on a further problem, in which setups weigh most.
"""

import argparse
import math
import sys
import time
import traceback
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import forced
import forced_workshop
import naive
from judging import faults_of, is_above
from random_problems import random_problem

import dueline


def find_faults(seed, force):
    """Return what is wrong with the answers to one seeded problem, and its optimum."""
    is_larger = force and seed % 4 == 0
    most_jobs = 6 if seed % 100 == 0 else 5 if force or seed % 3 == 0 else 4  # each one more is five times slower
    problem = random_problem(seed, jobs=(7, 11) if is_larger else (1, most_jobs))
    optimum = forced.solve_by_subsets(problem) if is_larger else naive.optimum(problem)
    faults = faults_of(dueline.solve(problem, time_limit=60), optimum, must_prove=True)
    if force:
        for lanes_first in {True, problem.due is None or problem.common_due is None}:
            result = forced.search(problem, lanes_first=lanes_first, iterations=100)
            faults += [f"{result.method}: {fault}" for fault in faults_of(result, optimum)]
        bounds = forced.compute_all_bounds(problem)
        faults += [
            f"{name} bound {at} is above {optimum}" for name, at in bounds.items() if is_above(problem, at, optimum)
        ]
    return faults, optimum


def hunt(seeds, force_every, workshops):
    """Try these seeds, print each fault, and return the counts for the summary."""
    warnings.simplefilter("ignore", dueline.DuelineWarning)
    counts = Counter()
    for seed in seeds:
        force = workshops or seed % force_every == 0
        try:
            faults, optimum = (
                forced_workshop.find_all_faults(seed, larger=seed % 5 == 0) if workshops else find_faults(seed, force)
            )
        except Exception:
            faults, optimum = [traceback.format_exc(limit=-3)], 0
        # A workshop's run is cut short by counted work, so one that ends with a true bound is told apart.
        unproven = workshops and bool(faults) and all(fault.endswith("not proven") for fault in faults)
        counts.update(problems=1, forced=force, infeasible=optimum == math.inf)
        counts.update(unproven=unproven, wrong=bool(faults) and not unproven)
        if faults:
            print(f"seed {seed}: {'; '.join(faults)}", flush=True)
    return counts


def main():
    """Read the command line, run the benchmark and print its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", type=int, default=100_000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--force", type=int, default=11)
    parser.add_argument("--workshops", action="store_true")
    parser.add_argument("--processes", type=int)
    options = parser.parse_args()
    began, seeds = time.perf_counter(), range(options.first_seed, options.first_seed + options.problems)
    hunt(range(20), 1, options.workshops)  # compiles once, before the workers would each do so
    batches = [seeds[first : first + 100] for first in range(0, len(seeds), 100)]
    with ProcessPoolExecutor(options.processes) as pool:
        counts = sum(
            pool.map(partial(hunt, force_every=options.force, workshops=options.workshops), batches), Counter()
        )
    print(
        *(f"{counts[key]:,} {key}" for key in ("problems", "forced", "infeasible", "unproven", "wrong")),
        sep=", ",
        end=" ",
    )
    print(f"in {time.perf_counter() - began:.0f} s")
    return bool(counts["wrong"])


if __name__ == "__main__":
    sys.exit(main())
