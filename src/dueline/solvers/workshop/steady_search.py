"""Anneals towards few moves within a limit on cost: from the earlier plan upwards, and from the best plan down."""

import itertools
import time
from collections.abc import Iterator

import numpy as np

from dueline.model.moves import Matches, mark_moved
from dueline.model.problem import Problem
from dueline.model.schedule import Schedule, number_positions
from dueline.solvers import outcome
from dueline.solvers.core.limits import MILLISECOND, Limits
from dueline.solvers.core.random_numbers import create_rng
from dueline.solvers.core.run import ITERATION, Run
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop import list_scheduling
from dueline.solvers.workshop.annealing import BEST, STRICTNESS, anneal, cool, create_annealer, start_annealer
from dueline.solvers.workshop.list_scheduling import sort_jobs
from dueline.solvers.workshop.min_cost_flow import create_network
from dueline.solvers.workshop.passes import ListSchedule
from dueline.solvers.workshop.reach import compute_reach
from dueline.solvers.workshop.steadiness import Steadiness, build_steadiness
from dueline.solvers.workshop.steady_windows import SteadyWindows
from dueline.solvers.workshop.timing import AS_GIVEN, find_room, read_delays, retime, tidy_plan, time_table
from dueline.solvers.workshop.translation import build_schedule, build_workshop
from dueline.solvers.workshop.warm_start import carry_over
from dueline.solvers.workshop.windows import is_long

_MOST_WORK = 1500 * MILLISECOND


class SteadySearch:
    """`best` is a plan within the limits. Where the due date is free, it keeps the one that this plan chose."""

    def __init__(self, problem: Problem, best: Schedule, earlier: Schedule, known: Matches, limits: Limits) -> None:
        self.problem = problem if problem.due is not None else problem.replace(due=best.due)
        self.shop, units, _ = build_workshop(self.problem)
        began = time.perf_counter()
        self.run = Run(units, limits, began, problem.job_count)
        outcome.prepare(self.run, (retime, find_room, anneal, *list_scheduling.KERNELS))
        self.compiling, self.known, self.reach = self.run.began - began, known, compute_reach(self.shop)
        start, end = (times / float(units.time) for times in (best.start, best.end))
        start, end = (np.rint(start), np.rint(end)) if units.whole_times else (start, end)
        order = sort_jobs(self.shop, self.reach, start + end, best.position)
        self._best = Plan(order, best.machine, start, end, 0.0, 0.0)
        self._unmoved = carry_over(self.shop, units, self.reach, earlier, known)

    def _build_steadiness(self, most_cost: float, most_late: int) -> Steadiness:
        known, jobs = self.known, np.arange(self.problem.job_count)
        home = np.where(self.shop.durations[jobs, known.machine] < np.inf, known.machine, -1)
        rank = np.zeros(len(jobs), np.int64)
        rank[known.order] = np.arange(len(known.order))
        assert self.problem.due is not None
        steadiness = build_steadiness(
            home, rank, (~np.isnan(self.problem.due)).astype(np.int64), len(self.shop.machines)
        )
        return steadiness._replace(most_cost=most_cost / self.run.units.to_cost(1.0), most_late=most_late)

    def generate_plans(self, most_cost: float, most_late: int, barren_rounds: int) -> Iterator[Schedule]:
        """Yield candidates for the caller to judge, until that many rounds have gained nothing."""
        steadiness = self._build_steadiness(most_cost, most_late)
        work = min(_MOST_WORK, self.run.limits.max_iterations * ITERATION)
        if not self._unmoved.overrun:
            yield self._build_schedule(self._unmoved)
        if is_long(self.shop):
            plans = SteadyWindows(self.run, self.shop, steadiness, work).generate_plans(
                self._unmoved, self._best, self._count_moves, barren_rounds
            )
        else:
            plans = self._anneal_whole(steadiness, work, barren_rounds)
        yield from map(self._build_schedule, plans)

    def _anneal_whole(self, steadiness: Steadiness, work_left: float, barren_rounds: int) -> Iterator[Plan]:
        run, shop = self.run, self.shop
        rng, generator = create_rng(run.limits.seed, 0), np.random.default_rng(run.limits.seed)
        leader, least, gained_at, nearest = self._best, np.inf, 0, self._unmoved
        sweeps, idle = 15.0, create_annealer(shop, self.reach)
        for turn in itertools.count():
            if work_left <= 0 or run.is_closing() or turn - gained_at > barren_rounds:
                return
            # Every third round allows no move at all, and only places the new jobs.
            is_strict = turn % 3 == 0 or least < 1
            start = nearest if turn % 3 < 2 and least >= 1 else leader
            annealer = start_annealer(idle, start.order, start.machine, read_delays(shop, start), 5 * STRICTNESS)
            typical = annealer.reinsertion.rate * annealer.reinsertion.duration
            price = min(typical, max(steadiness.most_cost / 20, typical / 50)) * 10 ** generator.uniform(-0.7, 0.7)
            annealer = annealer._replace(steadiness=steadiness._replace(price=price * (1e4 if is_strict else 1)))
            for work in cool(annealer, rng, 0.4 * price, sweeps * max(len(shop.jobs), 30)):
                work_left -= work
                if work_left <= 0 or run.is_closing():
                    break
            if is_strict and start is nearest:
                nearest = self._time_table(annealer.current)
            if annealer.costs[BEST] < least:
                leader, least, gained_at = self._time_table(annealer.best), annealer.costs[BEST], turn
                if not leader.overrun:
                    yield leader
            sweeps *= 1.2

    def _count_moves(self, plan: Plan) -> int:
        by_machine = plan.order[np.argsort(plan.machine[plan.order], kind="stable")]
        return int(mark_moved(self.known, plan.machine, number_positions(by_machine, plan.machine)).sum())

    def _time_table(self, table: ListSchedule) -> Plan:
        return time_table(self.shop, table, create_network(self.shop), AS_GIVEN)

    def _build_schedule(self, plan: Plan) -> Schedule:
        return build_schedule(self.problem, self.run.units, tidy_plan(self.shop, plan))
