"""Carries times from one plan's clock to another's."""

from dataclasses import replace
from datetime import datetime

import numpy as np

from dueline.model import zones
from dueline.model.clock import UNIT_SECONDS, Clock
from dueline.model.columns import Floats
from dueline.model.machine import Machine
from dueline.model.problem import Problem


def unit_ratio(old: str | None, new: str | None) -> float:
    return UNIT_SECONDS[old] / UNIT_SECONDS[new] if old and new else 1.0


def time_of(clock: Clock, moment: datetime) -> float:
    """A clock with no zone goes by the wall."""
    return clock.to_time(moment if clock.zone else moment.replace(tzinfo=None))


def converted(times: Floats, old: Clock, new: Clock, *, ending: bool = False, plus: Floats | float = 0.0) -> Floats:
    """The same moments on the new clock, each `plus` some real time in its unit. NaN stays."""
    instants = old.instants(np.nan_to_num(times), ending=ending)
    if old.zone is None or new.zone is None:
        instants = zones.instants_of(new.zone, instants + zones.offsets_at(old.zone, instants))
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
