"""Prices, prunes, searches and splits one graph until nothing in it can beat the best plan."""

import math
from collections import deque
from collections.abc import Callable, Generator

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.run import Step, Worker
from dueline.solvers.time_graph.ascent import Ascent, bound_rounding
from dueline.solvers.time_graph.beam import create_beam, search_beam
from dueline.solvers.time_graph.building import MOST_ARCS, MOST_NODES
from dueline.solvers.time_graph.cutoff import Cutoff
from dueline.solvers.time_graph.discretisation import Grids, find_least_durations
from dueline.solvers.time_graph.graph import Graph, create_graph, price, prune, split, trim

_MOST_MACHINES_FOR_BEAM = 16
_MOST_STATES = 12_000_000
_FIRST_WIDTH, _MOST_WIDTH = 16, 1 << 18
_SPLITS_AT_A_TIME = 3
_CALL, _LONG_SEARCH = 0.05 * MILLISECOND, 25 * MILLISECOND


class Narrowing:
    """One graph of jobs, with its best prices and its bound, as it is cut down towards a proof."""

    def __init__(self, cutoff: Cutoff, grids: Grids, graph: Graph, prices: Floats) -> None:
        self.cutoff, self.grids, self.graph, self.prices = cutoff, grids, graph, prices
        self.copies = np.array([grid.copies for grid in grids])
        self.exhausted = False  # whether the graph is known to hold no better plan
        self.bound, self._runs = -math.inf, np.empty(len(prices))
        self.width, self._beam_credit, self._steers, self._excess = _FIRST_WIDTH, 0.0, True, np.empty(0)
        self.recent: deque[Ints] = deque(maxlen=30)  # the jobs, groups and times on the last shortest paths

    def split_and_search(self) -> Worker:
        """On one machine, alternate beam searches with splitting the graph on jobs that paths miss or repeat."""
        while not self.exhausted:
            while self._beam_credit > 0 and self.can_search():
                self._beam_credit -= 2 * (yield from self.search())
            wrong, arcs = np.flatnonzero(self._runs != 1), len(self.graph.heads)
            for job in wrong[np.argsort(self._count_nodes()[wrong], kind="stable")[:_SPLITS_AT_A_TIME]].tolist():
                if self.exhausted or 2 * len(self.graph.heads) > MOST_ARCS or 2 * len(self.graph.nodes) > MOST_NODES:
                    return
                self._split(job)
                yield from self._prune()
                if len(self.graph.heads) > 2 * arcs + 100_000:
                    break
            yield from self.reprice(stride=0.3, finest=0.1, patience=2)

    def widen_beam(self, until: Callable[[], bool] = lambda: False) -> Worker:
        """On several machines, take turns between ever wider beam searches and better prices."""
        patience, gains = 6, True
        while not self.exhausted and (gains or self.can_search()) and not until():
            self._beam_credit = max(self._beam_credit, 1.0)
            while self._beam_credit > 0 and self.can_search() and not until():
                work = yield from self.search()
                self._beam_credit -= work
                if work > _LONG_SEARCH:
                    yield Step(0.0, rest=work)  # the search may well need this thread more
            if gains:
                before = self.bound
                yield from self.reprice(stride=0.2, finest=0.002, patience=patience)
                patience, gains = 2 * patience, self.bound - before > 0.02 * (self.cutoff.goal - before)
            else:
                yield from self._prune()

    def _count_nodes(self) -> Ints:
        jobs = self.graph.nodes["job"]
        return np.bincount(jobs[jobs >= 0], minlength=len(self.prices))

    def _measure_gap(self) -> float:
        return self.cutoff.goal - self.bound + bound_rounding(self.prices)

    def _judge_bound(self, value: float) -> float:
        self.exhausted = self.exhausted or value > self.cutoff.goal
        return self.cutoff.limit_bound(math.inf if self.exhausted else value)

    def _price(self, prices: Floats) -> tuple[float, Step]:
        graph, path, plan = self.graph, np.full(2 * len(prices), -1), None
        value = float(prices.sum()) + price(graph, prices, self.copies, self._runs, path)
        path = path[path >= 0]
        nodes = graph.nodes[path]
        self.recent.append(np.array([nodes["job"], graph.sources.searchsorted(path, "right") - 1, nodes["time"]]))
        if self.copies.sum() == 1 and value < math.inf and (self._runs == 1).all():
            plan = self.cutoff.take_plan(nodes["job"].astype(np.int64), np.zeros_like(path), value)
            self.exhausted = True
        value -= bound_rounding(prices)
        return value, Step(_CALL + 0.7 * len(graph.heads) + 8 * len(graph.nodes), plan, self._judge_bound(value))

    def reprice(self, *, stride: float, finest: float, patience: int) -> Worker:
        """Improve the prices by one `Ascent`, and prune the graph as the bound rises."""
        ascent = Ascent(self.prices, find_least_durations(self.grids), stride=stride, finest=finest, patience=patience)
        pruned_at = math.inf
        while not (self.exhausted or ascent.settled):
            value, step = self._price(ascent.prices)
            self._beam_credit += step.work
            yield step
            if not self.exhausted:
                ascent.learn(value, self._runs, min(self.cutoff.cost, self.cutoff.ceiling))
                if ascent.settled or self.cutoff.goal - ascent.best < 0.85 * pruned_at:
                    self.prices, pruned_at = ascent.best_prices, self.cutoff.goal - ascent.best
                    yield from self._prune()

    def _prune(self) -> Worker:
        """Leave the graph priced at the best prices, as a beam search needs it."""
        if self.exhausted:
            return
        self.bound, step = self._price(self.prices)
        if not self.exhausted:
            count = len(self.graph.nodes)
            self._excess = np.empty(count)
            left = prune(self.graph, self.prices, self._measure_gap(), self._excess, np.empty(count, np.int32))
            self.graph = trim(self.graph, left)
            self.exhausted = not self._count_nodes().all()
        yield Step(5 * step.work, step.plan, self._judge_bound(self.bound))

    def _split(self, job: int) -> None:
        graph, own = self.graph, np.flatnonzero(self.graph.nodes["job"] == job)
        out = create_graph(2 * len(graph.nodes), 2 * len(graph.heads) + 1, 1)
        self.graph = trim(out, split(graph, job, own[0], own[-1], np.empty(len(out.nodes), np.int32), out))

    def can_search(self) -> bool:
        """Tell whether another beam search is needed, and would fit in memory."""
        fits = self.width <= _MOST_WIDTH and self.width * len(self.prices) <= _MOST_STATES
        return bool(fits and not self.exhausted and self.copies.sum() <= _MOST_MACHINES_FOR_BEAM)

    def search(self) -> Generator[Step, None, float]:
        """Run one beam search, and widen the next. Return the work done."""
        excess = self._excess if self._steers else None
        beam = create_beam(self.grids, self.graph, self.prices, max(self._measure_gap(), 0.0), excess, self.width)
        found = yield from search_beam(beam, self.graph, self.copies, self.width)
        plan = None
        if len(found.jobs):
            cost = self.bound + bound_rounding(self.prices) + found.excess
            plan = self.cutoff.take_plan(found.jobs, found.machines, cost)
        self.width *= 2 if self.width > 500 else 4
        # Wide beams on several machines take turns between finding plans and raising the bound.
        self._steers = self.width < 4_000 or self.copies.sum() == 1 or not self._steers
        self.exhausted = found.least_excess >= found.excess
        yield Step(0.0, plan, self._judge_bound(self.bound + found.least_excess))
        return found.work
