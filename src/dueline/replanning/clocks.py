"""Carries times from one plan's clock to another's."""

from datetime import datetime

import numpy as np

from dueline.analysis.rounding import SAVED_PRECISION, undo_rounding
from dueline.model import zones
from dueline.model.clock import UNIT_SECONDS, Clock
from dueline.model.columns import Floats


def get_unit_ratio(old: str | None, new: str | None) -> float:
    """Return how many new units make one old unit; 1 if either is unknown."""
    return UNIT_SECONDS[old] / UNIT_SECONDS[new] if old and new else 1.0


def restore_precision(times: Floats | float, unit: str | None) -> Floats:
    """Undoes the rounding of a saved plan, as fixed jobs must fit to the last digit.

    A time that is next to no whole millisecond errs on the early side, where it runs into nothing.
    """
    return undo_rounding(times, unit, otherwise=-2 * SAVED_PRECISION)


def find_time(clock: Clock, moment: datetime) -> float:
    """Convert a date to a time on the clock. A clock with no zone takes the date's wall time."""
    return clock.to_time(moment if clock.zone else moment.replace(tzinfo=None))


def convert_times(times: Floats, old: Clock, new: Clock, *, ending: bool = False, plus: Floats | float = 0.0) -> Floats:
    """The same moments on the new clock, each `plus` some real time in its unit. NaN stays."""
    if (old.hours, old.days_off, old.timezone) == (new.hours, new.days_off, new.timezone) and not np.any(plus):
        # A shift keeps the digits that a date would lose.
        return (times - find_time(old, new.start)) * get_unit_ratio(old.unit, new.unit)
    instants = old.instants(np.nan_to_num(times), ending=ending)
    if old.zone is None or new.zone is None:
        instants = zones.to_instants(new.zone, instants + zones.find_offsets(old.zone, instants))
    # A date is rounded to the millisecond, which must not make anything later.
    instants = np.where(instants % 1 > 0, instants - 0.001, instants)
    return np.where(np.isnan(times), np.nan, new.times_at(instants + plus * UNIT_SECONDS[new.unit]))
