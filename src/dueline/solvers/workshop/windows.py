"""The search for a large workshop: anneals one window of time after another, with the rest of the plan held."""

from collections.abc import Callable, Generator

import numpy as np
from numpy.typing import NDArray

from dueline.solvers.core.random_numbers import create_rng
from dueline.solvers.core.run import Run, Step, Worker
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop.annealing import (
    STRICTNESS,
    cool,
    create_annealer,
    estimate_loss,
    start_annealer,
    time_best_plan,
)
from dueline.solvers.workshop.arrays import Workshop, list_arcs, measure_overruns, select_jobs
from dueline.solvers.workshop.list_scheduling import sort_jobs
from dueline.solvers.workshop.reach import Reach, compute_reach
from dueline.solvers.workshop.timing import measure_room, read_delays, time_best, time_plan

# A window must span several orders from their first step to their last.
_FEWEST_JOBS, _JOBS_A_MACHINE, _FEWEST_ORDERS, _MOST_JOBS = 120, 10, 30, 400
_WINDOWS_A_REGION = 5
_LONG_SWEEPS, _MOST_WIDENING = 50.0, 2.0
_FIRST_SWEEPS, _MOST_SWEEPS = 6.0, 200.0
# A very long plan comes back to each window seldom, so each visit must do more.
_HEAT, _HEAT_BY_REGIONS = 0.55, 1.1

# Yields its work as it goes, and returns a plan.
Improving = Generator[float, None, Plan]
Improver = Callable[[Workshop, Plan], Improving]


def choose_window_size(shop: Workshop) -> int:
    """Return the number of jobs in a window, which grows with the machines and with the steps of an order."""
    steps = len(shop.jobs) / np.count_nonzero(np.diff(shop.after.first) == 0)
    return int(min(max(_FEWEST_JOBS, _JOBS_A_MACHINE * len(shop.machines), _FEWEST_ORDERS * steps), _MOST_JOBS))


def is_long(shop: Workshop) -> bool:
    """Tell whether the workshop has too many jobs to anneal whole."""
    return len(shop.jobs) > 2 * choose_window_size(shop)


def build_window(shop: Workshop, plan: Plan, first: int, stop: int) -> Workshop:
    """Return the jobs at these places of the plan's list, in the room that those before and after them leave."""
    earlier, inside, later = np.split(plan.order, [first, stop])
    end, ready, needed = measure_room(shop, plan)
    jobs, (before, after) = shop.jobs.copy(), list_arcs(shop)
    place = np.empty(len(jobs), np.int64)
    place[plan.order] = np.arange(len(jobs))
    np.maximum.at(jobs["release"], after[place[before] < first], ready[before[place[before] < first]])
    np.minimum.at(jobs["latest_end"], before[place[after] >= stop], needed[place[after] >= stop])
    part = select_jobs(shop._replace(jobs=jobs), inside)
    # Of several values for one machine, the last stays.
    for field, side, values in (
        ("available_from", earlier, end),
        ("family", earlier, jobs["family"]),
        ("needed_at", later[::-1], plan.start),
        ("next_family", later[::-1], jobs["family"]),
    ):
        part.machines[field][plan.machine[side]] = values[side]
    return part


def replace_window(shop: Workshop, plan: Plan, first: int, stop: int, improve: Improver) -> Improving:
    """Return the plan, with these places of its list as `improve` leaves them."""
    part, inside = build_window(shop, plan, first, stop), plan.order[first:stop]
    order, machine, not_before = plan.order.copy(), plan.machine.copy(), read_delays(shop, plan)
    found = yield from improve(part, time_plan(part, np.arange(len(inside)), machine[inside], not_before[inside]))
    order[first:stop] = inside[found.order]
    machine[inside] = found.machine
    not_before[inside] = read_delays(part, found)
    yield 1.5e6 + 1500.0 * len(order)
    return time_best(shop, order, machine, not_before)


def _improve_window(shop: Workshop, plan: Plan, first: int, stop: int, improve: Improver) -> Improving:
    found = yield from replace_window(shop, plan, first, stop, improve)
    return found if found.rank < plan.rank else plan


