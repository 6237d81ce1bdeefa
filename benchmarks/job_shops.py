"""Solves a public set of job shops with one set of parameters, and compares with the best values afterwards."""

import argparse
import re

import numpy as np
import public_sets
import record_plans

import dueline

SETS = ("jit_jobshop", "twt_jobshop")
# Costs in both sets are whole hundredths, so a smaller difference is rounding.
ROUNDING = 1e-4


def solve_and_check(problem, seconds):
    """Return the result, and the cost that `check` finds."""
    dueline.solve(problem, time_limit=0)  # compiling is not timed
    result = dueline.solve(problem, time_limit=seconds)
    verdict = dueline.check(problem, result.schedule)
    if verdict.violations:
        raise SystemExit(f"An invalid plan: {verdict.violations[0]}")
    return result, verdict.cost


def print_summary(rows):
    """Print the table of results, by number of orders."""
    print("\n| Orders | Cases | Mean above best known | Best published reached | Best known beaten ", end="")
    print("| Bound at least the published | Mean gap |\n" + "|---" * 7 + "|")
    table = np.array(rows)
    for orders in [*np.unique(table[:, 0]).astype(int), "all"]:
        _, cost, bound, known, published, their_bound = (table if orders == "all" else table[table[:, 0] == orders]).T
        counts = f"{(cost < published + ROUNDING).sum()} | {(cost < known - ROUNDING).sum()}"
        given = np.isfinite(their_bound).sum()
        bounds = f"{(bound > their_bound - ROUNDING).sum()} of {given}" if given else ""
        above, gap = (cost / known - 1).mean(), (1 - bound / cost).mean()
        print(f"| {orders} | {len(cost)} | {above:+.2%} | {counts} | {bounds} | {gap:.1%} |")


def run(options):
    """Solve the chosen cases, and print a line for each."""
    values, rows = {row["case"]: row for row in public_sets.read_best_values(options.set)}, []
    for name, problem, known in getattr(public_sets, f"read_{options.set}")(options.folder):
        if not re.search(options.only, name):
            continue
        result, cost = solve_and_check(problem, options.time_limit)
        bound, orders = result.lower_bound, len(set(problem.order))
        line = f"{name}: {cost:.2f}, {cost / known - 1:+.2%} on the best known {known:.2f}, bound {bound:.2f}"
        if options.keep and cost < known - ROUNDING:
            is_kept = record_plans.keep(options.folder, options.set, name, result.schedule.start.reshape(orders, -1))
            line += ", kept" if is_kept else ", no better than the plan kept"
        print(line, flush=True)
        if bound > known + ROUNDING:
            raise SystemExit(f"{name}: the bound is above the best known value.")
        published, their_bound = values[name]["best_published"], values[name].get("published_bound") or "nan"
        rows.append((orders, cost, bound, known, float(published), float(their_bound)))
    if not rows:
        raise SystemExit(f"No case's name matches {options.only!r}.")
    print_summary(rows)


def verify(options):
    """Check the kept records against the instances, without solving."""
    print("| Case | Cost | Best known | Difference | Best published |\n" + "|---" * 5 + "|")
    for row in public_sets.read_best_values(options.set):
        name, known = row["case"], float(row["best_known"])
        cost = record_plans.verify_record(options.folder, options.set, name) if re.search(options.only, name) else None
        if cost is None:
            continue
        print(f"| {name} | {cost:.2f} | {known:.2f} | {cost / known - 1:+.2%} | {float(row['best_published']):.2f} |")
        if cost > known - ROUNDING:
            raise SystemExit(f"{name}: the plan is valid, but does not beat the best known value.")


def main():
    """Read the command line, run the benchmark and print its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="holds the sets")
    parser.add_argument("set", choices=SETS, type=lambda name: name.replace("-", "_"))
    parser.add_argument("--only", default="", help="a regular expression for the names of the cases to run")
    parser.add_argument("--time-limit", type=float, default=10)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--keep", action="store_true", help="write plans that beat the best known value to records/")
    mode.add_argument("--verify", action="store_true", help="solve nothing, and check the plans in records/")
    options = parser.parse_args()
    try:
        (verify if options.verify else run)(options)
    except record_plans.InvalidRecord as error:
        raise SystemExit(str(error)) from None


if __name__ == "__main__":
    main()
