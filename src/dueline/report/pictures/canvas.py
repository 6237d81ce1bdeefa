"""What all Matplotlib pictures share: fonts, axes, the key and saving."""

import io
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np
from matplotlib import font_manager, rc_context, rcParamsDefault
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator
from matplotlib.transforms import ScaledTranslation
from numpy.typing import ArrayLike

from dueline.model.errors import InputError, notify
from dueline.model.text import enquote
from dueline.report import palette
from dueline.report.time_axis import TimeAxis
from dueline.report.wording import format_figure

DOTS_PER_INCH = 150
TICK_POINTS = 62
BEHIND_BARS = 0.7
# Leaving out the time of drawing makes the same plan give the same file.
METADATA: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
SPARE_FONTS = ("Noto Sans CJK JP", "Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS", "Droid Sans Fallback")


@contextmanager
def use_default_settings() -> Iterator[None]:
    """Make a file look the same whatever the user's matplotlibrc says. The salt makes an SVG's ids repeat."""
    defaults: dict[Any, Any] = {name: rcParamsDefault[name] for name in rcParamsDefault if name != "backend"}
    with rc_context(defaults | {"svg.hashsalt": "dueline"}):
        yield


@cache
def _list_fonts() -> list[str]:
    """Matplotlib's own font, which has Cyrillic and Greek, then installed ones for other scripts."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in SPARE_FONTS if name in installed)]


def make_text_style(size: float, **more: Any) -> dict[str, Any]:
    """Make text properties under which a name such as `$x^$` is not taken for a formula."""
    style = {"fontsize": size, "fontfamily": _list_fonts(), "color": palette.INK}
    return style | {"parse_math": False, "usetex": False} | more


def measure_axes(ax: Axes) -> tuple[float, float]:
    """Measure the width and height of the plotting area, in points."""
    return ax.bbox.width * 72 / ax.figure.dpi, ax.bbox.height * 72 / ax.figure.dpi


class _ClockTicks(Locator):
    """Chooses ticks when the chart is drawn, so that they suit its final size and any zoom."""

    def __init__(self, ax: Axes, axis: TimeAxis) -> None:
        self.ax, self.time_axis = ax, axis
        self.labels: dict[float, str] = {}

    def __call__(self) -> list[float]:
        left, right = sorted(self.ax.get_xlim())
        self.labels = self.time_axis.choose_ticks(left, right, (right - left) * TICK_POINTS / measure_axes(self.ax)[0])
        # A date stands over its own day, and not astride the night before.
        by_day = all(":" not in label for label in self.labels.values())
        for tick in self.ax.xaxis.get_major_ticks(len(self.labels)):
            tick.label1.set_horizontalalignment("left" if by_day else "center")
        return list(self.labels)


def show_stretch(ax: Axes, left: float, right: float) -> None:
    """Show the places from `left` to `right`, with a small margin."""
    margin = 0.012 * (right - left)
    ax.set_xlim(left - margin, right + margin)


def draw_time_axis(ax: Axes, axis: TimeAxis, title: str) -> None:
    """Draw the ticks, the grid and the bands of closed time. Only an axis with no clock shows the `title`."""
    show_stretch(ax, axis.left, axis.right)
    if axis.clock is None:
        digits = len(format_figure(round(axis.right)))
        ax.xaxis.set_major_locator(MaxNLocator("auto" if digits < 8 else 5, steps=[1, 2, 5, 10]))
        ax.xaxis.set_major_formatter(FuncFormatter(lambda place, _: f"{round(place, 12) + 0.0:,.12g}"))
        ax.set_xlabel(title, **make_text_style(9, color=palette.MUTED))
    else:
        ticks = _ClockTicks(ax, axis)
        ax.xaxis.set_major_locator(ticks)
        ax.xaxis.set_major_formatter(FuncFormatter(lambda place, _: ticks.labels.get(place, "")))
    if len(axis.bands):
        closes, opens = axis.bands.T
        shade = make_boxes(closes, opens, 0, 1, facecolor=palette.CLOSED, linewidth=0, zorder=BEHIND_BARS)
        shade.set_transform(ax.get_xaxis_transform())
        ax.add_collection(shade, autolim=False)
    ax.grid(axis="x", color=palette.RULE, linewidth=0.8)
    ax.set_axisbelow(True)
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.spines["bottom"].set_color(palette.MUTED)
    ax.tick_params(labelsize=9, labelcolor=palette.INK, color=palette.MUTED, labelfontfamily=_list_fonts())
    ax.tick_params(axis="y", length=0)


def make_boxes(left: ArrayLike, right: ArrayLike, top: ArrayLike, bottom: ArrayLike, **style: Any) -> PolyCollection:
    """Make one collection of rectangles, which is much quicker to draw than a patch for each."""
    corners = np.stack(np.broadcast_arrays(left, top, right, top, right, bottom, left, bottom), axis=-1)
    return PolyCollection(corners.reshape(-1, 4, 2), **style)  # type: ignore[arg-type]


def draw_key(ax: Axes, handles: Sequence[Artist], columns: int | None = None) -> None:
    """Draw the key below the axes, by default in as many columns as fit."""
    below = ax.transAxes + ScaledTranslation(0, -0.5, ax.figure.dpi_scale_trans)
    ax.legend(
        handles=handles,
        loc="upper left",
        bbox_to_anchor=(0, 0),
        bbox_transform=below,
        ncols=columns or max(1, int(measure_axes(ax)[0] // 85)),
        frameon=False,
        labelcolor=palette.INK,
        fontsize=9,
        borderpad=0,
        columnspacing=1.4,
        handlelength=1.6,
        handleheight=1.1,
        handletextpad=0.5,
    )


def draw_title(ax: Axes, title: str, pad: float, subtitle: str = "") -> None:
    """Draw a title and a subtitle `pad` points above the axes, wrapped to their width."""
    letters = max(30, int(measure_axes(ax)[0] / 6.2))
    if below := textwrap.wrap(subtitle, letters):
        style = make_text_style(10, va="bottom", textcoords="offset points")
        ax.annotate("\n".join(below), (0, 1), (0, pad), "axes fraction", **style)
        pad += 6 + 12 * len(below)
    lines = textwrap.fill(title, letters)
    ax.set_title(lines, loc="left", pad=pad, **make_text_style(11, fontweight="bold", fontfamily=_list_fonts()[0]))


def make_layout() -> ConstrainedLayoutEngine:
    """Make the layout engine of a figure."""
    return ConstrainedLayoutEngine(w_pad=0.15, h_pad=0.12)


def make_figure(width: float, height: float) -> Figure:
    """Make a figure that pyplot does not know of: it needs no screen, and is freed like any object."""
    return Figure((width, height), layout=make_layout())


def encode_figure(sheet: Figure, suffix: str) -> bytes:
    """Make the content of a .png, .svg or .pdf file, with a note if the fonts lack some letters."""
    kind = suffix.lower().lstrip(".")
    if kind not in METADATA:
        raise InputError(f"{enquote(suffix)} is not a kind of picture. Use .png, .svg or .pdf.")
    content = io.BytesIO()
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        sheet.savefig(content, format=kind, dpi=DOTS_PER_INCH, facecolor="white", metadata=METADATA[kind])
    others = [each for each in raised if "missing from" not in str(each.message)]
    if len(others) < len(raised):
        text = "Some names have letters that the picture's fonts lack. The report, a .html file, shows them."
        notify(text, code="letters-missing")
    for each in others:
        warnings.warn(each.message, stacklevel=2)
    return content.getvalue()
