"""Moments: the times in an edit.

A moment is a date and time on the shop's wall clock, or a number where there is no clock. Unlike a time in a problem,
it stays true when the plan's start or its working hours change.
"""

import math
from datetime import datetime

import numpy as np

from dueline.model.columns import Floats
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.text import enquote, format_number
from dueline.report.wording import format_day, format_hour

Moment = str | float


def parse_wall_time(moment: Moment) -> datetime:
    """Parse a moment that must be a date and time."""
    try:
        wall = datetime.fromisoformat(str(moment))
    except ValueError:
        wall = None
    if wall is None or not isinstance(moment, str) or not 2 <= wall.year <= 9998:
        raise InputError(f"{enquote(moment)} is not a date and time. Write it as 2027-03-01 08:00.", code="bad-moment")
    return wall.replace(tzinfo=None)


def parse_moment(problem: Problem, moment: Moment) -> float:
    """Turn a moment into a time on the problem's scale."""
    if problem.clock is not None:
        return problem.clock.to_time(parse_wall_time(moment))
    if isinstance(moment, str) or not math.isfinite(moment):
        text = f"{enquote(moment)} is not a number, and this plan has no clock. Give a number."
        raise InputError(text, code="bad-moment")
    return moment


def to_moments(problem: Problem, times: Floats, *, ending: bool = False) -> list[Moment | None]:
    """Turn times into moments, and NaN into None. With `ending`, a time between two shifts ends the first."""
    known = np.nan_to_num(times)
    found = known.tolist() if problem.clock is None else [text[:19] for text in problem.clock.iso(known, ending=ending)]
    return [None if blank else each for each, blank in zip(found, np.isnan(times).tolist(), strict=True)]


def to_moment(problem: Problem, time: float, *, ending: bool = False) -> Moment:
    """Turn one time into a moment, as `to_moments` does."""
    return to_moments(problem, np.array([time]), ending=ending)[0] or 0.0


def round_up_moment(problem: Problem, time: float, *, ending: bool) -> Moment:
    """Return the first whole minute that is not before this time."""
    if problem.clock is None:
        return float(time)
    minute = np.datetime64(str(to_moment(problem, time, ending=ending)), "m")
    return str(minute + int(parse_moment(problem, str(minute)) < time - 1e-9 * max(time, 1)))


def format_moment(moment: Moment) -> str:
    """Format a moment for a sentence, as in "Mon 1 Mar 08:00". A whole day has no time."""
    if not isinstance(moment, str):
        return format_number(moment)
    wall = parse_wall_time(moment)
    return (
        format_day(wall)
        if len(moment) == len("2027-03-01")
        else f"{format_day(wall)} {format_hour(wall, seconds=False)}"
    )
