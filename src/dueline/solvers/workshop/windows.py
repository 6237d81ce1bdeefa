"""The search for a large workshop: anneals one window of time after another, with the rest of the plan held."""

import numpy as np
from numpy.typing import NDArray

from dueline.solvers.core.random_numbers import new_rng
from dueline.solvers.core.run import Run, Step, Worker
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop.annealing import TUNE, best_plan, new_annealer
from dueline.solvers.workshop.arrays import Workshop, arcs_in, overruns, part_of
from dueline.solvers.workshop.list_scheduling import Reach, listed_by, reach_of
from dueline.solvers.workshop.search import FIRST_STRICTNESS, cooled_from, typical_loss
from dueline.solvers.workshop.timing import best_timed, delays_in, room_in, timed

_FEWEST_JOBS, _JOBS_A_MACHINE, _MOST_JOBS = 80, 6, 400


def window_of(shop: Workshop, plan: Plan, first: int, stop: int) -> Workshop:
    """The jobs at these places of the plan's list, in the room that those before and after them leave."""
    earlier, inside, later = np.split(plan.order, [first, stop])
    end, ready, needed = room_in(shop, plan)
    jobs, (before, after) = shop.jobs.copy(), arcs_in(shop)
    place = np.empty(len(jobs), np.int64)
    place[plan.order] = np.arange(len(jobs))
    np.maximum.at(jobs["release"], after[place[before] < first], ready[before[place[before] < first]])
    np.minimum.at(jobs["latest_end"], before[place[after] >= stop], needed[place[after] >= stop])
    part = part_of(shop._replace(jobs=jobs), inside)
    # Of several values for one machine, the last stays.
    for field, side, values in (
        ("available_from", earlier, end),
        ("family", earlier, jobs["family"]),
        ("needed_at", later[::-1], plan.start),
        ("next_family", later[::-1], jobs["family"]),
    ):
        part.machines[field][plan.machine[side]] = values[side]
    return part


def _spliced(shop: Workshop, plan: Plan, first: int, part: Plan, delays: NDArray[np.float64]) -> Plan:
    order, machine, not_before = plan.order.copy(), plan.machine.copy(), delays_in(shop, plan)
    inside = plan.order[first : first + len(part.order)]
    order[first : first + len(inside)], machine[inside], not_before[inside] = inside[part.order], part.machine, delays
    return best_timed(shop, order, machine, not_before)


def _merged(shop: Workshop, reach: Reach, theirs: Plan, ours: Plan, touched: NDArray[np.bool_]) -> Plan:
    """Another thread's plan, with our windows in it."""
    order = listed_by(shop, reach, np.where(touched, ours.start, theirs.start))
    not_before = np.where(touched, delays_in(shop, ours), delays_in(shop, theirs))
    return best_timed(shop, order, np.where(touched, ours.machine, theirs.machine), not_before)


def search(run: Run, shop: Workshop, reach: Reach, stream: int, size: int | None = None) -> Worker:
    """Sweeps through the plan in windows of about `size` jobs, for longer each time. Each thread has its own part."""
    rng, generator = new_rng(run.limits.seed, stream), np.random.default_rng([run.limits.seed, stream])
    jobs, touched = len(shop.jobs), np.zeros(len(shop.jobs), bool)
    size = size or int(TUNE[14]) or min(max(_FEWEST_JOBS, _JOBS_A_MACHINE * len(shop.machines)), _MOST_JOBS)
    assert run.plan is not None
    plan = seen = run.plan
    travelled, retiming = 0.0, 1e6 + 1200.0 * jobs
    while True:
        if run.plan is plan:
            touched[:] = False
        elif run.plan is not seen:
            plan = _merged(shop, reach, run.plan, plan, touched) if touched.any() else run.plan
            if plan.rank >= run.plan.rank:
                plan, touched[:] = run.plan, False
        seen = run.plan
        length = min(int(size * generator.uniform(0.7, 1.3)) + 1, jobs)
        # The clock would not keep threads apart, so their place follows from the work done.
        middle = int(travelled + stream * jobs / run.limits.threads) % jobs
        missed = np.flatnonzero(overruns(shop, plan.start, plan.end)[plan.order])
        if len(missed) and generator.random() < 0.7:
            middle = missed[np.searchsorted(missed, middle) % len(missed)] - length // 4
        first = int(np.clip(middle - length // 2, 0, jobs - length))
        delays = delays_in(shop, plan)
        part, inside = window_of(shop, plan, first, first + length), plan.order[first : first + length]
        start = timed(part, np.arange(length), plan.machine[inside], delays[inside])
        annealer = new_annealer(part, reach_of(part), start, FIRST_STRICTNESS * 10 ** generator.uniform(0, 2))
        sweeps = min((TUNE[15] or 40) * 1.5 ** (travelled / jobs * run.limits.threads), 400)
        hottest = (TUNE[10] or 0.7) * 10 ** generator.uniform(-0.3, 0.3) * typical_loss(annealer, start)
        for work in cooled_from(annealer, rng, hottest, sweeps * length):
            if run.is_closing():
                break
            yield Step(work)
        found = best_plan(annealer)
        better = _spliced(shop, plan, first, found, delays_in(part, found))
        if better.rank < plan.rank:
            plan, touched[inside] = better, True
        travelled += length / 2
        yield Step(retiming, plan)
