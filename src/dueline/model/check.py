"""Recomputes any plan's cost and names each rule that it breaks."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dueline.model.calendars import Calendar, calendars, shop_breaks
from dueline.model.columns import Floats, Ints
from dueline.model.cost import due_window, job_costs
from dueline.model.errors import require
from dueline.model.problem import Problem
from dueline.model.schedule import Schedule
from dueline.model.steps import arcs, ready_times
from dueline.model.text import counted, number, quoted
from dueline.model.times import available_from, durations_on, previous_jobs, setups_before


@dataclass(frozen=True)
class Violation:
    """A broken rule. `job` and `machine` are names, and None where the rule concerns the whole plan."""

    rule: str
    job: str | None
    machine: str | None
    message: str

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Check:
    """What a plan really costs, leaving out jobs with no usable time, and the rules that it breaks."""

    cost: float
    violations: list[Violation]


def check(problem: Problem, schedule: Schedule) -> Check:
    """Judge a plan by the problem alone. A bad plan is reported, never raised."""
    require(problem, Problem, "check")
    require(schedule, Schedule, "check")
    if len(schedule) != problem.job_count:
        text = f"The plan has {counted(len(schedule), 'job')}, but the problem has {problem.job_count:,}."
        return Check(np.nan, [Violation("jobs", None, None, text)])
    with np.errstate(invalid="ignore", over="ignore"):
        judge = _Judge(problem, schedule)
        violations = [
            *judge.placement(),
            *judge.limits(),
            *judge.pauses(),
            *judge.pins(),
            *judge.steps(),
            *judge.turns(),
        ]
        return Check(float(job_costs(problem, judge.end, judge.due)[judge.placed].sum()), violations)


class _Judge:
    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self.problem, self.schedule = problem, schedule
        self.on_a_machine = (schedule.machine >= 0) & (schedule.machine < len(problem.machines))
        self.machine = np.where(self.on_a_machine, schedule.machine, 0)
        self.duration = durations_on(problem, self.machine)
        self.start = schedule.start
        self.end = self._stated_or_soonest_ends()
        self.placed = self.on_a_machine & np.isfinite(self.start) & np.isfinite(self.end)
        self.due = self._best_due() if problem.due is None and schedule.due is None else schedule.due
        # Six decimals are enough for a typed plan, unless the jobs themselves are that short.
        longest = self.duration.max(initial=0, where=np.isfinite(self.duration))
        self.tolerance = 2e-6 * min(1.0, longest) + 1e-12 * np.fmax(np.abs(self.end), np.abs(self.start))

    def _stated_or_soonest_ends(self) -> Floats:
        """Also writes out the calendars, which must reach as far as the ends."""
        stated, until = self.schedule.end, 0.0
        end = np.where(np.isnan(stated), self.start + self.duration, stated)
        self.calendars: dict[Calendar, Ints] = {}
        while (last := np.fmax(self.start, end).max(initial=1e-9, where=np.isfinite(self.start + end))) > until:
            until = 2 * float(last)
            own = calendars(self.problem, until)
            kinds = [each for each in dict.fromkeys(own) if len(each.closed)]
            self.calendars = {
                kind: np.flatnonzero(np.array([each is kind for each in own])[self.machine]) for kind in kinds
            }
            soonest = self._by_calendar(Calendar.end_at, self._by_calendar(Calendar.worked, self.start) + self.duration)
            end = np.where(np.isnan(stated) & (self.duration > 0), soonest, end)
        return end

    def _by_calendar(self, convert: Callable[[Calendar, Floats], Floats], times: Floats) -> Floats:
        """Each job's entry in `times`, converted by the calendar of its machine."""
        converted = times.copy()
        for calendar, jobs in self.calendars.items():
            jobs = jobs[np.isfinite(times[jobs])]
            converted[jobs] = convert(calendar, times[jobs])
        return converted

    def _best_due(self) -> float:
        """The date that suits the plan best, for a plan that does not state one: a weighted median."""
        jobs = np.flatnonzero(self.placed)
        if self.problem.no_late or not len(jobs):
            return float(self.end[jobs].max(initial=0))
        jobs = jobs[np.argsort(self.end[jobs])]
        early, late = self.problem.early_cost[jobs], self.problem.late_cost[jobs]
        turning = np.searchsorted(np.cumsum(early + late), late.sum())
        return float(self.end[jobs[min(int(turning), len(jobs) - 1)]])

    def _broken(self, rule: str, where: NDArray[np.bool_], text: str, *columns: Any) -> Iterator[Violation]:
        """A violation for each job in `where`, with its entries of `columns` filled into `text`."""
        for index in np.flatnonzero(where).tolist():
            job = self.problem.name[index]
            machine = self.problem.machine_names[self.machine[index]] if self.on_a_machine[index] else None
            values = [column(index) if callable(column) else number(column[index]) for column in columns]
            place = f"Job {quoted(job)}" + ("" if machine is None else f" on {quoted(machine)}")
            yield Violation(rule, job, machine, f"{place} {text.format(*values)}.")

    def _before(self, first: Floats, second: Floats) -> NDArray[np.bool_]:
        return self.placed & (first < second - self.tolerance)

    def placement(self) -> Iterator[Violation]:
        able = np.isfinite(self.duration)
        text = "is on no machine of the problem (index {})"
        yield from self._broken("machine", ~self.on_a_machine, text, self.schedule.machine)
        yield from self._broken("machine", self.on_a_machine & ~able, "cannot run on that machine")
        yield from self._broken("time", self.on_a_machine & able & ~self.placed, "has no finite start and end")
        worked = self._by_calendar(Calendar.worked, self.end) - self._by_calendar(Calendar.worked, self.start)
        took = np.where(self.duration > 0, worked, self.end - self.start)
        wrong = able & (self._before(took, self.duration) | self._before(self.duration, took))
        yield from self._broken("duration", wrong, "runs for {}, but needs {}", took, self.duration)

    def limits(self) -> Iterator[Violation]:
        problem, start, end = self.problem, self.start, self.end
        release, opens = problem.release, available_from(problem)[self.machine]
        unreleased = self._before(start, release)
        yield from self._broken("release", unreleased & (release == 0), "starts at {}, before time 0", start)
        text = "starts at {}, before its release at {}"
        yield from self._broken("release", unreleased & (release > 0), text, start, release)
        text = "starts at {}, before the machine is available at {}"
        yield from self._broken("available_from", self._before(start, opens) & (opens > 0), text, start, opens)
        text = "ends at {}, after its latest end at {}"
        yield from self._broken("latest_end", self._before(problem.latest_end, end), text, end, problem.latest_end)
        if problem.no_late:
            due = due_window(problem, self.due)[1]
            text = "ends at {}, after its due date at {}, and no job may be late"
            yield from self._broken("no_late", self._before(due, end), text, end, due)

    def pauses(self) -> Iterator[Violation]:
        start, end, works = self.start, self.end, self.placed & (self.duration > 0)
        # A job begins work just after its start, and is still at work just before its end.
        inward = np.minimum(2 * self.tolerance, self.duration / 2)
        starts_closed, ends_closed = np.zeros((2, len(start)), bool)
        for calendar, jobs in self.calendars.items():
            starts_closed[jobs] = calendar.holds((start + inward)[jobs])
            ends_closed[jobs] = calendar.holds((end - inward)[jobs])
        yield from self._broken("closed", works & starts_closed, "starts at {}, while the machine is closed", start)
        yield from self._broken("closed", works & ends_closed, "ends at {}, while the machine is closed", end)
        if (works & self.problem.no_pause).any():
            breaks = shop_breaks(self.problem, float(end[works].max()))
            spans_a_break = np.searchsorted(breaks, end - inward) > np.searchsorted(breaks, start + inward)
            worked = self._by_calendar(Calendar.worked, end) - self._by_calendar(Calendar.worked, start)
            paused = works & self.problem.no_pause & (spans_a_break | self._before(worked, end - start))
            yield from self._broken("no_pause", paused, "pauses between {} and {}, but may not pause", start, end)

    def pins(self) -> Iterator[Violation]:
        fixed, names = self.problem.fixed_machine, self.problem.machine_names
        if fixed is not None:
            elsewhere = np.array([own not in (None, names[at]) for own, at in zip(fixed, self.machine, strict=True)])
            text = "is fixed on {}"
            yield from self._broken(
                "fixed_machine", elsewhere & self.on_a_machine, text, lambda job: quoted(fixed[job])
            )
        start, pinned = self.start, self.problem.fixed_start
        moved = self._before(start, pinned) | self._before(pinned, start)
        yield from self._broken("fixed_start", moved, "starts at {}, but is fixed at {}", start, pinned)

    def steps(self) -> Iterator[Violation]:
        before, later = arcs(self.problem)
        if not len(before):
            return
        ready = ready_times(self.problem, np.where(self.placed, self.end, -np.inf))
        allowed, blocker = np.full(len(ready), -np.inf), np.zeros(len(ready), np.int64)
        latest_last = np.argsort(ready[before], kind="stable")
        blocker[later[latest_last]] = before[latest_last]
        allowed[later] = ready[blocker[later]]

        def cause(job: int) -> str:
            waits = " and its wait" * bool(self.problem.wait[blocker[job]])
            return f"job {quoted(self.problem.name[blocker[job]])}{waits}"

        text = "starts at {}, but must wait for {} until {}"
        yield from self._broken("after", self._before(self.start, allowed), text, self.start, cause, allowed)

    def turns(self) -> Iterator[Violation]:
        order = self._running_order()
        previous = previous_jobs(order, self.machine)
        blocker = self._blockers(order, previous)
        overlaps = (blocker >= 0) & self._before(self.start, self.end[blocker])
        yield from self._broken(
            "overlap",
            overlaps,
            "starts at {}, while job {} runs until {}",
            self.start,
            lambda job: quoted(self.problem.name[blocker[job]]),
            self.end[blocker],
        )
        setup = setups_before(self.problem, previous, self.machine)
        free = np.where(previous >= 0, self.end[previous], available_from(self.problem)[self.machine])
        set_up = self._by_calendar(Calendar.worked, free) + setup
        rushed = (setup > 0) & ~overlaps & self._before(self._by_calendar(Calendar.worked, self.start), set_up)
        ready = self._by_calendar(Calendar.end_at, set_up)
        text = "starts at {}, but its setup of {} lasts until {}"
        yield from self._broken("setup", rushed, text, self.start, setup, ready)

    def _running_order(self) -> Ints:
        """Placed jobs by machine and time. Positions decide, unless the times contradict them."""
        jobs = np.flatnonzero(self.placed)
        position, middle = self.schedule.position, self.start + self.end
        order = jobs[np.lexsort((middle[jobs], position[jobs], self.machine[jobs]))]
        previous = previous_jobs(order, self.machine)
        stale = np.isin(self.machine, self.machine[(previous >= 0) & self._before(middle, middle[previous])])
        if stale.any():
            order = order[np.lexsort((np.where(stale, middle, 0)[order], self.machine[order]))]
        return order

    def _blockers(self, order: Ints, previous: Ints) -> Ints:
        """Of the jobs before each job on its machine, the one that ends last."""
        blocker = previous.copy()
        if ((previous >= 0) & self._before(self.end, self.end[previous])).any():
            for job in order.tolist():
                before = previous[job]
                if before >= 0 and blocker[before] >= 0 and self.end[blocker[before]] > self.end[before]:
                    blocker[job] = blocker[before]
        return blocker
