"""One time limit, shared among the solves of a quote for an order."""

import time
from collections.abc import Callable

from dueline.model.errors import DuelineWarning, collected_in
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.solvers.core.limits import Limits, Progress
from dueline.solvers.entry import solve


class Budget:
    """`standing` gives the best date so far and a bound on it, which is what progress reports."""

    def __init__(self, limits: Limits, standing: Callable[[], tuple[float | None, float]]) -> None:
        self._limits, self._standing, self._began = limits, standing, time.perf_counter()
        self.interrupted = self._compiled = False

    @property
    def spent(self) -> float:
        return time.perf_counter() - self._began

    @property
    def left(self) -> float:
        return 0.0 if self.interrupted else max(self._limits.seconds - self.spent, 0.0)

    def solve(
        self, problem: Problem, share: float, start: Schedule | None, notices: list[DuelineWarning] | None = None
    ) -> Result:
        """With `share` of the time that is left. Its notices speak of a problem that the user never gave."""
        limits, began, self._compiled = self._limits, time.perf_counter(), False
        with collected_in([] if notices is None else notices):
            result = solve(
                problem,
                time_limit=share * self.left,
                seed=limits.seed,
                threads=limits.threads,
                start_from=start,
                on_progress=self._heard,
            )
        if self._compiled:
            self._began += time.perf_counter() - began - result.runtime
        self.interrupted |= result.interrupted
        return result

    def _heard(self, progress: Progress) -> None:
        if progress.stage == "compiling":
            self._compiled = True
        if self._limits.on_progress:
            self._limits.on_progress(Progress(progress.stage, *self._standing(), self.spent))
