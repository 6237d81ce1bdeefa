"""Solves a public set with one set of parameters, and compares with the best known values afterwards."""

import argparse
import re
import time

import numpy as np
import public_sets

import dueline

LIMITS = {"sch": 10, "wt": 1, "wt_parallel": 5, "wtsds": 15}


def main():
    """Read the command line, run the benchmark and print its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="holds the sets")
    parser.add_argument("set", choices=LIMITS)
    parser.add_argument("--only", default="", help="a regular expression for the names of the cases to run")
    parser.add_argument("--time-limit", type=float)
    options = parser.parse_args()

    rows = []
    for name, problem, best in getattr(public_sets, f"read_{options.set}")(options.folder):
        if not re.search(options.only, name):
            continue
        dueline.solve(problem, time_limit=0)  # compiling is not timed
        began = time.perf_counter()
        result = dueline.solve(problem, time_limit=options.time_limit or LIMITS[options.set])
        took = time.perf_counter() - began
        assert not dueline.check(problem, result.schedule).violations, name
        assert result.lower_bound <= best, f"{name}: the bound {result.lower_bound} is above a known plan"
        if result.cost != best or (options.set == "sch" and result.status != "optimal"):
            print(f"{name}: {result.cost:g}, best known {best:g}, bound {result.lower_bound:g}", flush=True)
        rows.append((problem.job_count, took, result.status == "optimal", max(result.cost - best, 0) / max(best, 1)))

    print("| Jobs | Cases | Best known reached | Proven | Mean excess | Median s | Longest s | Total s |")
    print("|---|---|---|---|---|---|---|---|")
    table = np.array(rows)
    for jobs in [*np.unique(table[:, 0]).astype(int), "all"]:
        _, took, proven, excess = (table if jobs == "all" else table[table[:, 0] == jobs]).T
        counts = f"{len(took)} | {(excess == 0).sum()} | {proven.sum():.0f} | {excess.mean():.4%}"
        print(f"| {jobs} | {counts} | {np.median(took):.2f} | {took.max():.2f} | {took.sum():.1f} |")


if __name__ == "__main__":
    main()
