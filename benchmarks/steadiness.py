"""Adds or cancels one order in shops of 50 to 100 jobs, plans again, and counts the jobs that move."""

import argparse

import numpy as np
from shops import problem_of, workshop

import dueline
from dueline.model.moves import moved_jobs

KINDS = {"One step": ((1, 1), (50, 100)), "With steps": ((2, 6), (14, 23))}


def replanned(problem, earlier, steady, seconds):
    """The share of the jobs that moved, and what steadiness cost as a share of the best."""
    result = dueline.solve(problem, start_from=earlier, steady=steady, time_limit=seconds)
    assert not dueline.check(problem, result.schedule).violations
    moved = moved_jobs(problem, earlier, result.schedule).mean()
    return moved, result.steady_cost / (result.cost - result.steady_cost or 1)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shops", type=int, default=8, help="of each kind")
    parser.add_argument("--time-limit", type=float, default=2)
    parser.add_argument("--steady", type=float, default=0.1)
    options = parser.parse_args()
    print(
        "| Shops | Change | Moved, mean | Moved, most | Runs with no move | Cost of steadiness |\n" + "|---" * 6 + "|"
    )
    for kind, (steps, sizes) in KINDS.items():
        runs = {"added": [], "cancelled": []}
        for seed, orders in enumerate(np.linspace(*sizes, options.shops).astype(int).tolist()):
            document = workshop(orders, seed, steps=steps)
            whole, less = problem_of(document), problem_of(document, without="0")
            for change, (before, after) in {"added": (less, whole), "cancelled": (whole, less)}.items():
                earlier = dueline.solve(before, time_limit=options.time_limit).schedule
                runs[change].append(replanned(after, earlier, options.steady, options.time_limit))
        for change, rows in runs.items():
            moved, cost = np.transpose(rows)
            figures = (
                f"{moved.mean():.1%} | {moved.max():.1%} | {(moved == 0).sum()} of {len(rows)} | {cost.mean():.1%}"
            )
            print(f"| {kind} | One order {change} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
