"""The search for a workshop that is small enough to anneal whole."""

from collections.abc import Iterator

import numpy as np

from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.random_numbers import Rng, new_rng
from dueline.solvers.core.run import Run, Step, Worker
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop.annealing import BEST, Annealer, anneal, best_plan, new_annealer
from dueline.solvers.workshop.arrays import Workshop
from dueline.solvers.workshop.list_scheduling import Reach

_A_STEP = 3 * MILLISECOND
# A sweep is a move for each job.
_FIRST_SWEEPS, _MOST_SWEEPS = 10.0, 2_000.0
_COOLEST = 0.1
FIRST_STRICTNESS, _MOST_STRICTNESS = 20.0, 1e5


def cooled_from(annealer: Annealer, rng: Rng, hottest: float, moves: float) -> Iterator[float]:
    """Yields the work of each stage."""
    a_move = 1000.0 + 50.0 * len(annealer.carried)
    stages = max(int(moves * a_move / _A_STEP), 8)
    for temperature in (hottest * np.geomspace(1, _COOLEST, stages)).tolist():
        anneal(annealer, rng, temperature, int(moves / stages) + 1)
        yield 5e4 + a_move * moves / stages


def typical_loss(annealer: Annealer, plan: Plan) -> float:
    """About what a poor move costs: a job's delay by a few lengths, or less in a plan that costs little."""
    jobs, recreation = annealer.shop.jobs, annealer.recreation
    dated = int(np.count_nonzero(jobs["late_cost"] + jobs["early_cost"] + jobs["late_fee"])) or 1
    cost = plan.cost + annealer.steepness * plan.overrun
    return min(2.5 * recreation.rate * recreation.duration, cost / dated)


def search(run: Run, shop: Workshop, reach: Reach, stream: int) -> Worker:
    """Cools the best plan again and again, for longer each time and from a temperature drawn by lot."""
    rng, generator = new_rng(run.limits.seed, stream), np.random.default_rng([run.limits.seed, stream])
    sweeps, strictness = _FIRST_SWEEPS, FIRST_STRICTNESS
    while True:
        assert run.plan is not None
        annealer = new_annealer(shop, reach, run.plan, strictness)
        heat, offered, since = 10 ** generator.uniform(-0.25, 0.25), np.inf, 0.0
        for work in cooled_from(annealer, rng, heat * typical_loss(annealer, run.plan), sweeps * len(shop.jobs)):
            since += work
            if annealer.costs[BEST] < offered and (since > 8 * _A_STEP or run.is_closing()):
                offered, since = annealer.costs[BEST], 0.0
                yield Step(work, best_plan(annealer))
            else:
                yield Step(work)
        plan = best_plan(annealer)
        yield Step(3e5, plan, rest=1.0)  # so that the next round starts from this one's plan
        strictness = min(4 * strictness, _MOST_STRICTNESS) if plan.overrun else max(strictness / 2, FIRST_STRICTNESS)
        strictness = FIRST_STRICTNESS / 4 if strictness == _MOST_STRICTNESS else strictness
        sweeps = min(1.5 * sweeps, _MOST_SWEEPS)
