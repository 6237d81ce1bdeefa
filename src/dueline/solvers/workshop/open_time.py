"""Between the plan's time and a machine's open time, in which durations and setups simply add."""

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats
from dueline.solvers.core.kernel import inline, routine
from dueline.solvers.workshop.arrays import ALWAYS_OPEN, BY_TIME, BY_WORKED, CALENDAR, PIECE, Calendars

# So many that the search from a bucket seldom takes a step, which the processor could not foresee.
_BUCKETS_A_PIECE = 16
_MOST_TABULATED, _MOST_WHOLE = 2**21, 2**24

Span = tuple[float, float, float]
"""A job's run: the open time by its start, its start, and its end."""


def index_calendars(closed: list[Floats], shop: int, rounding: float, sliver: float, near: float) -> Calendars:
    """Build `Calendars` from each one's closed stretches, which are in time order. Most plans end before `near`."""
    pieces, buckets = [np.zeros(0, PIECE)], [np.zeros((0, 2), np.uint32)]
    index, first_piece, first_bucket = np.zeros(len(closed), CALENDAR), 0, 0
    for number, stretches in enumerate(closed):
        own = np.zeros(len(stretches) + 1, PIECE)
        own["opens"], own["closes"] = np.append(-np.inf, stretches[:, 1]), np.append(stretches[:, 0], np.inf)
        own["lost"][1:] = np.cumsum(stretches[:, 1] - stretches[:, 0])
        own["worked"] = own["closes"] - own["lost"]
        count = _BUCKETS_A_PIECE * len(own)
        width = stretches[:, 0].max(initial=0) / count or 1.0
        edges = np.arange(count + 1) * width * (1 - 1e-9) - 1e-9 * width
        found = np.column_stack([np.searchsorted(own[key], edges) for key in ("closes", "worked")])
        buckets.append((first_piece + found).astype(np.uint32))
        pieces.append(own)
        index[number] = (first_piece, len(own), first_bucket, count, 1 / width)
        first_piece, first_bucket = first_piece + len(own), first_bucket + count + 1
    tables = _tabulate(pieces[1:], 0 if rounding else int(min(near, _MOST_TABULATED / len(pieces))))
    return Calendars(
        np.concatenate(pieces, dtype=PIECE), index, np.concatenate(buckets), *tables, shop, rounding, sliver
    )


def _tabulate(calendars: list[NDArray[np.void]], count: int) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    worked_at, end_of, whole = np.zeros((len(calendars), count)), np.zeros((len(calendars), count)), np.arange(count)
    for number, pieces in enumerate(calendars):
        own = np.searchsorted(pieces["closes"], whole)
        worked_at[number] = np.maximum(whole, pieces["opens"][own]) - pieces["lost"][own]
        end_of[number] = whole + pieces["lost"][np.searchsorted(pieces["worked"], whole)]
    # Single precision halves what the cache must hold, and is exact for small whole numbers.
    count = int((end_of < _MOST_WHOLE).all(axis=0).sum())
    return worked_at[:, :count].astype(np.float32), end_of[:, :count].astype(np.float32)


@inline
def _look_up_piece(calendars: Calendars, calendar: int, value: float, column: int) -> int:
    own = calendars.entries[calendar]
    bucket = np.uint32(np.int64(min(max(value * own.buckets_a_unit, 0.0), own.last_bucket)))
    return int(calendars.buckets[own.first_bucket + bucket, column])


@inline
def find_piece(calendars: Calendars, calendar: int, time: float) -> int:
    """Return the piece that holds a time, or else the next."""
    piece = _look_up_piece(calendars, calendar, time, BY_TIME)
    while calendars.pieces[piece].closes < time:
        piece += 1
    return piece


@inline
def _get_tolerance(calendars: Calendars, piece: int, worked: float) -> float:
    return float(calendars.rounding * (worked + calendars.pieces[piece].lost))


@inline
def find_ending_piece(calendars: Calendars, calendar: int, worked: float) -> int:
    """Return the piece in which that much open time is complete."""
    piece = _look_up_piece(calendars, calendar, worked, BY_WORKED)
    while calendars.pieces[piece].worked < worked - _get_tolerance(calendars, piece, worked):
        piece += 1
    return piece


@inline
def find_starting_piece(calendars: Calendars, calendar: int, worked: float) -> int:
    """Return the piece in which work goes on from that much open time."""
    piece = _look_up_piece(calendars, calendar, worked, BY_WORKED)
    while calendars.pieces[piece].worked <= worked + _get_tolerance(calendars, piece, worked):
        piece += 1
    return piece


@inline
def _convert_in_piece(calendars: Calendars, piece: int, worked: float) -> float:
    own = calendars.pieces[piece]
    return float(min(max(worked + own.lost, own.opens), own.closes))


@routine
def to_open_time(calendars: Calendars, calendar: int, time: float) -> float:
    """Convert a time of the plan to the open time that a calendar has had by then."""
    if calendar == ALWAYS_OPEN:
        return time
    own = calendars.pieces[find_piece(calendars, calendar, time)]
    return float(max(time, own.opens) - own.lost)


