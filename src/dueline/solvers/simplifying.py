"""Restates a problem of one-step jobs so that it needs no workshop fields, such as margins and fixed machines.

It can then go to the methods for one-step jobs, which prove much larger problems than those for workshops.
"""

from dataclasses import replace

import numpy as np

from dueline.model.capabilities import list_lacking
from dueline.model.cost import compute_total_cost
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.times import has_setups, tabulate_durations
from dueline.solvers.capabilities import ONE_STEP


def simplify_problem(problem: Problem) -> Problem | None:
    """Return a problem with the same plans at the same costs and none of those fields, if there is one."""
    moot = {"wait", "margin", "fixed_machine"}
    moot |= set() if problem.clock and problem.clock.pauses else {"no_pause"}
    moot |= set() if has_setups(problem) else {"a machine's family", "a machine's setups"}
    if problem.due is None or problem.due_from is None or list_lacking(problem, ONE_STEP | moot):
        return None
    durations = problem.durations
    if problem.fixed_machine is not None:
        allowed = [[fixed in (None, name) for name in problem.machine_names] for fixed in problem.fixed_machine]
        durations = np.where(allowed, tabulate_durations(problem), np.inf)
        if np.isinf(durations).all(axis=1).any():
            return None
    has_margin = bool(problem.margin.any())
    return problem.replace(
        durations=durations,
        machines=[replace(machine, family=None, setups=None) for machine in problem.machines],
        due=problem.due - problem.margin,
        due_from=problem.due_from - problem.margin,
        latest_end=np.fmin(problem.latest_end, problem.due) if problem.no_late and has_margin else problem.latest_end,
        no_late=problem.no_late and not has_margin,
        clock=None,
        **dict.fromkeys(("wait", "margin", "fixed_machine", "no_pause")),
    )


def restore_result(problem: Problem, result: Result) -> Result:
    """Return the result of the simplified problem, as one of the problem itself."""
    if (plan := result.schedule) is None:
        return replace(result, problem=problem, due=problem.common_due)
    schedule = Schedule._from_solver(problem, plan.machine, plan.start, plan.end, plan.position, problem.common_due)
    cost = compute_total_cost(problem, plan.end, None)
    bound = cost if result.status == "optimal" else min(result.lower_bound, cost)
    return replace(result, problem=problem, due=problem.common_due, schedule=schedule, cost=cost, lower_bound=bound)
