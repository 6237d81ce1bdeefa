"""What a Gantt chart draws on one pair of axes."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from numpy.typing import ArrayLike

from dueline.analysis.proofs import format_verdict
from dueline.analysis.timetable import LATE, ON_TIME, UNDATED
from dueline.model.columns import Floats, Ints
from dueline.report import answer, palette
from dueline.report.bars import Bars, Pieces
from dueline.report.pictures import canvas
from dueline.report.pictures.labels import BarLabels, name_rows, note_rows
from dueline.report.wording import format_figure, shorten

# Past this many jobs, bars are too thin for outlines and hatching, and too many for a vector file.
MOST_OUTLINED = 3000
# Past this many due dates in a row, or ten times as many in all, their marks would hide the bars.
MOST_MARKED = 1000
MOST_LINKED = 150
MOST_NAMED_FLAGS = 40
HATCHING = "////"
# A pennant on a short pole, whose foot is the marker's place.
_FLAG = Path([(0, 0), (0, 1), (1.1, 0.6), (0, 0.2), (0, 0)], closed=True)


class GanttPainter:
    """Draws a plan on one pair of axes. `key` gathers an entry for each kind of mark that is drawn."""

    def __init__(self, bars: Bars, ax: Axes) -> None:
        self.bars, self.plan, self.axis, self.ax = bars, bars.plan, bars.axis, ax
        plan = self.plan
        self.pieces = bars.cut_pieces(bars.left, bars.right)
        self.dense = plan.problem.job_count > MOST_OUTLINED
        self.own_dates = plan.result.due is None and plan.problem.job_count > 0
        self.dated = np.flatnonzero(~np.isnan(plan.due))
        self.most_dated = int(np.bincount(plan.machine[self.dated], minlength=1).max())
        # Jobs' own due dates are marked in a gutter under their row.
        self.marked = self.own_dates and max(self.most_dated, len(self.dated) / 10) <= MOST_MARKED
        self.half = 0.29 if self.marked else 0.36
        self.key: list[Artist] = []

    def draw(self) -> None:
        """Draw the axis, the bars and all their marks."""
        plan, ax = self.plan, self.ax
        canvas.draw_time_axis(ax, self.axis, plan.times.format_heading("Time"))
        ax.set_ylim(len(plan.problem.machines) - (0.35 if self.marked else 0.5), -0.65 if plan.promises else -0.5)
        name_rows(ax, plan.problem.machine_names)
        if plan.shows_load:
            note_rows(ax, "Load", [f"{share:.0%}" for share in plan.load.share.tolist()])
        self._draw_jobs()
        self._draw_setups()
        self._draw_closures()
        self._draw_stops()
        if not self.dense:
            self._draw_pauses()
            self._draw_waits()
        self._draw_pins()
        if self.marked:
            self._draw_own_dates()
        elif plan.problem.job_count and not self.own_dates:
            self._draw_due_line()
        self._draw_promises()
        self._draw_strips(plan.due_from, palette.EDGES[ON_TIME], "On-time window")
        self._draw_strips(plan.due - plan.problem.margin, palette.EDGES[LATE], "Safety margin")
        rows = plan.machine[self.pieces.job]
        ax.add_artist(BarLabels(*self._find_label_room(), rows, 2 * self.half, self._word_label))
        if plan.explanation is not None:
            self.key.append(Line2D([], [], linestyle="", label="×n: cost per unit of the job's duration"))

    def _draw_boxes(self, left: ArrayLike, right: ArrayLike, middle: Ints | Floats, half: float, **style: Any) -> None:
        style = {"linewidth": 0, "rasterized": self.dense, "snap": False if self.dense else None} | style
        self.ax.add_collection(canvas.make_boxes(left, right, middle - half, middle + half, **style), autolim=False)

    def _draw_lines(self, left: Floats, right: Floats, height: Ints | Floats, **style: Any) -> None:
        ends = np.column_stack([left, height, right, height]).reshape(-1, 2, 2)
        self.ax.add_collection(LineCollection(list(ends), zorder=2, **style), autolim=False)

    def _find_label_room(self) -> tuple[Floats, Floats]:
        """Each piece of a bar, or its wider side where the due line runs through it."""
        _, lefts, rights = self.pieces
        if self.own_dates:
            return lefts, rights
        line = np.clip(self.axis.locate([self.plan.result.due or 0], ending=True), lefts, rights)
        before = line - lefts > rights - line
        return np.where(before, lefts, line), np.where(before, line, rights)

    def _word_label(self, piece: int) -> tuple[str, str]:
        job, why = int(self.pieces.job[piece]), self.plan.explanation
        return self.plan.format_label(job), "" if why is None else f"×{format_figure(why.multiplier[job])}"

    def _draw_jobs(self) -> None:
        plan = self.plan
        outline = float(np.interp(plan.busiest, [30, 1000], [0.8, 0.25]))
        for state, label in answer.label_states(plan).items():
            bars = (*self._merge_pieces(np.flatnonzero(plan.state[self.pieces.job] == state)), self.half)
            fill, edge = palette.FILLS[state], palette.EDGES[state]
            # With no outline, the neutral fill would be lost among the closed hours.
            fill = edge if self.dense and state == UNDATED else fill
            hatch = HATCHING if state == LATE and not self.dense else None
            # Hatching takes the edge's colour, so the darker outline is drawn apart.
            self._draw_boxes(*bars, facecolor=fill, edgecolor=palette.HATCH, hatch=hatch)
            if not self.dense:
                self._draw_boxes(*bars, facecolor="none", edgecolor=edge, linewidth=outline, zorder=2)
            self.key.append(Patch(facecolor=fill, edgecolor=edge, hatch=hatch, label=label))

    def _merge_pieces(self, pieces: Ints) -> tuple[Floats, Floats, Ints]:
        """The bars for `pieces`. In a dense chart, neighbours with no visible gap between them are one bar."""
        lefts, rights = self.pieces.left[pieces], self.pieces.right[pieces]
        rows = self.plan.machine[self.pieces.job[pieces]]
        if not self.dense:
            return lefts, rights, rows
        unseen = 1e-5 * (self.axis.right - self.axis.left)
        breaks = (rows[1:] != rows[:-1]) | (lefts[1:] - rights[:-1] > unseen)
        opening, closing = np.append(True, breaks), np.append(breaks, True)
        return lefts[opening], rights[closing], rows[opening]

    def _draw_setups(self) -> None:
        if self.plan.setup.any():
            pieces = self.bars.cut_pieces(*self.bars.setups)
            jobs, lefts, rights = Pieces._make(each[self.plan.setup[pieces.job] > 0] for each in pieces)
            self._draw_boxes(lefts, rights, self.plan.machine[jobs], self.half / 3, facecolor=palette.SETUP)
            self.key.append(Line2D([], [], color=palette.SETUP, linewidth=4, solid_capstyle="butt", label="Setup"))

    def _draw_closures(self) -> None:
        rows = np.flatnonzero(self.plan.unavailable > self.axis.first)
        if len(rows):
            opens = self.axis.locate(self.plan.unavailable[rows])
            self._draw_boxes(self.axis.left, opens, rows, self.half, facecolor=palette.CLOSED)
        own = {machine: closed for machine, closed in self.bars.closed.items() if len(closed)}
        if own:
            machines = np.repeat(list(own), list(map(len, own.values())))
            closes, opens = np.concatenate(list(own.values())).T
            self._draw_boxes(closes, opens, machines, 0.5, facecolor=palette.CLOSED, zorder=canvas.BEHIND_BARS)
        words = ["closed"] * bool(own or len(self.axis.bands)) + ["not yet available"] * bool(len(rows))
        if words:
            self.key.append(Patch(facecolor=palette.CLOSED, label=" or ".join(words).capitalize()))

    def _draw_stops(self) -> None:
        if self.bars.stops:
            machines, lefts, rights = np.array(self.bars.stops).T
            self._draw_boxes(lefts, rights, machines, 0.5, facecolor=palette.DOWN, zorder=canvas.BEHIND_BARS)
            self.key.append(Patch(facecolor=palette.DOWN, label="Down"))

    def _draw_pauses(self) -> None:
        job, lefts, rights = self.pieces
        resumed = np.flatnonzero(job[1:] == job[:-1]) + 1
        if len(resumed):
            style: dict[str, Any] = {"linewidth": 1.2, "linestyle": (0, (2.5, 1.2)), "color": palette.INK}
            self._draw_lines(rights[resumed - 1], lefts[resumed], self.plan.machine[job[resumed]], **style)
            self.key.append(Line2D([], [], label="Paused", **style))

    def _draw_waits(self) -> None:
        jobs = np.flatnonzero(self.plan.problem.wait)
        if len(jobs):
            style: dict[str, Any] = {"linewidth": 1.2, "linestyle": (0, (1, 1.3)), "color": palette.WAIT}
            heights = self.plan.machine[jobs] - self.half - 0.06
            self._draw_lines(self.bars.right[jobs], self.bars.ready[jobs], heights, **style)
            self.key.append(Line2D([], [], label="Wait", **style))

    def _draw_pins(self) -> None:
        jobs = np.flatnonzero(list(map(bool, self.plan.fixed))) if self.plan.is_workshop else np.empty(0, int)
        if len(jobs):
            style: dict[str, Any] = {"color": palette.INK, "linestyle": "", "marker": "D", "markersize": 3.5}
            tops = self.plan.machine[jobs] - self.half
            self.key += self.ax.plot(self.bars.left[jobs], tops, label="Fixed", zorder=5, **style)

    def _draw_due_line(self) -> None:
        line, due = self.axis, self.plan.result.due or 0
        place = float(line.locate([due], ending=True)[0])
        text = f"Due {answer.format_due_date(self.plan)}"
        if line.first <= due <= line.last:
            self.ax.axvline(place, color=palette.INK, linewidth=1.4, zorder=5)
        else:
            text = f"← {text}" if due < line.first else f"{text} →"
        along = (place - line.left) / (line.right - line.left)
        side = "left" if along < 0.15 else "right" if along > 0.85 else "center"
        style = canvas.make_text_style(9, ha=side, va="bottom", textcoords="offset points", annotation_clip=True)
        self.ax.annotate(text, (place, 1), (0, 3), ("data", "axes fraction"), **style)

    def _draw_own_dates(self) -> None:
        plan, line, dated = self.plan, self.axis, self.dated
        due, rows = plan.due[dated], plan.machine[dated]
        dues, gutter = line.locate(due, ending=True), rows + 0.5
        size = float(np.interp(self.most_dated, [15, 200], [6, 2.5]))
        style: dict[str, Any] = {"color": palette.INK, "linestyle": "", "markeredgewidth": 0, "zorder": 5}
        before, after = due < line.first, due > line.last
        for jobs, marker in ((~before & ~after, "^"), (before, "<"), (after, ">")):
            self.ax.plot(dues[jobs], gutter[jobs], marker=marker, markersize=size, rasterized=self.dense, **style)
        linked = len(dated) <= MOST_LINKED
        label = "Due date, joined to its job's end" if linked else "Due date"
        self.key.append(Line2D([], [], marker="^", label=label, **style))
        if linked:
            ends = np.column_stack([self.bars.right[dated], rows + self.half, dues, gutter - 0.03])
            colours = np.array(palette.EDGES)[plan.state[dated]].tolist()
            links = LineCollection(list(ends.reshape(-1, 2, 2)), colors=colours, linewidths=0.9, zorder=4)
            self.ax.add_collection(links, autolim=False)

    def _draw_promises(self) -> None:
        """A flag at each promised date, joined to the end of its order. Only a missed one is filled, for grey print."""
        plan, line = self.plan, self.axis
        for kept, colour in ((False, palette.MISSED), (True, palette.KEPT)):
            picked = [at for at, promise in enumerate(plan.promises) if promise.kept == kept]
            if not picked:
                continue
            jobs = np.array(plan.promised_jobs)[picked]
            dates, tops = plan.promised[jobs], plan.machine[jobs] - self.half
            places, within = line.locate(dates, ending=True), (dates >= line.first) & (dates <= line.last)
            self._draw_lines(self.bars.right[jobs], places, tops, color=colour, linewidth=1.8)
            self.ax.vlines(places[within], tops[within], tops[within] + self.half / 3, colour, linewidth=1.2, zorder=6)
            style: dict[str, Any] = {"color": colour, "linestyle": "", "markerfacecolor": "white" if kept else colour}
            # An arrow on the chart's edge stands for a date beyond it.
            for shown, marker in ((within, _FLAG), (dates < line.first, "<"), (dates > line.last, ">")):
                size = 20 if marker is _FLAG else 7
                self.ax.plot(places[shown], tops[shown], marker=marker, markersize=size, zorder=6, **style)
            if len(plan.promises) <= MOST_NAMED_FLAGS:
                self._name_flags([plan.promises[at].order for at in picked], places, tops, colour)
            label = f"Promise {format_verdict(plan.promises[picked[0]])}"
            self.key.append(
                Line2D(
                    [],
                    [],
                    marker=Path(np.subtract(_FLAG.vertices, 0.5), _FLAG.codes),
                    markersize=10,
                    label=label,
                    **style,
                )
            )

    def _name_flags(self, orders: list[str], places: Floats, tops: Floats, colour: str) -> None:
        """A row may have several flags, whose lines run together."""
        for order, place, top in zip(orders, places.tolist(), tops.tolist(), strict=True):
            is_at_left = place < self.axis.left + 0.05 * (self.axis.right - self.axis.left)
            side, shift = ("left", 12) if is_at_left else ("right", -4)
            style = canvas.make_text_style(7, ha=side, va="bottom", textcoords="offset points", annotation_clip=True)
            self.ax.annotate(shorten(order, 16), (place, top), (shift, 2), zorder=6, **style).set_color(colour)

    def _draw_strips(self, starts: Floats, colour: str, label: str) -> None:
        """A strip under the row, from each of `starts` to its job's due date."""
        plan = self.plan
        jobs = np.flatnonzero(starts < plan.due)
        if len(jobs) and not self.dense:
            middles = np.add(plan.machine[jobs], 0.52 if self.marked else 0.44)
            lefts, rights = self.axis.locate_spans(starts[jobs], plan.due[jobs])
            self._draw_boxes(lefts, rights, middles, 0.025, facecolor=colour, alpha=0.4)
            self.key.append(Line2D([], [], color=colour, alpha=0.4, linewidth=3, label=label))
