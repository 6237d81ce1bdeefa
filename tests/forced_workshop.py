"""Holds each of the workshop's methods, on its own, to the true optimum."""

import math
import time
import warnings

import naive_workshop
import numpy as np
from random_workshops import changeover_workshop, random_workshop, rescaled

import dueline
from dueline.solvers.core.limits import parse_limits
from dueline.solvers.core.run import Run, Step
from dueline.solvers.workshop.lagrangian import raise_lagrangian_bound
from dueline.solvers.workshop.list_scheduling import generate_first_plans
from dueline.solvers.workshop.reach import compute_reach
from dueline.solvers.workshop.solving import Methods, solve_workshop
from dueline.solvers.workshop.translation import build_workshop

FACTORS = (1, 1, 0.1, math.pi, 0.003, 1e5 / 7)


def search(problem, *, window=0, iterations=30):
    """The annealing alone, with no bound to end it."""
    limits, methods = parse_limits(max_iterations=iterations, threads=1), Methods(window, False, False, False)
    return solve_workshop(problem, limits, None, time.perf_counter(), lambda _: methods)


def bound_by_relaxation(problem, width=None, turns=30):
    """The highest that it claims, before the run could cap it. `width` forces cells of that many steps."""
    shop, units, _ = build_workshop(problem)
    if not np.diff(shop.able.first).all():
        return 0.0
    run, reach = Run(units, parse_limits(threads=1), time.perf_counter(), problem.job_count), compute_reach(shop)
    run.take(Step(0.0, next(generate_first_plans(shop, reach))))
    width = width and width * (1 if units.whole_times else shop.durations[shop.durations < np.inf].max() / 5 or 1)
    steps = raise_lagrangian_bound(run, shop, reach, lambda _: None, width and float(width), turns)
    return units.to_cost(max(step.bound for step in steps))


def is_above(value, limit, scale):
    return bool(value > limit + 1e-9 * (abs(limit) + scale))


def list_faults(result, optimum, limit, scale=1.0, *, must_prove=False, on_real_times=False):
    """`optimum` is on whole times. Plans on finer times come as near as they like to `limit`."""
    faults = [f"bound {result.lower_bound} is above {limit}"] * is_above(result.lower_bound, limit, scale)
    if result.schedule is None:
        wrong = result.status == "infeasible" and optimum < math.inf
        unproven = must_prove and result.status != "infeasible"
        return faults + [f"{result.status}, and the optimum is {optimum}"] * (wrong or unproven)
    verdict = dueline.check(result.problem, result.schedule)
    faults += map(str, verdict.violations)
    if is_above(limit, result.cost, scale) or not math.isclose(verdict.cost, result.cost, abs_tol=1e-9 * scale):
        faults.append(f"cost {result.cost}, checked {verdict.cost}, optimum {limit}")
    if result.status == "optimal" and is_above(result.cost, limit, scale):
        faults.append(f"optimal at {result.cost}, but plans cost {limit}")
    # On real times, the proof is as fine as the tolerances of SCIP.
    is_proven = result.status == "optimal" or (on_real_times and result.gap < 1e-6)
    return faults + [f"{result.status}, not proven"] * (must_prove and not is_proven and bool(optimum == limit))


def solve(problem):
    """The result, and whether its proof is said to hold for plans in whole steps only."""
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        result = dueline.solve(problem, max_iterations=2_000, threads=1)
        if problem.job_count <= 4 and result.status != "infeasible" and (result.gap is None or result.gap > 1e-6):
            result = dueline.solve(problem, max_iterations=30_000, threads=1)
    return result, any("whole steps" in str(each.message) for each in said)


def find_all_faults(seed, *, larger=False):
    """Returns them with the optimum. Workshops too large for the naive twin are held to CP-SAT's proof."""
    problem = random_workshop(seed, jobs=(5, 9) if larger else (1, 4))
    result, is_qualified = solve(problem)
    if larger:
        if is_qualified or result.status not in ("optimal", "infeasible"):
            return [], math.nan
        optimum = limit = math.inf if result.cost is None else result.cost
        faults = list_faults(result, optimum, limit)
    else:
        twin = naive_workshop.Workshop(problem)
        optimum = float(twin.optimum())
        pauses = any(machine.closed or machine.hours for machine in problem.machines)
        limit = naive_workshop.Workshop(problem, far_side=True).optimum(best=optimum) if pauses else optimum
        claimed = max(optimum, result.cost) if is_qualified else limit
        faults = list_faults(result, optimum, claimed, must_prove=True)
        faults += ["the twin refuses the plan"] * (result.schedule is not None and not twin.allows(result.schedule))

    factor = 1
    if seed % 3 == 0:
        factor = 1 if problem.clock else FACTORS[seed // 3 % len(FACTORS)]
        problem, optimum, limit = rescaled(problem, factor), optimum * factor, limit * factor
        if not larger:
            result = solve(problem)[0]
            faults += [
                f"rescaled: {fault}"
                for fault in list_faults(result, optimum, limit, factor, must_prove=True, on_real_times=True)
            ]
    for window in (0, 3):
        result = search(problem, window=window)
        faults += [f"{result.method}: {fault}" for fault in list_faults(result, optimum, limit, factor)]
    for width in (None, 2 + seed % 2):
        if is_above(bound := bound_by_relaxation(problem, width), limit, factor):
            faults.append(f"Lagrangian bound {bound} on cells of {width} is above {limit}")
    return faults + (find_setup_faults(seed // 10) if seed % 10 == 1 else []), optimum


def find_setup_faults(seed):
    """Holds the bound, run until it settles, to CP-SAT's proof on a workshop whose cost is mostly from setups."""
    problem = changeover_workshop(seed)
    result, is_qualified = solve(problem)
    if is_qualified or result.status != "optimal":
        return []
    factor = FACTORS[seed % len(FACTORS)]
    bound = bound_by_relaxation(rescaled(problem, factor), (None, None, 2, 3)[seed // 6 % 4], turns=200)
    return [f"Lagrangian bound {bound} is above {result.cost * factor}"] * is_above(bound, result.cost * factor, factor)