@routine
def to_start(calendars: Calendars, calendar: int, worked: float) -> float:
    """Convert open time to the plan's, for a start: at a pause, that is when the machine opens again."""
    if calendar == ALWAYS_OPEN or worked == np.inf:
        return worked
    return _convert_in_piece(calendars, find_starting_piece(calendars, calendar, worked), worked)


@routine
def to_end(calendars: Calendars, calendar: int, worked: float) -> float:
    """Convert open time to the plan's, for an end: at a pause, that is when the machine closes."""
    if calendar == ALWAYS_OPEN:
        return worked
    return _convert_in_piece(calendars, find_ending_piece(calendars, calendar, worked), worked)


@inline
def look_up_open(calendars: Calendars, calendar: int, time: float) -> float:
    """As `to_open_time`, but from a table where there is one. The time must then be whole."""
    if calendar < 0:
        return time
    if 0 <= time < calendars.worked_at.shape[1]:
        return float(np.float64(calendars.worked_at[calendar, np.uint32(time)]))
    return to_open_time(calendars, calendar, time)


@inline
def look_up_end(calendars: Calendars, calendar: int, worked: float) -> float:
    """As `to_end`, but from a table where there is one. The time must then be whole."""
    if calendar < 0:
        return worked
    if 0 <= worked < calendars.end_of.shape[1]:
        return float(np.float64(calendars.end_of[calendar, np.uint32(worked)]))
    return to_end(calendars, calendar, worked)


@inline
def add_wait(calendars: Calendars, end: float, wait: float) -> float:
    """Return when a wait that begins at `end` is over."""
    return end + wait if calendars.shop == ALWAYS_OPEN else _add_real_wait(calendars, end, wait)


@routine
def _add_real_wait(calendars: Calendars, end: float, wait: float) -> float:
    if wait == 0:
        return end
    return to_open_time(calendars, calendars.shop, to_end(calendars, calendars.shop, end) + wait)


@inline
def subtract_wait(calendars: Calendars, start: float, wait: float) -> float:
    """Return the latest that a wait may begin, to be over by `start`."""
    return start - wait if calendars.shop == ALWAYS_OPEN else _subtract_real_wait(calendars, start, wait)


@routine
def _subtract_real_wait(calendars: Calendars, start: float, wait: float) -> float:
    if wait == 0:
        return start
    return to_open_time(calendars, calendars.shop, to_start(calendars, calendars.shop, start) - wait)


@routine
def fit_soonest(
    calendars: Calendars, calendar: int, duration: float, no_pause: bool, worked: float, time: float
) -> Span:
    """Return the first run that starts no sooner than either `worked` or `time`."""
    if calendar == ALWAYS_OPEN:
        start = max(worked, time)
        return start, start, start + duration
    if duration == 0:
        start = max(to_end(calendars, calendar, worked), time)
        return to_open_time(calendars, calendar, start), start, start
    pieces, first = calendars.pieces, _look_up_piece(calendars, calendar, time, BY_TIME)
    while True:
        own = pieces[first]
        begins = max(worked, max(time, own.opens) - own.lost)
        done, forgiven = begins + duration, calendars.rounding * (begins + own.lost + duration)
        if done - forgiven <= own.worked:
            return begins, begins + own.lost, min(done + own.lost, own.closes)
        if no_pause or own.worked - begins < 0.99 * calendars.sliver:
            first += 1
            continue
        last = first + 1
        while pieces[last].worked < done - _get_tolerance(calendars, last, done):
            last += 1
        missing = calendars.sliver - (done - pieces[last - 1].worked)
        if missing <= 0.01 * calendars.sliver:
            return begins, begins + own.lost, _convert_in_piece(calendars, last, done)
        worked = begins + missing


@routine
def fit_latest(
    calendars: Calendars, calendar: int, duration: float, no_pause: bool, worked: float, time: float
) -> Span:
    """Return the last run that ends no later than either `worked` or `time`. It mirrors `fit_soonest`."""
    if calendar == ALWAYS_OPEN:
        end = min(worked, time)
        return end - duration, end - duration, end
    if duration == 0:
        end = min(to_start(calendars, calendar, worked), time)
        return to_open_time(calendars, calendar, end), end, end
    pieces, last = calendars.pieces, find_piece(calendars, calendar, time)
    while True:
        own = pieces[last]
        done, opened = min(worked, min(time, own.closes) - own.lost), own.opens - own.lost
        begins, forgiven = done - duration, calendars.rounding * abs(done + own.lost)
        if begins + forgiven >= opened:
            return begins, max(begins + own.lost, own.opens), done + own.lost
        if no_pause or done - opened < 0.99 * calendars.sliver:
            last -= 1
            continue
        first = last - 1
        while pieces[first].opens - pieces[first].lost > begins + forgiven:
            first -= 1
        missing = calendars.sliver - (pieces[first].worked - begins)
        if missing <= 0.01 * calendars.sliver:
            return begins, _convert_in_piece(calendars, first, begins), done + own.lost
        worked = done - missing
