"""The method of Hodna, Zhdanova, Malenko and Sperkach: the longest job takes the smallest multiplier."""

import numpy as np

from dueline.model.columns import Floats
from dueline.model.problem import Problem
from dueline.model.times import get_openings, get_time_factors
from dueline.solvers.positional.balance import balance_lanes, deal_in_snake_order
from dueline.solvers.positional.lanes import Lanes, Layout
from dueline.solvers.positional.ranking import sort_with_order
from dueline.solvers.positional.slots import SlotSeries, build_series, find_cheapest_slots
from dueline.solvers.positional.threads import run_both


def fill_lanes(problem: Problem, early_cost: float | None, late_cost: float | None, threaded: bool) -> Lanes:
    """Return the best plan on proportional machines, given room enough. A cost of None closes that side."""
    factor, opens = get_time_factors(problem), get_openings(problem)
    offer = build_series(factor, opens, early_cost, late_cost)
    length, tied = find_cheapest_slots(offer, problem.job_count)
    length[tied[: problem.job_count - length.sum()]] += 1
    layout = Layout(offer.machine, offer.late, length)

    by_multiplier, by_duration = run_both(
        lambda: sort_with_order(_list_multipliers(offer, layout, problem.job_count)),
        lambda: sort_with_order(problem.durations),
        threaded,
    )
    (slot, spare), (shortest_first, durations) = by_multiplier, by_duration
    slot = deal_in_snake_order(slot, layout, factor)
    # The sorted values are spent, so their memory takes the results.
    spare[slot] = durations[::-1]
    slot_of = durations.view(np.int64)
    slot_of[shortest_first] = slot[::-1]
    del slot, shortest_first, by_multiplier, by_duration
    lanes = Lanes(layout, slot_of, spare, factor)
    return balance_lanes(problem, lanes, offer, free=0 in (early_cost, late_cost))


def _list_multipliers(offer: SlotSeries, layout: Layout, count: int) -> Floats:
    multiplier: Floats = np.empty(count)
    for rows, slots, length in layout.list_blocks():
        depth = np.arange(length - 1.0, -1.0, -1.0) + offer.first[rows.start]
        np.multiply(offer.step[rows, None], depth, out=multiplier[slots].reshape(-1, length))
    return multiplier
