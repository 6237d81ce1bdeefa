"""Finds the unit in which a problem is whole numbers, and says how much rounding is forgiven."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from dueline.model.columns import Floats

# Sums of whole numbers below this size are exact, and `misses` forgives less than one step of them.
_MOST_STEPS = 2.0**42
_FINEST = 10**8
_ROUNDING = 1e-15


def is_beyond(end: float | Floats, limit: float | Floats) -> Any:
    """Tell whether `end` is past `limit` by more than rounding: 0.1 + 0.2 keeps a limit of 0.3."""
    return end > limit + 1e-13 * np.abs(limit)


def snap_to_dates(times: Floats, dates: tuple[Floats, ...], share: float = 4 * _ROUNDING) -> Floats:
    """Move each time that misses a date by at most `share` onto it. At a steep rate, even the last bit costs."""
    for date in dates:
        times = np.where(np.abs(times - date) <= share * times, date, times)
    return times


def find_exact_step(values: Floats) -> Fraction | None:
    """Return the largest step of which all finite values are whole multiples, up to a few rounding errors."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if not len(sizes):
        return Fraction(1)
    parts = 1
    while parts <= _FINEST and sizes.max() * parts < 2.0**62:
        scaled = sizes * parts
        whole = np.rint(scaled)
        off = np.abs(scaled - whole) > _ROUNDING * scaled
        if not off.any():
            divisor = int(np.gcd.reduce(whole.astype(np.int64)))
            return Fraction(divisor, parts) if whole.max() / divisor < _MOST_STEPS else None
        parts *= _find_denominator(float(scaled[off].min()))
    return None


def _find_denominator(value: float) -> int:
    """A small number, at least 2, that makes `value` whole."""
    for digits in range(1, round(math.log10(_FINEST)) + 1):
        near = Fraction(value).limit_denominator(10**digits)
        if abs(near - Fraction(value)) <= _ROUNDING * value:
            return max(near.denominator, 2)
    return 2 * _FINEST


def find_common_step(values: Floats) -> float | None:
    """Return `find_exact_step` as a float."""
    step = find_exact_step(values)
    return None if step is None else float(step)
