"""When machines are down: closed, though by their weekly hours they would work."""

from dataclasses import replace

import numpy as np

from dueline.analysis.timetable import Timetable
from dueline.model.calendars import Calendar, build_calendars
from dueline.model.clock import UNIT_SECONDS
from dueline.model.columns import Floats
from dueline.model.hours import DAY
from dueline.model.problem import Problem


def find_stops(problem: Problem, until: float) -> dict[int, Floats]:
    """Find, by machine, the start and end of each stop that takes working time before `until`."""
    machines, stops = problem.machines, {}
    if not any(machine.closed for machine in machines):
        return {}
    weekly = problem.replace(machines=[replace(each, closed=(), hours_from=0.0) for each in machines])
    for at, usual in enumerate(build_calendars(weekly, until + 1)):
        own = np.array(machines[at].closed).reshape(-1, 2)
        lost = np.diff(usual.to_open_time(own.clip(0, until)))[:, 0]
        if (lost > 1e-6).any():
            stops[at] = Calendar(own[lost > 1e-6]).closed
    return stops


def find_listed_stops(plan: Timetable) -> dict[int, Floats]:
    """Find the stops for the work lists. They reach a week past the plan's end, as work that slips will meet those."""
    clock = plan.problem.clock
    if clock is None:
        return find_stops(plan.problem, 1.5 * plan.last + 1)
    week = 7 * DAY / UNIT_SECONDS[clock.unit]
    stops = find_stops(plan.problem, plan.last + week)
    # Where only working time counts, that reaches further than a week of the calendar.
    limit = clock.instants(np.array([plan.last]), ending=True)[0] + 7 * DAY
    near = {machine: own[clock.instants(own[:, 0]) < limit] for machine, own in stops.items()}
    return {machine: own for machine, own in near.items() if len(own)}


def place_stops(plan: Timetable, machine: int, stops: Floats) -> list[int]:
    """Give each stop its place among the machine's jobs: before the first that ends after the stop has begun."""
    ends = plan.end[plan.get_jobs_on(machine)]
    places: list[int] = np.searchsorted(ends, stops[:, 0] + plan.noise, side="right").tolist()
    return places
