"""Sorting, which is most of the time that the paper's method takes."""

import numpy as np

from dueline.model.columns import Floats, Ints

_PACKING_PAYS_FROM = 2_000
_BLOCK = 1 << 15  # fits the cache


def sort_with_order(values: Floats) -> tuple[Ints, Floats]:
    """Return the stable ascending order of values that are not negative, and the values in that order.

    Such floats sort like the integers with the same bits. With its index written over each value's
    last bits, one plain sort finds the order, several times sooner than `argsort` does.
    """
    if len(values) < _PACKING_PAYS_FROM:
        order = np.argsort(values, kind="stable")
        return order, values[order]
    index_bits = (1 << len(values).bit_length()) - 1
    order = np.arange(len(values))
    for first in range(0, len(values), _BLOCK):
        order[first : first + _BLOCK] |= values[first : first + _BLOCK].view(np.int64) & ~index_bits
    order.sort()
    order &= index_bits
    in_order = values.take(order, mode="clip")

    # Values that differ only in the overwritten bits came out in index order.
    misplaced = np.flatnonzero(in_order[1:] < in_order[:-1])
    if len(misplaced):
        bits = in_order.view(np.int64)
        leading = bits[misplaced] & ~index_bits
        leading = leading[np.diff(leading, prepend=-1) != 0]
        first, stop = np.searchsorted(bits, leading), np.searchsorted(bits, leading + index_bits + 1)
        places = np.repeat(stop - np.cumsum(stop - first), stop - first) + np.arange((stop - first).sum())
        sources = places[np.argsort(in_order[places], kind="stable")]
        order[places], in_order[places] = order[sources], in_order[sources]
    return order, in_order
