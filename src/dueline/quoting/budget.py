"""One time limit, shared among the solves of a quote for an order."""

import time
from collections.abc import Callable
from dataclasses import replace

from dueline.model.errors import DuelineWarning, PlanWarning, collect_notices, give_notice
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.solvers.choice import solve_by_best_method
from dueline.solvers.core.limits import Limits, Progress
from dueline.solvers.entry import solve


class QuoteBudget:
    """Runs the solves of one quote within its time limit.

    Args:
        limits: Those of the whole quote.
        get_date_and_bound: Gives the best date so far and a bound on it, which is what progress reports.
    """

    def __init__(self, limits: Limits, get_date_and_bound: Callable[[], tuple[float | None, float]]) -> None:
        self._limits, self._get_date_and_bound, self._began = limits, get_date_and_bound, time.perf_counter()
        self.interrupted = self._compiled = False
        self.time_step: float | None = None

    @property
    def spent(self) -> float:
        """The seconds that have been used, without compiling."""
        return time.perf_counter() - self._began

    @property
    def left(self) -> float:
        """The seconds that are left; none after Ctrl-C."""
        return 0.0 if self.interrupted else max(self._limits.seconds - self.spent, 0.0)

    def solve(self, problem: Problem, share: float, start: Schedule | None) -> Result:
        """Solve in `share` of the time that is left. Notices are dropped: the user never gave this problem."""
        limits = replace(
            self._limits, seconds=share * self.left, on_progress=self._report_progress, may_compile=not self.interrupted
        )
        with collect_notices([]):
            return self._charge(lambda: solve_by_best_method(problem, limits, start, time.perf_counter()))

    def solve_near(self, problem: Problem, share: float, in_force: Schedule | None) -> Result:
        """Solve, and of equally good plans take one near to that in force. Notes on the input are passed on."""
        notices: list[DuelineWarning] = []
        seconds, seed, threads = share * self.left, self._limits.seed, self._limits.threads
        with collect_notices(notices):
            result = self._charge(
                lambda: solve(
                    problem,
                    time_limit=seconds,
                    seed=seed,
                    threads=threads,
                    start_from=in_force,
                    on_progress=self._report_progress,
                )
            )
        for notice in notices:
            if not isinstance(notice, PlanWarning):
                give_notice(notice)
        return result

    def _charge(self, run: Callable[[], Result]) -> Result:
        """Compiling is not charged to the quote."""
        began, self._compiled = time.perf_counter(), False
        result = run()
        if self._compiled:
            self._began += time.perf_counter() - began - result.runtime
        self.interrupted |= result.interrupted
        self.time_step = result.time_step or self.time_step
        return result

    def _report_progress(self, progress: Progress) -> None:
        if progress.stage == "compiling":
            self._compiled = True
        if self._limits.on_progress:
            self._limits.on_progress(Progress(progress.stage, *self._get_date_and_bound(), self.spent))