class _Sweeper:
    """`sweeps` is how many moves each job of a window gets."""

    def __init__(self, run: Run, stream: int, size: int, heat: float) -> None:
        self.run, self.size, self.heat, self.sweeps = run, size, heat, _FIRST_SWEEPS
        self.rng, self.generator = create_rng(run.limits.seed, stream), np.random.default_rng([run.limits.seed, stream])

    def draw_length(self) -> int:
        """Draw a window's length. Long annealings get some long windows, whose edges hold the plan back less."""
        widening = _MOST_WIDENING ** (self.generator.random() * min(self.sweeps / _LONG_SWEEPS, 1.0))
        return int(self.size * self.generator.uniform(0.7, 1.3) * widening) + 1

    def anneal(self, shop: Workshop, plan: Plan) -> Improving:
        """Anneal one window from its present plan, and return the best that was met."""
        strictness = STRICTNESS * 10 ** self.generator.uniform(0, 2)
        annealer = start_annealer(
            create_annealer(shop, compute_reach(shop)), plan.order, plan.machine, read_delays(shop, plan), strictness
        )
        hottest = self.heat * self.generator.uniform(0.5, 1.5) * estimate_loss(annealer, plan)
        for work in cool(annealer, self.rng, hottest, self.sweeps * len(shop.jobs)):
            if self.run.is_closing():
                break
            yield work
        return time_best_plan(annealer)

    def sweep(self, shop: Workshop, plan: Plan) -> Improving:
        """Anneal overlapping windows from the first job to the last."""
        first = stop = 0
        while stop < len(shop.jobs) and not self.run.is_closing():
            stop = min(first + self.draw_length(), len(shop.jobs))
            plan = yield from _improve_window(shop, plan, first, stop, self.anneal)
            first += (stop - first + 1) // 2
        return plan


def _merge_plans(shop: Workshop, reach: Reach, theirs: Plan, ours: Plan, touched: NDArray[np.bool_]) -> Plan:
    """Another thread's plan, with our windows in it."""
    order = sort_jobs(shop, reach, np.where(touched, ours.start, theirs.start))
    not_before = np.where(touched, read_delays(shop, ours), read_delays(shop, theirs))
    return time_best(shop, order, np.where(touched, ours.machine, theirs.machine), not_before)


def search(run: Run, shop: Workshop, reach: Reach, stream: int, size: int) -> Worker:
    """Sweep through the plan in windows of about `size` jobs, for longer each time. Each thread has its own part."""
    jobs, touched = len(shop.jobs), np.zeros(len(shop.jobs), bool)
    # Timing all jobs takes longer than annealing a window, so a large plan takes in a region of them at a time.
    by_regions = jobs > 2 * _WINDOWS_A_REGION * size
    sweeper = _Sweeper(run, stream, size, _HEAT_BY_REGIONS if by_regions else _HEAT)
    assert run.plan is not None
    plan = seen = run.plan
    travelled = 0.0
    while True:
        if run.plan is plan:
            touched[:] = False
        elif run.plan is not seen:
            plan = _merge_plans(shop, reach, run.plan, plan, touched) if touched.any() else run.plan
            if plan.rank >= run.plan.rank:
                plan, touched[:] = run.plan, False
        seen = run.plan
        length = min(sweeper.draw_length() * (_WINDOWS_A_REGION if by_regions else 1), jobs)
        middle = int(travelled + stream * jobs / run.limits.threads) % jobs
        missed = np.flatnonzero(measure_overruns(shop, plan.start, plan.end)[plan.order])
        if len(missed) and sweeper.generator.random() < 0.7:
            middle = missed[np.searchsorted(missed, middle) % len(missed)] - length // 4
        first = int(np.clip(middle - length // 2, 0, jobs - length))
        improving = _improve_window(shop, plan, first, first + length, sweeper.sweep if by_regions else sweeper.anneal)
        better = yield from _report_work(run, improving)
        touched[plan.order[first : first + length]] |= better is not plan
        plan, travelled = better, travelled + length * (0.85 if by_regions else 0.5)
        sweeper.sweeps = min(_FIRST_SWEEPS * 1.7 ** min(travelled / jobs * run.limits.threads, 20), _MOST_SWEEPS)
        yield Step(1e5, plan)


def _report_work(run: Run, improving: Improving) -> Generator[Step, None, Plan]:
    """Once the run is closing, the next step must bring the plan."""
    while True:
        try:
            work = next(improving)
        except StopIteration as end:
            plan: Plan = end.value
            return plan
        if not run.is_closing():
            yield Step(work)
