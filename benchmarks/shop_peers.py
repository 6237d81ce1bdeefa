"""Runs dueline beside PyJobShop and CP-SAT on shops with steps. Needs `pip install ".[peers]"`.

Both peers start from a dispatching rule's plan, and every cost is the one that `dueline.check` finds.
"""

import argparse
import json
import math
import multiprocessing
import re
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path

import numpy as np
import public_sets
import shop_peer_models
from peers import check_cost, run_dueline
from shops import build_problem, draw_busy_workshop
from whole_shop import NotModelled, WholeShop

import dueline
from dueline.solvers.core.limits import parse_limits

PEERS = {"PyJobShop": shop_peer_models.build_pyjobshop_model, "CP-SAT": shop_peer_models.build_own_model}
ORDERS = (15, 40, 100, 500)
JOB_SHOPS = ("tight-equal/test1_10x5", "loose-tard/test1_15x5", "loose-equal/test1_15x10", "tight-tard/test1_20x10")


def read_cases(path):
    """A problem's JSON, or a line for each of several. A line may hold its problem under `problem`, beside a `name`."""
    text = path.read_text("utf-8")
    for number, line in enumerate(text.strip().splitlines() if path.suffix == ".jsonl" else [text], 1):
        case = json.loads(line)
        yield case.get("name", f"{path.stem}-{number}"), dueline.Problem.from_dict(case.get("problem", case))


def generate_cases(options):
    """Yield the name and the problem of each case that the options ask for."""
    for orders in options.orders:
        yield f"workshop-{orders}", build_problem(draw_busy_workshop(orders))
    for path in options.files:
        yield from read_cases(path)
    if options.data:
        yield from (case[:2] for case in public_sets.read_jit_jobshop(options.data) if case.name in JOB_SHOPS)


def price_plan(problem, shop, plan):
    """Return the checked cost of a peer's machines and starts, or None for no plan."""
    return check_cost(problem, plan and dueline.Schedule(plan[0], np.array(plan[1]) * shop.step))


def run_peer(name, problem, shop, options):
    """Return a peer's name, cost, bound and seconds."""
    # A large model may run out of memory, which should not end the other runs.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        run = process.submit(
            shop_peer_models.solve_model, PEERS[name], shop, options.peer_time_limit, options.peer_workers
        )
        try:
            plan, claimed, bound, took = run.result()
        except (BrokenProcessPool, MemoryError):
            return f"{name} (crashed)", None, 0, None
    cost = price_plan(problem, shop, plan)
    if plan and not math.isclose(cost, claimed * shop.cost_step, rel_tol=1e-9):
        raise SystemExit(f"{name} priced its plan at {claimed * shop.cost_step}, and check at {cost}.")
    return name, cost, bound * shop.cost_step, took


def print_rows(case, runs):
    """Print one case's runs. Exit if any bound is above the cost of a valid plan."""
    best = min(cost for _, cost, _, _ in runs if cost is not None)
    for row, (solver, cost, bound, took) in enumerate(runs):
        above = f"{cost / best - 1:.2%}" if best and cost else ""
        found = "no plan | " if cost is None else f"{cost:,.2f} | {above}"
        rest = " | " if took is None else f"{bound:,.2f} | {took:.2f}"
        print(f"| {'' if row else case} | {solver} | {found} | {rest} |", flush=True)
        if bound > best * (1 + 1e-6):
            raise SystemExit(f"{solver} gave a bound above the cost of a valid plan.")


def main():
    """Read the command line, run the benchmark and print its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="further problems, as .json or .jsonl")
    parser.add_argument("--data", help="the folder that holds jit-jobshop/, to run four of that set")
    parser.add_argument("--orders", type=int, nargs="*", default=ORDERS, help="of each seeded workshop; may be none")
    parser.add_argument("--only", default="", help="a regular expression for the names of the cases to run")
    parser.add_argument("--time-limit", type=float, default=1, help="dueline's seconds")
    parser.add_argument("--peer-time-limit", type=float, default=60, help="each peer's seconds")
    parser.add_argument("--peer-workers", type=int, default=parse_limits().threads, help="default: one a core")
    options = parser.parse_args()

    print("| Case | Solver | Cost | Above the best here | Bound | Seconds |\n|---|---|---|---|---|---|")
    for case, problem in generate_cases(options):
        if not re.search(options.only, case):
            continue
        try:
            shop = WholeShop(problem)
        except NotModelled as lacking:
            print(f"| {case} | Not run: the peers' models lack {lacking} | | | | |")
            continue
        runs = [run_dueline(problem, options.time_limit), *(run_peer(name, problem, shop, options) for name in PEERS)]
        runs.append(("The peers' first plan", price_plan(problem, shop, (shop.machine, shop.start)), 0, None))
        print_rows(f"{case}, {problem.job_count:,} steps", runs)


if __name__ == "__main__":
    main()
