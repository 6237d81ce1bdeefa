"""Adds or cancels one order in shops of 50 to 100 jobs, plans again, and counts the jobs that move."""

import argparse
import itertools

import numpy as np
from shops import build_problem, draw_workshop

import dueline
from dueline.model.moves import find_moved_jobs, match_jobs
from dueline.solvers.workshop.timing import time_plan
from dueline.solvers.workshop.translation import build_workshop

KINDS = {"One step": ((1, 1), (50, 100)), "With steps": ((2, 6), (14, 23))}


def can_stay(result, earlier, steady):
    """Tell whether a plan with no move would have done. It tries each place for one new job, and gives up on more."""
    problem, best = result.problem, result.cost - result.steady_cost
    shop, units, _ = build_workshop(problem)
    known, late = match_jobs(problem, earlier), np.count_nonzero(result.tardiness)
    kept = known.order[np.argsort(earlier.start[known.row[known.order]], kind="stable")]
    new = np.flatnonzero(known.row < 0)
    if len(new) > 1:
        return False
    for place, machine in itertools.product(range(len(kept) + 1), shop.able.get(new[0])) if len(new) else [(0, 0)]:
        plan = time_plan(shop, np.insert(kept, place, new), np.where(known.row < 0, machine, known.machine))
        if units.to_cost(plan.cost) <= best * (1 + steady) and (units.to_times(plan.end) > problem.due).sum() <= late:
            return True
    return False


def measure_replanning(problem, earlier, steady, seconds):
    """The share of the jobs that moved, what steadiness cost as a share of the best, and whether none need have."""
    result = dueline.solve(problem, start_from=earlier, steady=steady, time_limit=seconds)
    assert not dueline.check(problem, result.schedule).violations
    moved = find_moved_jobs(problem, earlier, result.schedule).mean()
    return (
        moved,
        result.steady_cost / (result.cost - result.steady_cost or 1),
        moved > 0 and can_stay(result, earlier, steady),
    )


def main():
    """Read the command line, run the benchmark and print its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shops", type=int, default=8, help="of each kind")
    parser.add_argument("--time-limit", type=float, default=2)
    parser.add_argument("--steady", type=float, default=0.1)
    options = parser.parse_args()
    print("| Shops | Change | Moved, mean | Moved, most | Runs with no move | Cost of steadiness | Needless |")
    print("|---" * 7 + "|")
    for kind, (steps, sizes) in KINDS.items():
        runs = {"added": [], "cancelled": []}
        for seed, orders in enumerate(np.linspace(*sizes, options.shops).astype(int).tolist()):
            document = draw_workshop(orders, seed, steps=steps)
            whole, less = build_problem(document), build_problem(document, without="0")
            for change, (before, after) in {"added": (less, whole), "cancelled": (whole, less)}.items():
                earlier = dueline.solve(before, time_limit=options.time_limit).schedule
                runs[change].append(measure_replanning(after, earlier, options.steady, options.time_limit))
        for change, rows in runs.items():
            moved, cost, needless = np.transpose(rows)
            figures = (
                f"{moved.mean():.1%} | {moved.max():.1%} | {(moved == 0).sum()} of {len(rows)} | {cost.mean():.1%}"
            )
            print(f"| {kind} | One order {change} | {figures} | {needless.sum():.0f} |", flush=True)


if __name__ == "__main__":
    main()
