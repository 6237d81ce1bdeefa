"""Names on bars and rows. Each stays inside its own bar or row, so no two can overlap."""

import math
import textwrap
from collections.abc import Callable, Iterator

import numpy as np
from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, Locator

from dueline.model.columns import Floats, Ints
from dueline.report import palette
from dueline.report.pictures.canvas import make_text_style, measure_axes
from dueline.report.wording import shorten

LARGE, SMALL = 9.0, 6.5
MOST_LABELS = 1500
ROW_POINTS = 11

Wording = Callable[[int], tuple[str, str]]


class BarLabels(Artist):
    """Fits the labels when the chart is drawn, so that they suit its final size and any zoom.

    `wording` gives a bar's name and a note to go under it. `placed` holds the labels of the last drawing.
    """

    zorder = 6

    def __init__(self, lefts: Floats, rights: Floats, middles: Ints, height: float, wording: Wording) -> None:
        super().__init__()
        self.lefts, self.rights, self.middles, self.height, self.wording = lefts, rights, middles, height, wording
        self.placed: list[Text] = []
        self._view: tuple[object, ...] = ()
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        """Draw the labels, and fit them again first if the view has changed."""
        ax = self.axes
        assert isinstance(ax, Axes)
        view = (ax.bbox.bounds, ax.viewLim.bounds, type(renderer))
        if view != self._view:
            self._view, self.placed = view, list(self._fit_labels(ax, renderer))
        for label in self.placed if self.get_visible() else ():
            label.draw(renderer)

    def _fit_labels(self, ax: Axes, renderer: RendererBase) -> Iterator[Text]:
        (first, last), (top, bottom) = sorted(ax.get_xlim()), sorted(ax.get_ylim())
        across, down = measure_axes(ax)
        lefts, rights = np.maximum(self.lefts, first), np.minimum(self.rights, last)
        widths = (rights - lefts) * across / (last - first) - 2
        height = self.height * down / (bottom - top) - 2
        seen = (self.middles > top + self.height / 2) & (self.middles < bottom - self.height / 2)
        roomy = np.flatnonzero(seen & (np.minimum(widths, height) >= SMALL * 0.7))
        pixels = ax.figure.dpi / 72
        for bar in roomy[np.argsort(-widths[roomy], kind="stable")][:MOST_LABELS].tolist():
            label = Text((lefts[bar] + rights[bar]) / 2, self.middles[bar], transform=ax.transData, figure=ax.figure)
            label.set(**make_text_style(LARGE, ha="center", va="center"))
            for text, size, upright in _propose_labels(*self.wording(bar), widths[bar], height):
                label.set_text(text)
                label.set_fontsize(size)
                label.set_rotation(90 if upright else 0)
                box = label.get_window_extent(renderer)
                if box.width <= widths[bar] * pixels and box.height <= height * pixels:
                    yield label
                    break


def _propose_labels(name: str, note: str, width: float, height: float) -> Iterator[tuple[str, float, bool]]:
    """Text, font size and whether it is turned upright: the most readable first."""
    under = [note] if note else []
    shapes = [(LARGE, False), (7.5, False), (SMALL, False), (7.5, True), (SMALL, True)]
    for cut in (False, True):
        for size, upright in shapes[2::2] if cut else shapes:
            along, across = (height, width) if upright else (width, height)
            lines = int(across / (1.2 * size) + 0.2) - len(under)
            # A letter's width is a guess until the text is measured, so try from narrow letters to wide.
            for letters in dict.fromkeys(int(along / (size * share)) for share in (0.45, 0.55, 0.65, 0.8)):
                rows = _wrap_name(name, letters, lines, cut)
                if rows:
                    yield "\n".join(rows + under), size, upright
    for text, upright in [(f"{name} {note}", True), (note, False), (note, True)] if note else []:
        yield text, SMALL, upright


def _wrap_name(name: str, letters: int, lines: int, cut: bool) -> list[str]:
    """`name` on at most `lines` lines, or nothing. A name is cut only where enough is left to know it by."""
    if letters < (7 if cut else 1) or lines < 1:
        return []
    rows = textwrap.wrap(name[: 2 * letters * lines], letters, break_long_words=cut, break_on_hyphens=False)
    if cut and len(rows) > lines:
        return [*rows[: lines - 1], shorten(" ".join(rows[lines - 1 :]), letters)]
    return rows if rows and len(rows) <= lines and max(map(len, rows)) <= letters else []


class _RowTicks(Locator):
    def __init__(self, ax: Axes, count: int) -> None:
        self.ax, self.count = ax, count

    def measure_row(self) -> float:
        top, bottom = sorted(self.ax.get_ylim())
        return measure_axes(self.ax)[1] / (bottom - top)

    def __call__(self) -> list[float]:
        every = math.ceil(ROW_POINTS / self.measure_row())
        return list(range(0, self.count, every if every == 1 else 2 * every))


def name_rows(ax: Axes, names: tuple[str, ...]) -> None:
    """Name every row, or evenly spaced ones where they are too thin."""
    ticks = _RowTicks(ax, len(names))

    def name(row: float, _: object) -> str:
        lines = max(1, min(3, int(ticks.measure_row() // (ROW_POINTS + 2))))
        whole = shorten(names[min(max(round(row), 0), len(names) - 1)], 100)
        text = "\n".join(_wrap_name(whole, 24 if lines > 1 else 36, lines, cut=True))
        # Tick labels are made anew on drawing, so only escaping keeps them from being formulas.
        return text.replace("$", r"\$") if rcParams["text.parse_math"] else text

    ax.yaxis.set_major_locator(ticks)
    ax.yaxis.set_major_formatter(FuncFormatter(name))


def note_rows(ax: Axes, title: str, notes: list[str]) -> None:
    """Write a note at the right end of each named row."""
    side = ax.secondary_yaxis("right")
    side.yaxis.set_major_locator(_RowTicks(ax, len(notes)))
    side.yaxis.set_major_formatter(FuncFormatter(lambda row, _: notes[min(max(round(row), 0), len(notes) - 1)]))
    side.tick_params(length=0, labelsize=9, labelcolor=palette.MUTED)
    side.spines["right"].set_visible(False)
    style = make_text_style(9, color=palette.MUTED, textcoords="offset points")
    ax.annotate(title, (1, 1), (3, 0), "axes fraction", **style)
