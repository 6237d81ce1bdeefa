"""The Gantt chart."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from dueline.model.columns import Floats, Ints
from dueline.model.errors import require
from dueline.model.result import Result
from dueline.report import answer, palette
from dueline.report.pictures import canvas
from dueline.report.pictures.labels import BarLabels, name_rows
from dueline.report.plan import LATE, ON_TIME, STATE_NAMES, Plan
from dueline.report.time_axis import TimeAxis
from dueline.report.wording import figure, plain

# Past this many jobs, bars are too thin for outlines and hatching, and too many for a vector file.
MOST_OUTLINED = 3000
# Past this many due dates in a row, or ten times as many in all, their marks would hide the bars.
MOST_MARKED = 1000
MOST_LINKED = 150
JOBS_ACROSS = 90
MOST_STACKED_ROWS = 12
HATCHING = "////"


def plot_gantt(result: Result, ax: Axes | None = None, *, explain: bool = False) -> Axes:
    """Draw the plan on `ax`, or on a new pyplot figure, and return the axes.

    Machine i is at height i. Times are the plan's own, except that closed hours add narrow bands.
    `explain` writes each job's multiplier on its bar, where multipliers are defined.
    """
    require(result, Result, "plot_gantt")
    plan = Plan(result, explain=explain)
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=_inches(plan, 1), layout=canvas.layout(), facecolor="white")
        ax.set_facecolor("white")
    _draw(plan, [ax])
    return ax


@canvas.default_settings()
def picture(result: Result, suffix: str, *, explain: bool = False) -> bytes:
    """The chart as the content of a `.png`, `.svg` or `.pdf` file.

    A few machines with many jobs continue on further lines, as music does, to leave room for the names.
    """
    plan = Plan(result, explain=explain)
    lines = min(-(-plan.busiest // JOBS_ACROSS), MOST_STACKED_ROWS // len(plan.problem.machines))
    lines = max(lines, 1) if plan.problem.job_count <= MOST_OUTLINED else 1
    sheet = canvas.new_figure(*_inches(plan, lines))
    _draw(plan, list(sheet.subplots(lines, squeeze=False)[:, 0]))
    return canvas.saved(sheet, suffix)


def _inches(plan: Plan, lines: int) -> tuple[float, float]:
    """Wide enough to name the jobs of the busiest machine, while naming them is possible."""
    rows = lines * len(plan.problem.machines)
    width = min(max(10, 2 + 0.3 * plan.busiest / lines), 22) if plan.problem.job_count <= MOST_OUTLINED else 14
    row = float(np.interp(rows, [1, 4, 12, 40], [1.1, 0.8, 0.55, 0.3]))
    return width, 1.1 + 0.7 * lines + min(row * rows, 18)


def _draw(plan: Plan, axes: list[Axes]) -> None:
    """Each of `axes` shows the next equal stretch of time."""
    charts = [_Chart(plan, ax) for ax in axes]
    for index, chart in enumerate(charts):
        chart.draw()
        edges = np.linspace(chart.axis.left, chart.axis.right, len(axes) + 1)
        canvas.show_stretch(chart.ax, *edges[index : index + 2])
    for ax in axes[:-1]:
        ax.set_xlabel("")
    canvas.draw_title(axes[0], answer.headline(plan.result), pad=10 if charts[0].own_dates else 24)
    if charts[-1].key:
        canvas.draw_key(axes[-1], charts[-1].key)


class _Chart:
    def __init__(self, plan: Plan, ax: Axes) -> None:
        self.plan, self.ax = plan, ax
        self.axis = TimeAxis(plan.problem.clock, *plan.extent)
        self.lefts, self.rights = self.axis.spans(plan.start, plan.end)
        self.dense = plan.problem.job_count > MOST_OUTLINED
        self.own_dates = plan.result.due is None and plan.problem.job_count > 0
        # Jobs' own due dates are marked in a gutter under their row.
        self.marked = self.own_dates and max(plan.busiest, plan.problem.job_count / 10) <= MOST_MARKED
        self.half = 0.29 if self.marked else 0.36
        self.key: list[Artist] = []

    def draw(self) -> None:
        plan, ax = self.plan, self.ax
        canvas.draw_time_axis(ax, self.axis, plan.times.heading("Time"))
        ax.set_ylim(len(plan.problem.machines) - (0.35 if self.marked else 0.5), -0.5)
        name_rows(ax, plan.problem.machine_names)
        self._draw_jobs()
        self._draw_setups()
        self._draw_closures()
        if self.marked:
            self._draw_own_dates()
        elif plan.problem.job_count and not self.own_dates:
            self._draw_due_line()
        self._draw_windows()
        ax.add_artist(BarLabels(*self._label_room(), plan.machine, 2 * self.half, self._wording))
        if plan.explanation is not None:
            self.key.append(Line2D([], [], linestyle="", label="×n: cost per unit of the job's duration"))

    def _boxes(self, left: ArrayLike, right: ArrayLike, middle: Ints | Floats, half: float, **style: Any) -> None:
        style = {"linewidth": 0, "rasterized": self.dense, "snap": False if self.dense else None} | style
        self.ax.add_collection(canvas.boxes(left, right, middle - half, middle + half, **style), autolim=False)

    def _label_room(self) -> tuple[Floats, Floats]:
        """Each whole bar, or its wider side where the due line runs through it."""
        if self.own_dates:
            return self.lefts, self.rights
        line = np.clip(self.axis.place(self.plan.due, ending=True), self.lefts, self.rights)
        before = line - self.lefts > self.rights - line
        return np.where(before, self.lefts, line), np.where(before, line, self.rights)

    def _wording(self, job: int) -> tuple[str, str]:
        why = self.plan.explanation
        return plain(self.plan.problem.name[job]), "" if why is None else f"×{figure(why.multiplier[job])}"

    def _draw_jobs(self) -> None:
        plan = self.plan
        outline = float(np.interp(plan.busiest, [30, 1000], [0.8, 0.25]))
        for state, name in enumerate(STATE_NAMES):
            jobs = plan.order[plan.state[plan.order] == state]
            if not len(jobs):
                continue
            bars = (*self._runs(jobs), self.half)
            fill, edge = palette.FILLS[state], palette.EDGES[state]
            hatch = HATCHING if state == LATE and not self.dense else None
            # Hatching takes the edge's colour, so the darker outline is drawn apart.
            self._boxes(*bars, facecolor=fill, edgecolor=palette.HATCH, hatch=hatch)
            if not self.dense:
                self._boxes(*bars, facecolor="none", edgecolor=edge, linewidth=outline, zorder=2)
            label = f"{name.capitalize()} ({len(jobs):,})"
            self.key.append(Patch(facecolor=fill, edgecolor=edge, hatch=hatch, label=label))

    def _runs(self, jobs: Ints) -> tuple[Floats, Floats, Ints]:
        """The bars for `jobs`. In a dense chart, neighbours with no visible gap between them are one bar."""
        lefts, rights, rows = self.lefts[jobs], self.rights[jobs], self.plan.machine[jobs]
        if not self.dense:
            return lefts, rights, rows
        unseen = 1e-5 * (self.axis.right - self.axis.left)
        breaks = (rows[1:] != rows[:-1]) | (lefts[1:] - rights[:-1] > unseen)
        opening, closing = np.append(True, breaks), np.append(breaks, True)
        return lefts[opening], rights[closing], rows[opening]

    def _draw_setups(self) -> None:
        plan = self.plan
        jobs = np.flatnonzero(plan.setup)
        if len(jobs):
            spans = self.axis.spans(plan.start[jobs] - plan.setup[jobs], plan.start[jobs])
            self._boxes(*spans, plan.machine[jobs], self.half / 3, facecolor=palette.SETUP)
            self.key.append(Line2D([], [], color=palette.SETUP, linewidth=4, solid_capstyle="butt", label="Setup"))

    def _draw_closures(self) -> None:
        rows = np.flatnonzero(self.plan.unavailable > self.axis.first)
        if len(rows):
            opens = self.axis.place(self.plan.unavailable[rows])
            self._boxes(self.axis.left, opens, rows, self.half, facecolor=palette.CLOSED)
        words = ["closed"] * bool(len(self.axis.bands)) + ["not yet available"] * bool(len(rows))
        if words:
            self.key.append(Patch(facecolor=palette.CLOSED, label=" or ".join(words).capitalize()))

    def _draw_due_line(self) -> None:
        line, due = self.axis, float(self.plan.due[0])
        place = float(line.place([due], ending=True)[0])
        text = f"Due {answer.due_date(self.plan)}"
        if line.first <= due <= line.last:
            self.ax.axvline(place, color=palette.INK, linewidth=1.4, zorder=5)
        else:
            text = f"← {text}" if due < line.first else f"{text} →"
        along = (place - line.left) / (line.right - line.left)
        side = "left" if along < 0.15 else "right" if along > 0.85 else "center"
        style = canvas.lettering(9, ha=side, va="bottom", textcoords="offset points", annotation_clip=True)
        self.ax.annotate(text, (place, 1), (0, 3), ("data", "axes fraction"), **style)

    def _draw_own_dates(self) -> None:
        plan, line = self.plan, self.axis
        dues, gutter = line.place(plan.due, ending=True), plan.machine + 0.5
        size = float(np.interp(plan.busiest, [15, 200], [6, 2.5]))
        style: dict[str, Any] = {"color": palette.INK, "linestyle": "", "markeredgewidth": 0, "zorder": 5}
        before, after = plan.due < line.first, plan.due > line.last
        for jobs, marker in ((~before & ~after, "^"), (before, "<"), (after, ">")):
            self.ax.plot(dues[jobs], gutter[jobs], marker=marker, markersize=size, rasterized=self.dense, **style)
        linked = plan.problem.job_count <= MOST_LINKED
        label = "Due date, joined to its job's end" if linked else "Due date"
        self.key.append(Line2D([], [], marker="^", label=label, **style))
        if linked:
            ends = np.column_stack([self.rights, plan.machine + self.half, dues, gutter - 0.03])
            colours = np.array(palette.EDGES)[plan.state].tolist()
            links = LineCollection(list(ends.reshape(-1, 2, 2)), colors=colours, linewidths=0.9, zorder=4)
            self.ax.add_collection(links, autolim=False)

    def _draw_windows(self) -> None:
        plan, colour = self.plan, palette.EDGES[ON_TIME]
        jobs = np.flatnonzero(plan.due_from < plan.due)
        if len(jobs) and not self.dense:
            spans = self.axis.spans(plan.due_from[jobs], plan.due[jobs])
            middles = np.add(plan.machine[jobs], 0.52 if self.marked else 0.44)
            self._boxes(*spans, middles, 0.025, facecolor=colour, alpha=0.4)
            self.key.append(Line2D([], [], color=colour, alpha=0.4, linewidth=3, label="On-time window"))
