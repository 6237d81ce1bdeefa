"""A table holds a plan's times to nine decimals, which a third of an hour does not have."""

import numpy as np

from dueline.model.clock import UNIT_SECONDS
from dueline.model.columns import Floats

SAVED_PRECISION = 2e-9
_PARTS_OF_ONE = 7 * 9 * 10_000


def undo_rounding(times: Floats | float, unit: str | None, *, otherwise: float = 0.0) -> Floats:
    """Restore the whole millisecond or simple fraction that each time was rounded from, or else add `otherwise`."""
    parts = 1000 * UNIT_SECONDS[unit] if unit else _PARTS_OF_ONE
    whole = np.round(np.multiply(times, parts)) / parts
    return np.where(np.abs(whole - times) <= SAVED_PRECISION, whole, np.add(times, otherwise))
