"""The Gantt chart."""

import numpy as np
from matplotlib.axes import Axes

from dueline.analysis.proofs import has_missed_promise, summarize_promises
from dueline.model.errors import require
from dueline.model.result import Result
from dueline.report import answer, changes
from dueline.report.bars import Bars
from dueline.report.pictures import canvas
from dueline.report.pictures.marks import MOST_OUTLINED, GanttPainter
from dueline.report.plan import ReportPlan

JOBS_ACROSS = 90
MOST_STACKED_ROWS = 12
# A bar of this many inches has room for an upright name.
NARROWEST_NAMED = 0.14


def plot_gantt(result: Result, ax: Axes | None = None, *, explain: bool = False) -> Axes:
    """Draw a plan as a Gantt chart with Matplotlib.

    Args:
        result: What `solve` or `replan` returned.
        ax: The axes to draw on. By default, a new pyplot figure is made.
        explain: Write on each bar the job's multiplier: what each unit of its duration adds to the cost. That needs
            jobs with the same costs and one due date with enough room before it; other charts are drawn without.

    Returns:
        The axes. Machine i is at height i. Times are the plan's own, except that closed hours add narrow bands.

    Raises:
        InputError: `result` is not a `Result`, or has no plan.

    Example:
        dueline.plot_gantt(dueline.solve(problem)).figure.savefig("plan.png")
    """
    require(result, Result, "plot_gantt")
    bars = Bars(ReportPlan(result, explain=explain))
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=_choose_size(bars, 1), layout=canvas.make_layout(), facecolor="white")
        ax.set_facecolor("white")
    _draw(bars, [ax])
    return ax


@canvas.use_default_settings()
def render_picture(result: Result, suffix: str, *, explain: bool = False) -> bytes:
    """Render the chart as the content of a .png, .svg or .pdf file.

    A few machines with many jobs continue on further lines, to leave room for the names.
    """
    plan = ReportPlan(result, explain=explain)
    bars = Bars(plan)
    lines = min(-(-plan.busiest // JOBS_ACROSS), MOST_STACKED_ROWS // len(plan.problem.machines))
    lines = max(lines, 1) if plan.problem.job_count <= MOST_OUTLINED else 1
    sheet = canvas.make_figure(*_choose_size(bars, lines))
    _draw(bars, list(sheet.subplots(lines, squeeze=False)[:, 0]))
    return canvas.encode_figure(sheet, suffix)


def _choose_size(bars: Bars, lines: int) -> tuple[float, float]:
    """Wide enough to name the jobs of the busiest machine, while naming them is possible."""
    plan = bars.plan
    rows = lines * len(plan.problem.machines)
    width = min(max(10, 2 + 0.3 * plan.busiest / lines), 22) if plan.problem.job_count <= MOST_OUTLINED else 14
    if plan.shows_load and plan.problem.job_count <= MOST_OUTLINED and (lengths := bars.right - bars.left).any():
        # Steps leave gaps, so their count does not tell how narrow they are.
        short = np.quantile(lengths[lengths > 0], 0.1) / (bars.axis.right - bars.axis.left)
        width = min(max(width, 2 + NARROWEST_NAMED / short / lines), 22)
    row = float(np.interp(rows, [1, 4, 12, 40], [1.1, 0.8, 0.55, 0.3]))
    return width, 1.1 + 0.7 * lines + min(row * rows, 18)


def _draw(bars: Bars, axes: list[Axes]) -> None:
    """Each of `axes` shows the next equal stretch of time."""
    plan = bars.plan
    charts = [GanttPainter(bars, ax) for ax in axes]
    for index, chart in enumerate(charts):
        chart.draw()
        edges = np.linspace(chart.axis.left, chart.axis.right, len(axes) + 1)
        canvas.show_stretch(chart.ax, *edges[index : index + 2])
    for ax in axes[:-1]:
        ax.set_xlabel("")
    lines = [answer.describe_due_dates(plan), *answer.describe_bottleneck(plan)[:1]] if plan.shows_load else []
    # The title tells of promises that are missed.
    kept = [summarize_promises(plan.promises)] if plan.promises and not has_missed_promise(plan.result) else []
    subtitle = " ".join([*kept, *lines, *changes.describe_changes(plan.result)])
    canvas.draw_title(axes[0], answer.format_headline(plan.result), 10 if charts[0].own_dates else 24, subtitle)
    if charts[-1].key:
        canvas.draw_key(axes[-1], charts[-1].key)
