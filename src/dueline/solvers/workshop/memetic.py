"""A memetic algorithm for a workshop that is small enough to anneal whole: cross two plans, and anneal the child."""

from functools import partial

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.random_numbers import new_rng
from dueline.solvers.core.run import Run, Step, Worker
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop.annealing import STRICTNESS, best_plan, cooled, new_annealer, started, typical_loss
from dueline.solvers.workshop.arrays import Workshop, mean_duration
from dueline.solvers.workshop.list_scheduling import listed_by, packed, plan_near
from dueline.solvers.workshop.population import Population
from dueline.solvers.workshop.reach import Reach, trees_of
from dueline.solvers.workshop.timing import delays_in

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
        self.last_step, self.duration = trees_of(shop, reach)[1], mean_duration(shop)

    def _lead(self) -> float:
        """How long before its time a job may fill a gap."""
        return float(self.duration * _LONGEST_LEAD ** self.generator.random())

    def _starts(self, suggestions: Floats) -> Floats:
        """Each order's mean over a few of the later suggestions or over many, perhaps shifted by lot."""
        generator, (known, jobs) = self.generator, suggestions.shape
        draws = generator.integers(known // 3, known, (int(_MOST_DRAWS ** generator.random()), jobs))
        spread = _WIDEST_SHIFT * self.duration * generator.random() * (generator.random() < _SHAKEN_SHARE)
        starts: Floats = suggestions[draws[:, self.last_step], np.arange(jobs)].mean(axis=0)
        return starts + spread * generator.standard_normal(len(starts))[self.last_step]

    def founder(self, best: Plan, population: Population) -> Child:
        plan = best
        if population.suggestions and (population.members or population.champion):
            starts, thrift = self._starts(np.array(population.suggestions)), self.generator.random()
            plan = plan_near(self.shop, self.reach, starts, lead=2 * self._lead(), thrift=thrift)
        return plan.order, plan.machine, delays_in(self.shop, plan)

    def _mothers_share(self, mother: Plan, father: Plan) -> Floats:
        """In each job: a blend, as in path relinking; all up to some time; or all in every other order."""
        generator, jobs = self.generator, len(mother.order)
        kind = generator.random()
        if kind < 0.45:
            return np.full(jobs, generator.uniform(0.3, 0.7))
        if kind < 0.75:
            times = mother.start + father.start
            return np.where(times < times[generator.integers(jobs)], 1.0, 0.0)
        return np.where(generator.random(jobs)[self.last_step] < 0.5, 1.0, 0.0)

    def child(self, members: list[Plan]) -> Child:
        mother, father = (members[index] for index in self.generator.permutation(len(members))[:2])
        shop, share = self.shop, self._mothers_share(mother, father)
        starts, ends = share * mother.start + (1 - share) * father.start, share * mother.end + (1 - share) * father.end
        order = listed_by(shop, self.reach, starts + ends)
        machine = np.where(share > 0.5, mother.machine, father.machine)
        if self.generator.random() < _PACKED_SHARE:
            order, machine = packed(shop, order, machine, starts - self._lead())
        return order, machine, delays_in(shop, mother) * (share == 1) + delays_in(shop, father) * (share == 0)


def search(run: Run, shop: Workshop, reach: Reach, population: Population, stream: int) -> Worker:
    rng, generator = new_rng(run.limits.seed, stream), np.random.default_rng([run.limits.seed, stream])
    breeder, annealer, strictness = _Breeder(shop, reach, generator), new_annealer(shop, reach), STRICTNESS
    while True:
        assert run.plan is not None
        if population.is_founded:
            child, sweeps, heat = breeder.child(population.members), _CHILD_SWEEPS, _CHILD_HEAT
        else:
            child, sweeps, heat = breeder.founder(run.plan, population), _FOUNDER_SWEEPS, _FOUNDER_HEAT
        annealer = started(annealer, *child, strictness)
        hottest = heat * 2 ** generator.uniform(-1, 1) * typical_loss(annealer, run.plan)
        if run.plan.overrun:
            # With no valid plan yet, the overrun itself must be annealed.
            hottest *= strictness * 30 ** -generator.random()
        for work in cooled(annealer, rng, hottest, sweeps * 2.5 ** generator.uniform(-1, 1) * len(shop.jobs)):
            if run.is_closing():
                break
            yield Step(work)
        plan = best_plan(annealer)
        yield Step(5e5, plan, share=partial(population.admit, plan))
        strictness = min(4 * strictness, _MOST_STRICTNESS) if plan.overrun else max(strictness / 2, STRICTNESS)
        strictness = STRICTNESS / 4 if strictness == _MOST_STRICTNESS else strictness
