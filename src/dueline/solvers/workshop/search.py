"""The search for a workshop that is small enough to anneal whole."""

from collections.abc import Iterator

import numpy as np

from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.random_numbers import Rng, new_rng
from dueline.solvers.core.run import Run, Step, Worker
from dueline.solvers.workshop.annealing import BEST, TUNE, Annealer, anneal, best_plan, new_annealer
from dueline.solvers.workshop.arrays import Workshop
from dueline.solvers.workshop.list_scheduling import Reach

_A_STEP = 3 * MILLISECOND
FIRST_STRICTNESS, _MOST_STRICTNESS = 20.0, 1e5


def cooled(annealer: Annealer, rng: Rng, heat: float, moves: float) -> Iterator[float]:
    """Anneals from `heat` times the cost of delaying a typical job by its length. Yields the work of each stage."""
    a_move = 600.0 + 25.0 * len(annealer.carried)
    stages = max(int(moves * a_move / _A_STEP), 8)
    scale = heat * annealer.recreation.rate * annealer.recreation.duration
    for temperature in (scale * np.geomspace(1, TUNE[11] or 0.05, stages)).tolist():
        anneal(annealer, rng, temperature, int(moves / stages) + 1)
        yield 2e4 + a_move * moves / stages


def search(run: Run, shop: Workshop, reach: Reach, stream: int) -> Worker:
    """Cools the best plan again and again, for longer each time and from a temperature drawn by lot."""
    rng, generator = new_rng(run.limits.seed, stream), np.random.default_rng([run.limits.seed, stream])
    sweeps, strictness = 20.0, FIRST_STRICTNESS
    while True:
        assert run.plan is not None
        annealer = new_annealer(shop, reach, run.plan, strictness)
        heat, offered, since = (TUNE[10] or 0.5) * 10 ** generator.uniform(-0.5, 0.5), np.inf, 0.0
        for work in cooled(annealer, rng, heat, sweeps * len(shop.jobs)):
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
        sweeps = min((TUNE[12] or 1.5) * sweeps, TUNE[13] or 2_000)
