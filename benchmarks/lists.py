"""Ordinary lists of one-step jobs, with speeds, setups, windows or tight hard limits: the gaps and proofs reached."""

import argparse
import re
import sys
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import numpy as np
from random_lists import SPEEDS, ordinary_list, planted_list

import dueline

KINDS = {
    "30 jobs, speeds": partial(ordinary_list, jobs=30, speeds=SPEEDS[:3], load=0.97),
    "100 jobs, speeds, 6 families": partial(ordinary_list, jobs=100, speeds=SPEEDS[:4], families=6),
    "250 jobs, speeds, 6 families": partial(ordinary_list, jobs=250, speeds=SPEEDS, families=6),
    "100 jobs, speeds, 33 families": partial(ordinary_list, jobs=100, speeds=SPEEDS[:4], families=33),
    "250 jobs, speeds, 83 families": partial(ordinary_list, jobs=250, speeds=SPEEDS, families=83),
    "250 jobs, unrelated, windows": partial(ordinary_list, jobs=250, speeds=[1] * 5, unrelated=True, load=0.95),
    "1,000 jobs, speeds, 6 families": partial(ordinary_list, jobs=1000, speeds=SPEEDS * 2, families=6),
    "80 jobs, limits to the minute": partial(planted_list, jobs=80, speeds=[1] * 4, rounding=1),
    "250 jobs, speeds, limits to the hour": partial(planted_list, jobs=250, speeds=SPEEDS, releases=True),
}


def solve_and_check(problem, seconds):
    """Return the result of a run of that many seconds, after checking its plan."""
    dueline.solve(problem, time_limit=0)  # compiling is not timed
    result = dueline.solve(problem, time_limit=seconds)
    assert result.schedule is None or not dueline.check(problem, result.schedule).violations
    return result


def main():
    """Read the command line, run the benchmark and print its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="a regular expression for the names of the kinds to run")
    parser.add_argument("--lists", type=int, default=5, help="of each kind")
    parser.add_argument("--time-limit", type=float, default=10)
    options = parser.parse_args()
    print("| Kind | Lists | With a plan | Proven | Mean cost | Mean gap | Largest gap | Mean s |\n" + "|---" * 8 + "|")
    for name, make in KINDS.items():
        if re.search(options.only, name):
            results = [solve_and_check(make(seed), options.time_limit) for seed in range(options.lists)]
            planned = [result for result in results if result.schedule is not None]
            cost, gap, took = np.array([(each.cost, each.gap, each.runtime) for each in planned] or [[np.nan] * 3]).T
            counts = f"{len(results)} | {len(planned)} | {sum(result.status == 'optimal' for result in results)}"
            figures = f"{cost.mean():,.0f} | {gap.mean():.1%} | {gap.max():.1%} | {took.mean():.1f}"
            print(f"| {name} | {counts} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
