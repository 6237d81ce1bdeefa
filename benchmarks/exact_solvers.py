"""Gives CP-SAT and SCIP the same model of small workshops, with no plan to start from, and times their proofs."""

import argparse
import math
import time

import numpy as np
from shops import build_problem, draw_workshop

import dueline
from dueline.solvers.core.limits import parse_limits
from dueline.solvers.core.run import Run
from dueline.solvers.workshop.exact import cp_sat, scip
from dueline.solvers.workshop.exact.formulation import Formulation
from dueline.solvers.workshop.reach import compute_reach
from dueline.solvers.workshop.translation import build_workshop


def time_proof(solver, problem, seconds):
    """Return the seconds that one exact solver takes on a problem, up to the limit."""
    first_cost = dueline.solve(problem, time_limit=0).cost  # only narrows the jobs' windows
    shop, units, _ = build_workshop(problem)
    model = Formulation(shop, compute_reach(shop), first_cost / units.to_cost(1)).model
    run = Run(units, parse_limits(time_limit=seconds), time.perf_counter(), problem.job_count)
    solver.solve(run, model, math.inf, 1e12)
    return time.perf_counter() - run.began


def main():
    """Read the command line, run the benchmark and print its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shops", type=int, default=6, help="of each size")
    options = parser.parse_args()
    print("| Steps, mean | CP-SAT, mean s | SCIP, mean s | Ratio |\n" + "|---" * 4 + "|")
    for orders in (3, 6):
        problems = [build_problem(draw_workshop(orders, seed)) for seed in range(options.shops)]
        ours, theirs = (np.mean([time_proof(solver, problem, 3) for problem in problems]) for solver in (cp_sat, scip))
        steps = np.mean([each.job_count for each in problems])
        print(f"| {steps:.0f} | {ours:.2f} | {theirs:.2f} | {theirs / ours:.0f} |")


if __name__ == "__main__":
    main()
