"""A memetic algorithm for a workshop that is small enough to anneal whole: cross two plans, and anneal the child."""

from functools import partial

import numpy as np

from dueline.model.columns import Floats, Ints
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
from dueline.solvers.workshop.arrays import Workshop, compute_mean_duration
from dueline.solvers.workshop.list_scheduling import build_plan_near, pack, sort_jobs
from dueline.solvers.workshop.population import Population
from dueline.solvers.workshop.reach import Reach, find_trees
from dueline.solvers.workshop.timing import read_delays

# A sweep is a move for each job. Heat is a temperature, as a share of a typical loss.
_FOUNDER_SWEEPS, _FOUNDER_HEAT = 35, 0.55
_CHILD_SWEEPS, _CHILD_HEAT = 12, 0.27
_PACKED_SHARE, _LONGEST_LEAD = 0.6, 30.0
_MOST_DRAWS, _SHAKEN_SHARE, _WIDEST_SHIFT = 30.0, 0.3, 15.0
_MOST_STRICTNESS = 1e5

Child = tuple[Ints, Ints, Floats]
"""A list of the jobs, and each one's machine and `not_before`."""


class _Breeder:
    def __init__(self, shop: Workshop, reach: Reach, generator: np.random.Generator) -> None:
        self.shop, self.reach, self.generator = shop, reach, generator
        self.last_step, self.duration = find_trees(shop, reach)[1], compute_mean_duration(shop)

    def _draw_lead(self) -> float:
        """How long before its time a job may fill a gap."""
        return float(self.duration * _LONGEST_LEAD ** self.generator.random())

    def _draw_starts(self, suggestions: Floats) -> Floats:
        """Each order's mean over a few of the later suggestions or over many, perhaps shifted by lot."""
        generator, (known, jobs) = self.generator, suggestions.shape
        draws = generator.integers(known // 3, known, (int(_MOST_DRAWS ** generator.random()), jobs))
        spread = _WIDEST_SHIFT * self.duration * generator.random() * (generator.random() < _SHAKEN_SHARE)
        starts: Floats = suggestions[draws[:, self.last_step], np.arange(jobs)].mean(axis=0)
        return starts + spread * generator.standard_normal(len(starts))[self.last_step]

    def make_founder(self, best: Plan, population: Population) -> Child:
        """Make a first member: near the starts that the bound's prices suggest, or else the best plan."""
        plan = best
        if population.suggestions and (population.members or population.champion):
            starts, work_weight = self._draw_starts(np.array(population.suggestions)), self.generator.random()
            plan = build_plan_near(self.shop, self.reach, starts, lead=2 * self._draw_lead(), work_weight=work_weight)
        return plan.order, plan.machine, read_delays(self.shop, plan)

    def _draw_mothers_share(self, mother: Plan, father: Plan) -> Floats:
        """In each job: a blend, as in path relinking; all up to some time; or all in every other order."""
        generator, jobs = self.generator, len(mother.order)
        kind = generator.random()
        if kind < 0.45:
            return np.full(jobs, generator.uniform(0.3, 0.7))
        if kind < 0.75:
            times = mother.start + father.start
            return np.where(times < times[generator.integers(jobs)], 1.0, 0.0)
        return np.where(generator.random(jobs)[self.last_step] < 0.5, 1.0, 0.0)

    def make_child(self, members: list[Plan]) -> Child:
        """Cross two members that are drawn by lot."""
        mother, father = (members[index] for index in self.generator.permutation(len(members))[:2])
        shop, share = self.shop, self._draw_mothers_share(mother, father)
        starts, ends = share * mother.start + (1 - share) * father.start, share * mother.end + (1 - share) * father.end
        order = sort_jobs(shop, self.reach, starts + ends)
        machine = np.where(share > 0.5, mother.machine, father.machine)
        if self.generator.random() < _PACKED_SHARE:
            order, machine = pack(shop, order, machine, starts - self._draw_lead())
        return order, machine, read_delays(shop, mother) * (share == 1) + read_delays(shop, father) * (share == 0)


def search(run: Run, shop: Workshop, reach: Reach, population: Population, stream: int) -> Worker:
    """Anneal one child after another, and offer each to the `population` that all threads share."""
    rng, generator = create_rng(run.limits.seed, stream), np.random.default_rng([run.limits.seed, stream])
    breeder, annealer, strictness = _Breeder(shop, reach, generator), create_annealer(shop, reach), STRICTNESS
    while True:
        assert run.plan is not None
        if population.is_founded:
            child, sweeps, heat = breeder.make_child(population.members), _CHILD_SWEEPS, _CHILD_HEAT
        else:
            child, sweeps, heat = breeder.make_founder(run.plan, population), _FOUNDER_SWEEPS, _FOUNDER_HEAT
        annealer = start_annealer(annealer, *child, strictness)
        hottest = heat * 2 ** generator.uniform(-1, 1) * estimate_loss(annealer, run.plan)
        if run.plan.overrun:
            # With no valid plan yet, the overrun itself must be annealed.
            hottest *= strictness * 30 ** -generator.random()
        for work in cool(annealer, rng, hottest, sweeps * 2.5 ** generator.uniform(-1, 1) * len(shop.jobs)):
            if run.is_closing():
                break
            yield Step(work)
        plan = time_best_plan(annealer)
        yield Step(5e5, plan, share=partial(population.admit, plan))
        strictness = min(4 * strictness, _MOST_STRICTNESS) if plan.overrun else max(strictness / 2, STRICTNESS)
        strictness = STRICTNESS / 4 if strictness == _MOST_STRICTNESS else strictness
