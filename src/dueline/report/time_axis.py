"""The horizontal axis of a chart. Closed hours fold into narrow bands, or nights would crowd out the work."""

from datetime import datetime

import numpy as np
from numpy.typing import ArrayLike

from dueline.model import zones
from dueline.model.clock import UNIT_SECONDS, Clock
from dueline.model.columns import Floats
from dueline.model.hours import DAY
from dueline.report.wording import format_day, format_hour, to_datetime

TICK_STEPS = (1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, DAY)
WIDEST_BAND = 0.035
ALL_BANDS = 0.2


class TimeAxis:
    """Maps a plan's times from `first` to `last` to places. Until the shop closes, the two are equal.

    With a clock, the map is linear between the `instants` (seconds since 1970) and their `places`, and
    the `idle` stretches of the plan's time, in which every machine is closed, fold as closed hours do.
    """

    def __init__(self, clock: Clock | None, first: float, last: float, idle: Floats | None = None) -> None:
        self.clock, self.first, self.last = clock, first, last
        self.pauses = clock is not None and (clock.pauses or idle is not None)
        self.instants = self.places = np.array([first, last])
        if clock is not None:
            begin, end = clock.instants([first])[0], clock.instants([last], ending=True)[0]
            closed = np.reshape([_to_instant(edge) for gap in clock.closed(first, last) for edge in gap], (-1, 2))
            if idle is not None:
                closes, opens = idle[(idle[:, 0] < last) & (idle[:, 1] > first)].clip(first, last).T
                instants = np.column_stack([clock.instants(closes, ending=True), clock.instants(opens)])
                closed = find_overlaps(np.concatenate([closed, instants.clip(begin, end)]), 1)
            self.instants = np.array([begin, *closed[closed[:, 0] > begin].flat, max(end, begin + 0.001)])
            widths = np.diff(self.instants) / UNIT_SECONDS[clock.unit]
            widths[1::2] = _fold_closed_time(widths[1::2], widths[::2].sum())
            self.places = first + np.append(0, np.cumsum(widths))
        self.left, self.right = float(self.places[0]), float(self.places[-1])

    @property
    def bands(self) -> Floats:
        """The left and right edge of each closed stretch."""
        return self.places[1:-1].reshape(-1, 2)

    def locate(self, times: ArrayLike, *, ending: bool = False) -> Floats:
        """Find the places of `times`. Those outside the chart lie on its edge, and NaN stays NaN."""
        places: Floats = np.clip(np.asarray(times, dtype=float), self.first, self.last)
        if self.clock is not None:
            instants = self.clock.instants(np.nan_to_num(places, nan=self.first), ending=ending)
            places = np.where(np.isnan(places), np.nan, np.interp(instants, self.instants, self.places))
        return places

    def locate_spans(self, starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
        """Find the left and right edge of each stretch of time."""
        lefts = self.locate(starts)
        return lefts, np.maximum(self.locate(ends, ending=True), lefts)

    def choose_ticks(self, left: float, right: float, apart: float) -> dict[float, str]:
        """Choose round clock times by place, at least `apart`. The first on each day also gives the date."""
        assert self.clock is not None
        begin, end = np.interp([left, right], self.places, self.instants)
        least = apart * UNIT_SECONDS[self.clock.unit]
        step = next((step for step in TICK_STEPS if step >= least), DAY * np.ceil(least / DAY))
        if step > DAY:
            step = DAY * np.ceil((end - begin) / (right - left) * apart / DAY)
        marks = self._find_open_marks(begin, end, step)
        places = np.interp(marks, self.instants, self.places).tolist()
        walls = [to_datetime(wall) for wall in (marks + zones.find_offsets(self.clock.zone, marks)).tolist()]
        leads = [index and wall.date() != walls[index - 1].date() for index, wall in enumerate(walls)]
        kept: list[int] = []
        for index in sorted(range(len(walls)), key=lambda index: not leads[index]):
            if all(abs(places[index] - places[other]) >= apart * 0.999 for other in kept):
                kept.append(index)
        ticks, day = {}, None
        for index in sorted(kept):
            wall = walls[index]
            date = format_day(wall) if wall.date() != day else ""
            ticks[places[index]] = f"{date}\n{wall.year}" if step >= DAY else f"{format_hour(wall, step < 60)}\n{date}"
            day = wall.date()
        return ticks

    def _find_open_marks(self, begin: float, end: float, step: float) -> Floats:
        """The instants at round wall times; one in closed hours moves to the next opening."""
        assert self.clock is not None
        ahead = zones.find_offsets(self.clock.zone, np.array([begin, end]))
        # Counting from a Monday puts weekly marks on Mondays.
        rounds = np.arange((begin + ahead.min() - 4 * DAY) // step, (end + ahead.max() - 4 * DAY) // step + 1)
        walls = rounds * step + 4 * DAY
        # When the clocks go back, an hour of wall times comes round again.
        again = walls - ahead[-1]
        again = again[zones.find_offsets(self.clock.zone, again) == ahead[-1]]
        marks = np.append(zones.to_instants(self.clock.zone, walls), again)
        stretch = np.searchsorted(self.instants, marks, side="right")
        shut = (stretch % 2 == 0) & (stretch < len(self.instants)) & ((stretch > 0) | self.pauses)
        marks[shut] = self.instants[stretch[shut]]
        return np.unique(marks[(marks >= begin - 0.001) & (marks <= end + 0.001)])


def find_overlaps(stretches: Floats, depth: int) -> Floats:
    """Find where at least `depth` of the stretches lie over each other, in order. Depth 1 merges them."""
    edges, steps = stretches.ravel(), np.tile([1, -1], len(stretches))
    order = np.lexsort((-steps, edges))
    deep = np.cumsum(steps[order]) >= depth
    found = edges[order][np.diff(deep, prepend=False)].reshape(-1, 2)
    return found[found[:, 0] < found[:, 1]]


def _to_instant(moment: datetime) -> float:
    return zones.to_wall_seconds(moment) if moment.tzinfo is None else moment.timestamp()


def _fold_closed_time(lengths: Floats, working: float) -> Floats:
    """Widths that keep a weekend wider than a night, and a night wider than lunch."""
    if not len(lengths):
        return lengths
    shares = np.sqrt(lengths / lengths.max())
    widths: Floats = np.minimum(lengths, shares * working * min(WIDEST_BAND, ALL_BANDS / shares.sum()))
    return widths
