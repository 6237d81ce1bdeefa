"""Takes turns between a workshop's bounds and proofs, on the thread that the run lends to them."""

import itertools
import math
from collections.abc import Callable, Generator

from dueline.model.columns import Floats
from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.run import Run, Step, Worker
from dueline.solvers.workshop.arrays import Workshop, has_limit
from dueline.solvers.workshop.exact.conflicts import fewest_to_blame, local_conflicts
from dueline.solvers.workshop.exact.proof import prove, suits_cp_sat
from dueline.solvers.workshop.lagrangian import lagrangian_bounds
from dueline.solvers.workshop.reach import Reach

_FIRST_TRY = 400 * MILLISECOND
_MOST_JOBS_PROVEN_AT_ONCE = 12


class Proofs:
    """`limit` is the least cost that plans can come near to, once the exact method has found it."""

    def __init__(self, run: Run, shop: Workshop, reach: Reach, suggest: Callable[[Floats], None]) -> None:
        self.run, self.shop, self.reach, self.suggest = run, shop, reach, suggest
        self.limit: float | None = None

    def steps(self, *, relaxation: bool, exact: bool, exact_first: bool) -> Worker:
        run, exhausted = self.run, not (exact_first or (exact and suits_cp_sat(self.shop)))
        if exact_first:
            if relaxation and len(self.shop.jobs) > _MOST_JOBS_PROVEN_AT_ONCE:
                yield from lagrangian_bounds(run, self.shop, self.reach, self.suggest, turns=50)
            yield Step(0.0, rest=len(self.shop.jobs) * MILLISECOND)  # a good plan to beat shortens the proof
            exhausted = yield from self._exactly(_FIRST_TRY)
        yield from self._conflicts()
        if relaxation:
            yield from lagrangian_bounds(run, self.shop, self.reach, self.suggest)
        for turn in itertools.count():
            if exhausted and run.cost < math.inf:
                return
            # The searches stand still while the exact method runs, so it waits for them to have had their share.
            work = _FIRST_TRY * 2.5**turn
            yield Step(0.0, rest=work * (0.2 if exact_first or run.cost == math.inf else 4))
            yield from self._conflicts()
            exhausted = exhausted or (yield from self._exactly(work))

    def _conflicts(self) -> Worker:
        if self.run.cost == math.inf and has_limit(self.shop).any():
            yield from local_conflicts(self.run, self.shop, self.reach)

    def _exactly(self, work: float) -> Generator[Step, None, bool]:
        """If no plan reaches the limit, there is no best plan, and the best in whole steps of time is sought."""
        run, shop = self.run, self.shop
        if self.limit is None:
            step, exhausted = prove(run, shop, self.reach, work)
            yield step._replace(conflict=fewest_to_blame(run, shop) if step.bound == math.inf else None)
            if not exhausted or not suits_cp_sat(shop) or shop.calendars.sliver > 1:
                return exhausted
            self.limit = step.bound
        step, exhausted = prove(run, shop, self.reach, work, sliver=1.0)
        yield step
        return exhausted
