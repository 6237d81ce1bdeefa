"""The least cost of a set of jobs on one machine, as a function of the time by which they must be done.

Such a function never rises. It is a list of straight pieces, each from its `start` to the next one's,
and each remembers the order of jobs that achieves it, four bits a job with the last job lowest.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from dueline.solvers.core.kernel import inline, record, routine
from dueline.solvers.core.scaling import is_beyond
from dueline.solvers.core.shop import Shop, price_end

# A piece is anchored at its low end, so that reading it never subtracts one large number from another.
PIECE = record(start=float, anchor=float, value=float, slope=float, order=np.int64)
Pieces = Annotated[NDArray[np.void], PIECE]


@inline
def _evaluate(pieces: Pieces, index: int, time: float) -> float:
    piece = pieces[index]
    return float(piece.value + piece.slope * (time - piece.anchor))


@inline
def _add(out: Pieces, count: int, start: float, anchor: float, value: float, slope: float, order: int) -> int:
    if count > 0 and out[count - 1].start >= start:
        count -= 1
    piece = out[count]
    piece.start, piece.anchor, piece.value, piece.slope, piece.order = start, anchor, value, slope, order
    return count + 1


@routine
def append_job(shop: Shop, before: Pieces, job: int, setup: float, duration: float, out: Pieces) -> int:
    """Write to `out` the function of the jobs of `before` followed by `job`, and return its length."""
    own, shift = shop.jobs[job], setup + duration
    count, least = 0, np.inf
    for index in range(len(before)):
        first = max(before[index].start + shift, own.release + duration)
        last = before[index + 1].start + shift if index + 1 < len(before) else np.inf
        if is_beyond(first, own.latest_end):
            break
        if first > last:
            continue
        last = max(first, min(last, own.latest_end))
        order = before[index].order << 4 | job
        value = _evaluate(before, index, first - shift) + price_end(shop, job, first)
        if value < least:
            count, least = _add(out, count, first, first, value, 0.0, order), value

        for turn, rate in ((own.due_from, -own.early_cost), (own.due, 0.0), (np.inf, own.late_cost)):
            stop, slope = min(last, turn), before[index].slope + rate
            if stop > first and slope < 0:
                value = _evaluate(before, index, stop - shift) + price_end(shop, job, stop)
                if value < least:
                    count = _add(out, count, max(first, stop + (least - value) / slope), stop, value, slope, order)
                    count, least = _add(out, count, stop, stop, value, 0.0, order), value
            first = max(first, stop)
    return count


@inline
def _follow(out: Pieces, count: int, source: Pieces, index: int, start: float) -> int:
    piece = source[index]
    if count > 0:
        last = out[count - 1]
        if last.value == piece.value and last.slope == piece.slope and last.anchor == piece.anchor:
            return count
    return _add(out, count, start, piece.anchor, piece.value, piece.slope, piece.order)


@routine
def write_lower_envelope(one: Pieces, other: Pieces, out: Pieces) -> int:
    """Write to `out` the lesser of two functions at each time, and return its length."""
    count, ours, theirs = 0, -1, -1
    time = -np.inf
    while True:
        our_turn = one[ours + 1].start if ours + 1 < len(one) else np.inf
        their_turn = other[theirs + 1].start if theirs + 1 < len(other) else np.inf
        stop = min(our_turn, their_turn)
        if ours >= 0 and theirs >= 0:
            lead = _evaluate(one, ours, time) - _evaluate(other, theirs, time)
            closing = other[theirs].slope - one[ours].slope
            we_lead = lead < 0 or (lead == 0 and closing >= 0)
            count = _follow(out, count, one if we_lead else other, ours if we_lead else theirs, time)
            if lead * closing > 0 and time + lead / closing < stop:
                crossing = time + lead / closing
                count = _follow(out, count, other if we_lead else one, theirs if we_lead else ours, crossing)
        elif ours >= 0 or theirs >= 0:
            count = _follow(out, count, one if ours >= 0 else other, max(ours, theirs), time)
        if stop == np.inf:
            return count
        time, ours, theirs = stop, ours + (our_turn == stop), theirs + (their_turn == stop)
