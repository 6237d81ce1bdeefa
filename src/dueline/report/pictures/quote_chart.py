"""A quote as a curve of cost over due dates, and as a page around that curve."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from dueline.model.text import pluralize
from dueline.quoting.answers import Quote
from dueline.report import palette, quote_text
from dueline.report.pictures import canvas
from dueline.report.templating import embed_svg, fill_template
from dueline.report.time_axis import TimeAxis
from dueline.report.wording import format_figure

MARKERS = {quote_text.FINISH: "s", quote_text.SETTLED: "D", quote_text.BEST: "*", quote_text.GIVEN: "v"}


@canvas.use_default_settings()
def render_picture(quote: Quote, suffix: str, *, narrow: bool = False) -> bytes:
    """Render the curve as the content of a .png, .svg or .pdf file."""
    sheet = canvas.make_figure(4.8 if narrow else 9, 5.4)
    ax = sheet.add_subplot()
    dates = np.array([offer.date for offer in quote.curve])
    line = TimeAxis(quote.problem.clock, dates[0], dates[-1] if len(dates) > 1 else dates[0] * 1.01 + 1)
    canvas.draw_time_axis(ax, line, quote_text.choose_time_format(quote).format_heading("Due date"))
    canvas.draw_key(ax, _draw_curves(ax, quote, line) + _draw_marks(ax, quote, line), columns=1 if narrow else 2)
    ax.margins(y=0.1)
    ax.set_ylim(bottom=max(ax.get_ylim()[0], -0.03 * ax.get_ylim()[1]))
    ax.set_ylabel("Cost", **canvas.make_text_style(9, color=palette.MUTED))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda cost, _: format_figure(cost)))
    ax.grid(axis="y", color=palette.RULE, linewidth=0.8)
    canvas.draw_title(ax, "What each due date costs", pad=10)
    return canvas.encode_figure(sheet, suffix)


def _draw_curves(ax: Axes, quote: Quote, line: TimeAxis) -> list[Artist]:
    rows = [(offer.date, offer.cost, offer.lower_bound) for offer in quote.curve if offer.cost is not None]
    dates, costs, bounds = np.array(rows).T
    places, blue, orange = line.locate(dates, ending=True), palette.EDGES[1], palette.EDGES[2]
    proven = (costs == bounds).all()
    style: dict[str, Any] = {"marker": "o", "markersize": 4, "linewidth": 1.8, "zorder": 4}
    label = "Least cost, proven at each dot" if proven else "Cost of the best plan found"
    # Where no job may be late, the cost falls in steps.
    shape = "steps-post" if quote.problem.no_late else "default"
    key: list[Artist] = [*ax.plot(places, costs, color=blue, drawstyle=shape, label=label, **style)]
    if not proven:
        ax.vlines(places, bounds, costs, color=palette.FILLS[1], linewidth=3)
        key += ax.plot(places, bounds, color=blue, linestyle=":", marker="_", label="Bound: no plan costs less")
    if quote.best:
        totals = costs + (quote.wait_cost or 0) * dates
        key += ax.plot(places, totals, color=orange, linestyle="--", label="Cost with waiting", **style)
    return key


def _draw_marks(ax: Axes, quote: Quote, line: TimeAxis) -> list[Artist]:
    """The dates are spelled out in the key, where close ones cannot run into each other."""
    times, key = quote_text.choose_time_format(quote), list[Artist]()
    answers = (quote.earliest_finish, quote.no_saving_after, quote.best)
    proofs = {
        name: " (proven)" if answer.proven else " (not proven)"
        for name, answer in zip(MARKERS, answers, strict=False)
        if answer is not None
    }
    for name, offer in quote_text.find_marked_offers(quote).items():
        place = line.locate([offer.date], ending=True)[0]
        ax.axvline(place, color=palette.MUTED, linewidth=0.8, linestyle=(0, (2, 3)))
        date = times.format_promise(offer.date)
        best = quote.best if name == quote_text.BEST else None
        key += ax.plot(
            place,
            best.total if best else np.nan if offer.cost is None else offer.cost,
            linestyle="",
            marker=MARKERS[name],
            markersize=15 if best else 9,
            markerfacecolor=palette.FILLS[2] if best else "none",
            markeredgecolor=palette.INK,
            zorder=5,
            clip_on=False,
            label=f"{name.capitalize()}: {date}{proofs.get(name, '')}",
        )
    return key


def render_page(quote: Quote) -> str:
    """Render the quote as an HTML page, with its curve and its table."""
    problem, columns = quote.problem, quote_text.build_columns(quote)
    return fill_template(
        "quote.html",
        title=f"Quote for {pluralize(problem.job_count, 'job')} on {pluralize(len(problem.machines), 'machine')}",
        findings=quote_text.list_findings(quote),
        chart=embed_svg(render_picture(quote, ".svg")),
        narrow_chart=embed_svg(render_picture(quote, ".svg", narrow=True)),
        columns=columns,
        notes=quote_text.list_notes(quote),
    )
