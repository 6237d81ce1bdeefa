"""Carries times from one plan's clock to another's."""

from dataclasses import replace
from datetime import datetime

import numpy as np

from dueline.analysis.rounding import SAVED_TO, unrounded
from dueline.model import zones
from dueline.model.clock import UNIT_SECONDS, Clock
from dueline.model.columns import Floats
from dueline.model.machine import Machine
from dueline.model.problem import Problem


def unit_ratio(old: str | None, new: str | None) -> float:
    return UNIT_SECONDS[old] / UNIT_SECONDS[new] if old and new else 1.0


def tidy(times: Floats | float, unit: str | None) -> Floats:
    """Undoes the rounding of a saved plan, as fixed jobs must fit to the last digit.

    A time that is next to no whole millisecond errs on the early side, where it runs into nothing.
    """
    return unrounded(times, unit, otherwise=-2 * SAVED_TO)


def time_of(clock: Clock, moment: datetime) -> float:
    """A clock with no zone goes by the wall."""
    return clock.to_time(moment if clock.zone else moment.replace(tzinfo=None))


def converted(times: Floats, old: Clock, new: Clock, *, ending: bool = False, plus: Floats | float = 0.0) -> Floats:
    """The same moments on the new clock, each `plus` some real time in its unit. NaN stays."""
    if (old.hours, old.days_off, old.timezone) == (new.hours, new.days_off, new.timezone) and not np.any(plus):
        # A shift keeps the digits that a date would lose.
        return (times - time_of(old, new.start)) * unit_ratio(old.unit, new.unit)
    instants = old.instants(np.nan_to_num(times), ending=ending)
    if old.zone is None or new.zone is None:
        instants = zones.instants_of(new.zone, instants + zones.offsets_at(old.zone, instants))
    # A date is rounded to the millisecond, which must not make anything later.
    instants = np.where(instants % 1 > 0, instants - 0.001, instants)
    return np.where(np.isnan(times), np.nan, new.times_at(instants + plus * UNIT_SECONDS[new.unit]))


def restarted(problem: Problem, start: datetime) -> Problem:
    """The same problem with the same dates, counted from another start."""
    assert problem.clock is not None
    by = time_of(problem.clock, start)
    clock = replace(problem.clock, start=start if problem.clock.zone else start.replace(tzinfo=None))
    fields = ("due", "due_from", "latest_end", "fixed_start")
    times = {field: column - by for field in fields if (column := getattr(problem, field)) is not None}
    release = np.where(problem.release > 0, problem.release - by, 0.0)
    machines = [shifted(machine, by) for machine in problem.machines]
    return problem.replace(clock=clock, machines=machines, release=release, **times)


def shifted(machine: Machine, by: float) -> Machine:
    return replace(
        machine,
        available_from=machine.available_from and machine.available_from - by,
        closed=[(first - by, last - by) for first, last in machine.closed],
        hours_from=machine.hours_from and machine.hours_from - by,
    )
