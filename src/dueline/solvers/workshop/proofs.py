"""Takes turns between a workshop's bounds and proofs, on the thread that the run lends to them."""

import itertools
import math
from collections.abc import Callable, Generator

from dueline.model.columns import Floats
from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.run import Run, Step, Worker
from dueline.solvers.workshop.arrays import Workshop, has_limit
from dueline.solvers.workshop.exact.conflicts import find_local_conflicts, reduce_conflict
from dueline.solvers.workshop.exact.proof import is_for_cp_sat, prove
from dueline.solvers.workshop.lagrangian import raise_lagrangian_bound
from dueline.solvers.workshop.reach import Reach

_FIRST_TRY = 400 * MILLISECOND
_MOST_JOBS_PROVEN_AT_ONCE = 12


class Proofs:
    """`limit` is the least cost that plans can come near to, once the exact method has found it."""

    def __init__(self, run: Run, shop: Workshop, reach: Reach, suggest: Callable[[Floats], None]) -> None:
        self.run, self.shop, self.reach, self.suggest = run, shop, reach, suggest
        self.limit: float | None = None

    def take_turns(self, *, relaxation: bool, exact: bool, exact_first: bool) -> Worker:
        """Yield the steps of the relaxation, the exact method and the search for conflicts, as `Methods` allows."""
        run, exhausted = self.run, not (exact_first or (exact and is_for_cp_sat(self.shop)))
        if exact_first:
            if relaxation and len(self.shop.jobs) > _MOST_JOBS_PROVEN_AT_ONCE:
                yield from raise_lagrangian_bound(run, self.shop, self.reach, self.suggest, turns=50)
            yield Step(0.0, rest=len(self.shop.jobs) * MILLISECOND)  # a good plan to beat shortens the proof
            exhausted = yield from self._solve_exactly(_FIRST_TRY)
        yield from self._seek_conflicts()
        if relaxation:
            yield from raise_lagrangian_bound(run, self.shop, self.reach, self.suggest)
        for turn in itertools.count():
            if exhausted and run.cost < math.inf:
                return
            # The searches stand still while the exact method runs, so it waits for them to have had their share.
            work = _FIRST_TRY * 2.5**turn
            yield Step(0.0, rest=work * (0.2 if exact_first or run.cost == math.inf else 4))
            yield from self._seek_conflicts()
            exhausted = exhausted or (yield from self._solve_exactly(work))

    def _seek_conflicts(self) -> Worker:
        if self.run.cost == math.inf and has_limit(self.shop).any():
            yield from find_local_conflicts(self.run, self.shop, self.reach)

    def _solve_exactly(self, work: float) -> Generator[Step, None, bool]:
        """If no plan reaches the limit, there is no best plan, and the best in whole steps of time is sought."""
        run, shop = self.run, self.shop
        if self.limit is None:
            step, exhausted = prove(run, shop, self.reach, work)
            yield step._replace(conflict=reduce_conflict(run, shop) if step.bound == math.inf else None)
            if not exhausted or not is_for_cp_sat(shop) or shop.calendars.sliver > 1:
                return exhausted
            self.limit = step.bound
        step, exhausted = prove(run, shop, self.reach, work, sliver=1.0)
        yield step
        return exhausted
