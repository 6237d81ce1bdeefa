"""Why a job or order is late, in words. Each output brings its own way to write times."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from dueline.analysis.delays import DelayAnalysis, JobDelay, MachineDelay
from dueline.analysis.orders import OrderBook
from dueline.analysis.timetable import LATE, Timetable
from dueline.model.columns import Ints
from dueline.model.problem import Problem
from dueline.model.text import format_number, pluralize

_MOST_NAMED, _MOST_QUEUES = 3, 3
_MOST_EXPLAINED, _MOST_WORK = 1000, 5_000_000


class TimeWriter(Protocol):
    """How one kind of output writes times."""

    def format_span(self, length: float) -> str:
        """Format a length of time."""

    def format_moment(self, time: float, *, ending: bool = False) -> str:
        """Format a moment. With `ending`, a time between two shifts ends the first."""


@dataclass(frozen=True)
class PlainTimes:
    """Times for a sheet or a warning: lengths in the plan's unit, and dates in ISO order."""

    problem: Problem

    def format_span(self, length: float) -> str:
        """Format a length of time."""
        return f"{format_number(float(f'{length:.6g}'))} {self.problem.unit or ''}".rstrip()

    def format_moment(self, time: float, *, ending: bool = False) -> str:
        """Format a time of the plan."""
        clock = self.problem.clock
        return self.format_span(time) if clock is None else f"{clock.moment(time, ending=ending):%Y-%m-%d %H:%M}"


def find_late_jobs(plan: Timetable, book: OrderBook | None) -> Ints:
    """Find the late jobs, the latest first. Where there are orders, one step stands for each."""
    late = np.flatnonzero(plan.state == LATE) if book is None else book.deciding
    late = np.compress(plan.state[late] == LATE, late)
    return late[np.argsort(-plan.tardiness[late], kind="stable")]


def select_jobs_to_explain(plan: Timetable, book: OrderBook | None) -> Ints:
    """Select the late jobs whose causes are given.

    Explaining a job means looking at all the jobs ahead of it, so a huge plan gets fewer. A plan that chose its own
    due date gets none.
    """
    most = int(np.clip(_MOST_WORK // (len(plan.end) + 1), 10, _MOST_EXPLAINED))
    return find_late_jobs(plan, book)[: 0 if plan.problem.due is None else most]


class LatenessExplainer:
    """Puts the causes of a job's lateness into sentences."""

    def __init__(self, delays: DelayAnalysis, book: OrderBook | None, words: TimeWriter) -> None:
        self._holdups, self._plan, self._book, self._words = delays, delays.plan, book, words

    def get_name(self, job: int) -> str:
        """Return a job's name, or its order's where there are orders."""
        return self._plan.problem.name[job] if self._book is None else self._book.names[self._book.of_job[job]]

    def explain(self, job: int) -> list[str]:
        """Give a sentence for each cause, the main one first."""
        plan, delays = self._plan, self._holdups
        if delays.by_choice[job]:
            return ["It is late by choice: with work started sooner it would be on time, and no other job any later."]
        delay = delays.trace(job)
        queues = [text for queue in delay.queues[:_MOST_QUEUES] for text in self._describe_queue(queue, delay)]
        if rest := delay.queues[_MOST_QUEUES:]:
            lost = self._words.format_span(sum(queue.lost for queue in rest))
            queues.append(f"It loses {lost} at {pluralize(len(rest), 'more machine')}.")
        held_up = delay.waits - delays.measure_own_waits(delay) if queues else 0.0
        if held_up > plan.noise:
            queues.append(f"After that, {self._words.format_span(held_up)} more of its waits fall in working hours.")
            delay = replace(delay, waits=delay.waits - held_up)
        overrun = delay.release + delay.work + delay.waits - plan.due[job]
        own = [self._describe_own_work(delay, job)] if overrun > plan.noise or not queues else []
        found = own + queues if overrun >= plan.tardiness[job] / 2 else queues + own
        if (gain := plan.end[job] - delays.sooner[job]) > plan.noise:
            sooner = self._words.format_span(gain)
            found.append(f"With work started sooner it could end {sooner} earlier, though still late.")
        return found

    def _describe_own_work(self, delay: JobDelay, job: int) -> str:
        words, due, noise = self._words, self._plan.due[job], self._plan.noise
        waits = f" and {words.format_span(delay.waits)} of waits between steps" if delay.waits > noise else ""
        needs = f"{words.format_span(delay.work)} of work{waits}"
        if delay.release:
            step = "It" if delay.steps == [job] and self._book is None else self._plan.problem.name[delay.steps[0]]
            how = "is fixed to start at" if delay.is_fixed else "is not released until"
            return f"{step} {how} {words.format_moment(delay.release)}, too late for {needs}."
        if due <= 0:
            return f"It was due by the time the plan starts, and needs {needs}."
        return f"It needs {needs}, but is due {words.format_span(due)} after the plan starts."

    def _describe_queue(self, queue: MachineDelay, delay: JobDelay) -> list[str]:
        causes = sorted(self._list_causes(queue, delay), key=lambda cause: -cause[0])
        return [text for length, text in causes if length > self._plan.noise]

    def _list_causes(self, queue: MachineDelay, delay: JobDelay) -> Iterator[tuple[float, str]]:
        problem, span, moment = self._plan.problem, self._words.format_span, self._words.format_moment
        machine = problem.machine_names[queue.machine]
        if queue.jobs:
            names = list(dict.fromkeys(self._name_job_ahead(each, delay.steps[-1]) for each in queue.jobs[::-1]))
            setups = f", and {span(queue.setups)} with setups" if queue.setups > self._plan.noise else ""
            text = f"{machine} is busy for {span(queue.busy)} with {_join_names(names)}{setups}."
            yield queue.busy + queue.setups, text
        else:
            yield queue.setups, f"{machine} needs {span(queue.setups)} of setup."
        if queue.stops:
            closes, opens = max(queue.stops, key=lambda stop: stop[1] - stop[0])
            when = f"from {moment(closes, ending=closes > 0)} to {moment(opens)}"
            times = f"{len(set(queue.stops))} times, longest {when}" if len(set(queue.stops)) > 1 else when
            yield queue.closed, f"{machine} is closed {times}, which costs it {span(queue.closed)}."
        if queue.absent:
            available = moment(problem.machines[queue.machine].available_from)
            yield queue.absent, f"{machine} is not available until {available}."
        whole = any(problem.no_pause[step] and self._plan.machine[step] == queue.machine for step in delay.steps)
        remark = ", and its work there may not pause" if whole else ""
        yield queue.idle, f"{machine} stands idle for {span(queue.idle)} while it waits{remark}."

    def _name_job_ahead(self, other: int, job: int) -> str:
        """Another order goes by its name, and a step of the same order by its own."""
        return self._plan.problem.name[other] if self.get_name(other) == self.get_name(job) else self.get_name(other)


def _join_names(names: list[str]) -> str:
    """Given the nearest first, names the last few in the order in which they run."""
    shown = names[:_MOST_NAMED][::-1]
    shown += [f"{len(names) - _MOST_NAMED:,} more"] if len(names) > _MOST_NAMED else []
    return shown[0] if len(shown) == 1 else f"{', '.join(shown[:-1])} and {shown[-1]}"
