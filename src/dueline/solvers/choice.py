"""Chooses the method for a problem. The first row that fits is taken.

| Problem | Method |
|---|---|
| Uses a field that is not in `capabilities.WORKSHOP` | None: it is refused, and the field is named |
| Uses one that is not in `capabilities.ONE_STEP` | `workshop/`, unless `simplifying.py` can take that field out |
| A common due date that a polynomial method solves | `positional/` |
| So few jobs that dynamic programming takes 60 ms at most | `subsets/` |
| Any other common due date | `common_due/` |
| Anything else | `own_dues/`, whose `search.py` picks one of three searches |

This module also picks the proof that runs beside a search, and between a workshop's two searches.
Each method is imported once it is chosen: the polynomial ones answer in less time than Numba takes to load.
"""

import math
from typing import TYPE_CHECKING

from dueline.model.capabilities import list_lacking, require_capabilities
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.solvers.capabilities import ONE_STEP, WORKSHOP
from dueline.solvers.core.limits import DEFAULT_SECONDS, MILLISECOND, Limits
from dueline.solvers.positional.exact import report_exact_plan, solve_exactly
from dueline.solvers.simplifying import restore_result, simplify_problem

if TYPE_CHECKING:
    from dueline.solvers.core.run import ShopRun
    from dueline.solvers.core.strategy import Proof, Strategy
    from dueline.solvers.workshop.arrays import Workshop
    from dueline.solvers.workshop.solving import Methods

# How much work the method of subsets may need, to be used alone or to be used at all.
_AT_ONCE = 60 * MILLISECOND
_WITHIN_REACH = 2_000 * MILLISECOND
# With more jobs than this, the lane bound is the tighter one.
_MOST_JOBS_FOR_BOTH_BOUNDS = 400
_MOST_JOBS_TO_PROVE_FIRST, _MOST_JOBS_TO_PROVE = 25, 80


def solve_by_best_method(problem: Problem, limits: Limits, start_from: Schedule | None, began: float) -> Result:
    """Solve a problem by the first method that fits it and honours all its fields. The clock started at `began`."""
    require_capabilities(problem, WORKSHOP, "solve")
    if list_lacking(problem, ONE_STEP) and problem.job_count:
        if (simpler := simplify_problem(problem)) is not None:
            return restore_result(problem, solve_by_best_method(simpler, limits, start_from, began))
        from dueline.solvers.workshop.solving import solve_workshop

        return solve_workshop(problem, limits, start_from, began, choose_workshop_methods)
    exact = solve_exactly(problem, DEFAULT_SECONDS if limits.stops_on_stall else limits.seconds, limits.threads)
    if exact is not None:
        return report_exact_plan(problem, exact, limits, began)

    from dueline.solvers.running import solve_by_search

    return solve_by_search(problem, limits, start_from, began, choose_strategy)


def choose_workshop_methods(shop: "Workshop") -> "Methods":
    """Choose a workshop's search, and whether and when the exact method runs, by its size."""
    from dueline.solvers.workshop.solving import Methods
    from dueline.solvers.workshop.windows import choose_window_size, is_long

    jobs, window = len(shop.jobs), choose_window_size(shop) if is_long(shop) else 0
    return Methods(window, True, jobs <= _MOST_JOBS_TO_PROVE, jobs <= _MOST_JOBS_TO_PROVE_FIRST)


def choose_strategy(run: "ShopRun", common_due: bool) -> "Strategy":
    """Choose the search and the proof for jobs of one step that no polynomial method solves."""
    from dueline.solvers import strategies
    from dueline.solvers.common_due.bounds import can_enumerate
    from dueline.solvers.core.strategy import NO_PROOF
    from dueline.solvers.subsets.proof import estimate_work

    if estimate_work(run.shop) <= _AT_ONCE:
        return strategies.build_subset_strategy(run)
    if not common_due:
        return strategies.build_sequence_strategy(run, _choose_proof(run, dispatching=True))
    needs_more = not can_enumerate(run.shop) and len(run.shop.jobs) <= _MOST_JOBS_FOR_BOTH_BOUNDS
    return strategies.build_lane_strategy(run, _choose_proof(run, dispatching=False) if needs_more else NO_PROOF)


def _choose_proof(run: "ShopRun", *, dispatching: bool) -> "Proof":
    """The method of subsets where it is within reach, since that is sure to end; else the graph of times."""
    from dueline.solvers import strategies
    from dueline.solvers.subsets.proof import estimate_work

    if estimate_work(run.shop) <= _WITHIN_REACH:
        return strategies.build_subset_proof(run)
    graph = strategies.build_graph_proof(run, dispatching=dispatching)
    return graph if run.shop.jobs["latest_end"].min() == math.inf else strategies.add_conflict_search(run, graph)
