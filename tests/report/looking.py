"""What a picture or the terminal shows, in a form to compare."""

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex

import dueline
from dueline.report.pictures import canvas
from dueline.report.pictures.labels import BarLabels
from dueline.report.terminal import render


def drawn(result, size=(10, 4), **options):
    ax = dueline.plot_gantt(result, canvas.make_figure(*size).add_subplot(), **options)
    FigureCanvasAgg(ax.figure).draw()
    return ax


def labels(ax):
    (artist,) = ax.findobj(BarLabels)
    return artist.placed


def bars(ax, colour):
    """Left, right and row of each box of a colour."""
    layers = [each for each in ax.findobj(PolyCollection) if colour in map(to_hex, each.get_facecolor())]
    boxes = [path.get_extents() for layer in layers for path in layer.get_paths()]
    return sorted((box.x0, box.x1, round((box.y0 + box.y1) / 2)) for box in boxes)


def key(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def flowing(result, **options):
    return " ".join(render(result, **options).split())
