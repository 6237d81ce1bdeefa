"""A beam search for any plan that keeps tight hard limits.

Jobs are placed in a fixed order, each on any machine that keeps its limit, and the states that have used up least of
the machines' time go on. Annealing tends to settle on missing one limit early, which buys time for all that follows.
"""

from collections.abc import Generator

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.run import ShopRun, Step, Worker
from dueline.solvers.core.scaling import is_beyond
from dueline.solvers.core.shop import Shop, bound_durations, get_first_row
from dueline.solvers.core.timing import Plan, time_plan

_FIRST_WIDTH, _GROWTH = 100, 4
_MOST_STATES, _MOST_CELLS = 20_000_000, 500_000


def _hash_states(free: Floats, family: Ints, kind: Ints) -> Ints:
    """Of each state. Machines of one kind may stand in for each other."""
    marks = np.ascontiguousarray(free).view(np.int64) + family * 0x1E3779B97F4A7C15 + kind * 0x3F58476D1CE4E5B9
    marks = (marks ^ marks >> 29) * 0x2545F4914F6CDD1D
    return (marks ^ marks >> 31).sum(axis=1)  # type: ignore[no-any-return]


def plan_in_order(shop: Shop, order: Ints, width: int) -> Generator[Step, None, Plan | None]:
    """Return a plan in which every machine runs its jobs in this order, if one is found."""
    machines, history = shop.machines, []
    free, family = machines["available_from"][None].copy(), np.full((1, len(machines)), get_first_row(shop))
    for job in order:
        own, durations = shop.jobs[job], shop.durations[job, machines["column"]] * machines["factor"]
        ends = np.maximum(free + shop.setups[family, own["family"]], own["release"]) + durations
        state, machine = np.nonzero((ends < np.inf) & ~is_beyond(ends, own["latest_end"]))
        if not len(state):
            return None
        used = (free / machines["factor"]).sum(axis=1)[state] + ((ends - free) / machines["factor"])[state, machine]
        best = np.argsort(used, kind="stable")[: 3 * width]
        state, machine, rows = state[best], machine[best], np.arange(len(best))
        free, family = free[state], family[state]
        free[rows, machine], family[rows, machine] = ends[state, machine], own["family"]
        kept = np.sort(np.unique(_hash_states(free, family, machines["kind"]), return_index=True)[1])[:width]
        free, family = free[kept], family[kept]
        history.append((state[kept].astype(np.int32), machine[kept].astype(np.int32)))
        yield Step(1e5 + 200 * ends.size)

    last, chosen = 0, np.empty_like(order)
    for job, (parents, choices) in zip(order[::-1], reversed(history), strict=True):
        last, chosen[job] = parents[last], choices[last]
    return time_plan(shop, order, chosen)


def search_beams(run: ShopRun) -> Worker:
    """Yield the plans of ever wider beams, in the order of the latest starts, the nearest plan, and the limits."""
    shop, width = run.shop, _FIRST_WIDTH
    latest, shortest = shop.jobs["latest_end"], bound_durations(shop)[0]
    while width * len(shop.jobs) <= _MOST_STATES and width * len(shop.machines) <= _MOST_CELLS:
        assert run.plan is not None
        for times in (latest - shortest, run.plan.start, latest):
            plan = yield from plan_in_order(shop, np.lexsort((shop.jobs["due"], times)), width)
            yield Step(1e5, plan)
        width *= _GROWTH
