"""Which late jobs could end sooner at no other job's expense. Each answer has a plan that shows it."""

from dataclasses import replace

import numpy as np

from dueline.analysis.timetable import LATE, Timetable
from dueline.model.calendars import Calendar, build_shop_calendar, list_shop_breaks
from dueline.model.columns import Floats, Ints
from dueline.model.precedence import Arcs, sort_topologically
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.steps import get_arcs
from dueline.model.times import compute_setups, find_previous_jobs, get_durations


def find_sooner_ends(plan: Timetable) -> Floats:
    """Find for each job an end that it has in some plan that makes no job late or later.

    Two plans are tried, with every job on its own machine and as soon as it can be: one in the same sequences, and
    one by due date.
    """
    if not (plan.state == LATE).any():
        return plan.end
    listed = _sort_as_planned(plan)
    allowed = np.minimum(np.fmin(np.maximum(plan.due, plan.end), plan.last), plan.problem.latest_end) + plan.noise
    # A job that gives way to a promise is not late by choice.
    allowed = np.fmin(allowed, np.maximum(plan.promised, plan.end) + plan.noise)
    ends = plan.end
    for order in (listed, _sort_by_due_date(plan, listed)):
        tried = (_time_workshop if plan.is_workshop else _time_queues)(plan, order)
        if (tried <= allowed).all():
            ends = np.minimum(ends, tried)
    return ends


def shift_left(plan: Timetable) -> Result:
    """Return the result with every job as soon as it can be, in the same sequences. Its cost is left as it was."""
    end = _time_workshop(plan, _sort_as_planned(plan))
    if not np.isfinite(end).all():
        return plan.result
    durations = get_durations(plan.problem, plan.machine)
    start = end - durations
    for machine, calendar in plan.calendars.items():
        jobs = (plan.machine == machine) & (durations > 0)
        start[jobs] = calendar.to_start(calendar.to_open_time(end[jobs]) - durations[jobs])
    return replace(plan.result, schedule=Schedule(plan.machine, start, end, plan.position))


def _sort_as_planned(plan: Timetable) -> Ints:
    """The jobs in an order that keeps to both the machines' sequences and the steps."""
    before, later = get_arcs(plan.problem)
    if not len(before):
        return plan.sequence
    follows = np.flatnonzero(plan.previous >= 0)
    links = Arcs(np.append(before, plan.previous[follows]), np.append(later, follows))
    order = sort_topologically(links, len(plan.end))
    # Steps of no duration may stand on their machine against their own order.
    return order if len(order) == len(plan.end) else sort_topologically(get_arcs(plan.problem), len(plan.end))


def _sort_by_due_date(plan: Timetable, listed: Ints) -> Ints:
    """A step is as urgent as the most urgent one after it."""
    urgency = np.fmin(np.fmin(plan.due, plan.promised), plan.problem.latest_end)
    before, later = get_arcs(plan.problem)
    for arc in np.argsort(-np.argsort(listed)[later]).tolist() if len(before) else ():
        urgency[before[arc]] = min(urgency[before[arc]], urgency[later[arc]])
    return listed[np.argsort(urgency[listed], kind="stable")]


def _build_sequences(plan: Timetable, order: Ints) -> tuple[Ints, Floats]:
    """The jobs by machine and then in that order, and the setup before each job."""
    sequence = order[np.argsort(plan.machine[order], kind="stable")]
    return sequence, compute_setups(plan.problem, find_previous_jobs(sequence, plan.machine), plan.machine)


def _time_queues(plan: Timetable, order: Ints) -> Floats:
    """With no steps or calendars, each machine's ends are a running maximum, which is quick for a million jobs."""
    problem, (sequence, setups) = plan.problem, _build_sequences(plan, order)
    durations, end = get_durations(problem, plan.machine), np.empty(len(order))
    for machine, opens in enumerate(plan.opens.tolist()):
        jobs = sequence[plan.bounds[machine] : plan.bounds[machine + 1]]
        busy = np.cumsum(setups[jobs] + durations[jobs])
        end[jobs] = busy + np.maximum(opens, np.maximum.accumulate(problem.release[jobs] + durations[jobs] - busy))
    return end


def _time_workshop(plan: Timetable, order: Ints) -> Floats:
    """A job that misses its fixed start ends at infinity."""
    problem, setups = plan.problem, _build_sequences(plan, order)[1]
    durations, end = get_durations(problem, plan.machine), np.full(len(order), np.inf)
    free, ready, always = plan.opens.astype(float), problem.release.copy(), Calendar()
    shop = build_shop_calendar(problem.clock, plan.last) if problem.clock and problem.clock.pauses else always
    breaks = list_shop_breaks(problem, plan.last)
    onward: list[list[int]] = [[] for _ in order]
    for before, later in zip(*get_arcs(problem), strict=True):
        onward[before].append(later)
    for job in order.tolist():
        machine, fixed, duration = int(plan.machine[job]), problem.fixed_start[job], durations[job]
        calendar = plan.calendars.get(machine, always)
        set_up = float(calendar.to_end(calendar.to_open_time(free[machine]) + setups[job]))
        start = max(ready[job], free[machine], set_up)
        if start > fixed + plan.noise or start > plan.last + plan.noise:
            break
        start = float(np.fmax(start, fixed))
        if duration and problem.no_pause[job] and np.isnan(fixed):
            start = _find_unbroken_start(start, duration, calendar, breaks, plan.noise)
        end[job] = free[machine] = max(start, float(calendar.to_end(calendar.to_open_time(start) + duration)))
        waited = shop.to_open_time(shop.to_end(end[job]) + problem.wait[job]) if problem.wait[job] else end[job]
        ready[onward[job]] = np.maximum(ready[onward[job]], waited)
    return end


def _find_unbroken_start(start: float, duration: float, calendar: Calendar, breaks: Floats, noise: float) -> float:
    """The first start from which neither the machine nor the shop closes before the work is done."""
    stops = np.concatenate([calendar.closed, np.column_stack([breaks, breaks])])
    for closes, opens in sorted(stops[stops[:, 1] > start].tolist()):
        if start + duration <= closes + noise:
            break
        start = max(start, opens)
    return start
