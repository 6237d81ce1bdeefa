"""A search in a thread of its own, which a front end can watch and stop."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Literal

import dueline
from dueline.app.planning import replan
from dueline.model.errors import InputError, collect_notices
from dueline.model.notices import Notice
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.solvers.core.limits import Progress

Purpose = Literal["plan", "change", "quote"]

_warming = threading.Event()


class Search:
    """One run of a `task`, which is given this object and passes `report` on to the solver. It starts at once.

    Attributes:
        purpose: Whether it makes a plan, plans a change or finds a date.
        label: What to show while it runs.
        problem: What is being planned. The task sets it if the plans that are found on the way can be shown.
        best: The best of those plans so far.
        failure: Why the task failed, if it did.
        is_stopped: Whether it was told to end with the best so far.
        is_dropped: Whether its result is no longer wanted.
    """

    def __init__(self, purpose: Purpose, label: str, task: Callable[["Search"], None]) -> None:
        self.purpose, self.label = purpose, label
        self.problem: Problem | None = None
        self.best: Result | None = None
        self.failure: Notice | None = None
        self.is_stopped = self.is_dropped = self._has_interrupted = False
        self._stage: str | None = None
        self._began = time.monotonic()
        self._thread = threading.Thread(target=self._run, args=(task,), daemon=True)
        self._thread.start()

    @property
    def is_running(self) -> bool:
        """Whether a result is still to come."""
        return self._thread.is_alive() and not self.is_dropped

    @property
    def is_compiling(self) -> bool:
        """Whether it waits for the solver to compile. While it waits for the warm-up, it reports no stage."""
        return self._stage == "compiling" or (self._stage is None and _warming.is_set())

    @property
    def elapsed(self) -> float:
        """The seconds since it began."""
        return time.monotonic() - self._began

    def report(self, progress: Progress) -> None:
        """Take the solver's progress, and interrupt the solver if the search was stopped."""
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
        """Wait until the task has ended, or is dropped."""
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
            self.failure = describe_failure(error)


def describe_failure(error: Exception) -> Notice:
    """Say what to tell the user of an error. A fault of dueline's own is logged too."""
    if isinstance(error, InputError):
        return error.notice
    logging.getLogger(__name__).error("This is a fault in dueline.", exc_info=error)
    text = f"That failed in dueline itself ({type(error).__name__}). The server's window says more. Your work is kept."
    return Notice("internal-error", "error", (text,))


def warm_up() -> None:
    """Compile the workshop solver, which every change needs, and load all else that a change uses."""
    count = 100
    links = [[str(job)] if job % 2 else None for job in range(count)]
    problem = Problem(durations=[1 + job % 5 for job in range(count)], machines=2, due=count, after=links)
    _warming.set()
    try:
        with collect_notices([]):
            replan(problem, dueline.solve(problem, time_limit=0), time_limit=0.05)
    finally:
        _warming.clear()
