"""Why a job or order is late, in words. Each output brings its own way to write times."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from dueline.analysis.holdups import Holdup, Holdups, Queue
from dueline.analysis.orders import OrderBook
from dueline.analysis.timetable import LATE, Timetable
from dueline.model.columns import Ints
from dueline.model.text import pluralize

_MOST_NAMED, _MOST_QUEUES = 3, 3
_MOST_EXPLAINED, _MOST_WORK = 1000, 5_000_000


class TimeWords(Protocol):
    def span(self, length: float) -> str: ...

    def moment(self, time: float, *, ending: bool = False) -> str: ...


def late_jobs(plan: Timetable, book: OrderBook | None) -> Ints:
    """The late jobs, the latest first. Where there are orders, one step stands for each."""
    late = np.flatnonzero(plan.state == LATE) if book is None else book.deciding
    late = np.compress(plan.state[late] == LATE, late)
    return late[np.argsort(-plan.tardiness[late], kind="stable")]


def explained_jobs(plan: Timetable, book: OrderBook | None) -> Ints:
    """Each takes a look at all the jobs ahead of it, so a huge plan gets fewer. A date that was chosen needs none."""
    most = int(np.clip(_MOST_WORK // (len(plan.end) + 1), 10, _MOST_EXPLAINED))
    return late_jobs(plan, book)[: 0 if plan.problem.due is None else most]


class WhyLate:
    def __init__(self, holdups: Holdups, book: OrderBook | None, words: TimeWords) -> None:
        self._holdups, self._plan, self._book, self._words = holdups, holdups.plan, book, words

    def name(self, job: int) -> str:
        """Its order's, where there are orders."""
        return self._plan.problem.name[job] if self._book is None else self._book.names[self._book.of_job[job]]

    def sentences(self, job: int) -> list[str]:
        """The main cause first."""
        plan, holdups = self._plan, self._holdups
        if holdups.by_choice[job]:
            return ["It is late by choice: with work started sooner it would be on time, and no other job any later."]
        holdup = holdups.of(job)
        queues = [text for queue in holdup.queues[:_MOST_QUEUES] for text in self._queue(queue, holdup)]
        if rest := holdup.queues[_MOST_QUEUES:]:
            lost = self._words.span(sum(queue.lost for queue in rest))
            queues.append(f"It loses {lost} at {pluralize(len(rest), 'more machine')}.")
        overrun = holdup.release + holdup.work + holdup.waits - plan.due[job]
        own = [self._own(holdup, job)] if overrun > plan.noise or not queues else []
        found = own + queues if overrun >= plan.tardiness[job] / 2 else queues + own
        if (gain := plan.end[job] - holdups.sooner[job]) > plan.noise:
            found.append(f"With work started sooner it could end {self._words.span(gain)} earlier, though still late.")
        return found

    def _own(self, holdup: Holdup, job: int) -> str:
        words, due = self._words, self._plan.due[job]
        needs = f"{words.span(holdup.work)} of work"
        needs += f" and {words.span(holdup.waits)} of waits between steps" if holdup.waits > self._plan.noise else ""
        if holdup.release:
            step = "It" if holdup.steps == [job] and self._book is None else self._plan.problem.name[holdup.steps[0]]
            how = "is fixed to start at" if holdup.is_fixed else "is not released until"
            return f"{step} {how} {words.moment(holdup.release)}, too late for {needs}."
        if due <= 0:
            return f"It was due by the time the plan starts, and needs {needs}."
        return f"It needs {needs}, but is due {words.span(due)} after the plan starts."

    def _queue(self, queue: Queue, holdup: Holdup) -> list[str]:
        causes = sorted(self._causes(queue, holdup), key=lambda cause: -cause[0])
        return [text for length, text in causes if length > self._plan.noise]

    def _causes(self, queue: Queue, holdup: Holdup) -> Iterator[tuple[float, str]]:
        problem, span, moment = self._plan.problem, self._words.span, self._words.moment
        machine = problem.machine_names[queue.machine]
        if queue.jobs:
            names = list(dict.fromkeys(self._ahead(each, holdup.steps[-1]) for each in queue.jobs[::-1]))
            setups = f", and {span(queue.setups)} with setups" if queue.setups > self._plan.noise else ""
            yield queue.busy + queue.setups, f"{machine} is busy for {span(queue.busy)} with {_some(names)}{setups}."
        else:
            yield queue.setups, f"{machine} needs {span(queue.setups)} of setup."
        if queue.stops:
            closes, opens = max(queue.stops, key=lambda stop: stop[1] - stop[0])
            when = f"from {moment(closes, ending=closes > 0)} to {moment(opens)}"
            times = f"{len(set(queue.stops))} times, longest {when}" if len(set(queue.stops)) > 1 else when
            yield queue.closed, f"{machine} is closed {times}, which costs it {span(queue.closed)}."
        if queue.absent:
            yield (
                queue.absent,
                f"{machine} is not available until {moment(problem.machines[queue.machine].available_from)}.",
            )
        whole = any(problem.no_pause[step] and self._plan.machine[step] == queue.machine for step in holdup.steps)
        remark = ", and its work there may not pause" if whole else ""
        yield queue.idle, f"{machine} stands idle for {span(queue.idle)} while it waits{remark}."

    def _ahead(self, other: int, job: int) -> str:
        """Another order goes by its name, and a step of the same order by its own."""
        return self._plan.problem.name[other] if self.name(other) == self.name(job) else self.name(other)


def _some(names: list[str]) -> str:
    """Given the nearest first, names the last few in the order in which they run."""
    shown = names[:_MOST_NAMED][::-1]
    shown += [f"{len(names) - _MOST_NAMED:,} more"] if len(names) > _MOST_NAMED else []
    return shown[0] if len(shown) == 1 else f"{', '.join(shown[:-1])} and {shown[-1]}"
