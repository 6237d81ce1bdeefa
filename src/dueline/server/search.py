"""A search in a thread of its own, which the page watches and may stop."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Literal

import dueline
from dueline.model.errors import InputError, collect_notices
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.solvers.core.limits import Progress

Purpose = Literal["plan", "change", "quote"]

_warming = threading.Event()


class Search:
    """`task` passes `report` on to the solver. Once it has set `problem`, `best` follows the plans that are found."""

    def __init__(self, purpose: Purpose, label: str, task: Callable[["Search"], None]) -> None:
        self.purpose, self.label = purpose, label
        self.problem: Problem | None = None
        self.best: Result | None = None
        self.failure: str | None = None
        self.is_stopped = self.is_dropped = self._has_interrupted = False
        self._stage: str | None = None
        self._began = time.monotonic()
        self._thread = threading.Thread(target=self._run, args=(task,), daemon=True)

    def start(self) -> None:
        self._thread.start()

    @property
    def is_running(self) -> bool:
        return self._thread.is_alive() and not self.is_dropped

    @property
    def is_compiling(self) -> bool:
        """A search that waits for the warm-up reports nothing at all."""
        return self._stage == "compiling" or (self._stage is None and _warming.is_set())

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    def report(self, progress: Progress) -> None:
        self._stage = progress.stage
        if self.problem is not None and progress.schedule is not None and progress.cost is not None:
            self.best = Result(
                problem=self.problem,
                status="feasible",
                cost=progress.cost,
                lower_bound=min(progress.lower_bound, progress.cost),
                due=progress.schedule.due if self.problem.due is None else self.problem.common_due,
                method="",
                runtime=progress.elapsed,
                schedule=progress.schedule,
            )
        # Only once: a solver that is told to stop still reports the plan that it ends with.
        if self.is_dropped or (self.is_stopped and not self._has_interrupted):
            self._has_interrupted = True
            raise KeyboardInterrupt

    def stop(self) -> None:
        """End it with the best so far. Compiling is worth finishing, so a search that waits for it is dropped."""
        self.is_stopped = True
        self.wait()

    def wait(self) -> None:
        while self.is_running:
            self.is_dropped = self.is_stopped and self.is_compiling
            self._thread.join(0.02)

    def _run(self, task: Callable[["Search"], None]) -> None:
        try:
            with collect_notices([]):
                task(self)
        except KeyboardInterrupt:
            pass
        except Exception as error:
            self.failure = reported(error)


def reported(error: Exception) -> str:
    """What to tell the planner. A fault of dueline's own is logged too."""
    if isinstance(error, InputError):
        return str(error)
    logging.getLogger(__name__).error("This is a fault in dueline.", exc_info=error)
    return f"That failed in dueline itself ({type(error).__name__}). The server's window says more. Your work is kept."


def warm_up() -> None:
    """Compile the workshop solver, which every change needs, and load all else that a change uses."""
    count = 100
    links = [[str(job)] if job % 2 else None for job in range(count)]
    problem = Problem(durations=[1 + job % 5 for job in range(count)], machines=2, due=count, after=links)
    _warming.set()
    try:
        with collect_notices([]):
            dueline.replan(problem, dueline.solve(problem, time_limit=0), time_limit=0.05)
    finally:
        _warming.clear()
