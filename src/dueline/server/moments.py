"""Times as the page sends them: a date and time on the shop's wall clock, or a number where there is no clock."""

import math
from datetime import datetime

import numpy as np

from dueline.model.columns import Floats
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.text import number, quoted
from dueline.report.wording import day_text, hour_text

Moment = str | float


def wall_of(moment: Moment) -> datetime:
    try:
        wall = datetime.fromisoformat(str(moment))
    except ValueError:
        wall = None
    if wall is None or not isinstance(moment, str) or not 2 <= wall.year <= 9998:
        raise InputError(f"{quoted(moment)} is not a date and time. Write it as 2027-03-01 08:00.")
    return wall.replace(tzinfo=None)


def time_of(problem: Problem, moment: Moment) -> float:
    if problem.clock is not None:
        return problem.clock.to_time(wall_of(moment))
    if isinstance(moment, str) or not math.isfinite(moment):
        raise InputError(f"{quoted(moment)} is not a number, and this plan has no clock. Give a number.")
    return moment


def moments_of(problem: Problem, times: Floats, *, ending: bool = False) -> list[Moment | None]:
    """None for NaN."""
    known = np.nan_to_num(times)
    found = known.tolist() if problem.clock is None else [text[:19] for text in problem.clock.iso(known, ending=ending)]
    return [None if blank else each for each, blank in zip(found, np.isnan(times).tolist(), strict=True)]


def in_words(moment: Moment) -> str:
    if not isinstance(moment, str):
        return number(moment)
    wall = wall_of(moment)
    return f"{day_text(wall)} {hour_text(wall, seconds=False)}"
