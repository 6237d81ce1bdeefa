import itertools
import os
import subprocess
import sys
import warnings
from datetime import datetime
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import pyplot
from report import plans
from report.looking import bars, drawn, key, labels

import dueline
from dueline import Clock, DuelineWarning, InputError, Machine, Problem
from dueline.report import palette
from dueline.report.pictures import canvas
from dueline.report.pictures.gantt import render_picture

LONG = [f"Замовлення №{job} для ТОВ «Київський завод металоконструкцій»" for job in range(12)]


def test_each_job_is_a_bar_in_the_colour_of_its_state():
    ax = drawn(plans.small())
    assert [bars(ax, fill) for fill in palette.FILLS] == [
        [(2, 8, 0)],
        [(8, 12, 0)],
        [(9, 17, 1), (12, 15, 0)],
        [],
    ]
    assert key(ax) == ["Early (1)", "On time (1)", "Late (2)"]
    assert [bool(patch.get_hatch()) for patch in ax.get_legend().get_patches()] == [False, False, True]
    assert [list(line.get_xdata()) for line in ax.lines] == [[12, 12]]


def test_own_dates_windows_setups_and_late_machines():
    problem = Problem(
        durations=[2, 3],
        machines=[Machine(), Machine(available_from=4)],
        due=[2, 900],
        due_from=[1, 900],
        family=["a", "b"],
        setups={("a", "b"): 1.5},
    )
    ax = drawn(plans.result_of(problem, [0, 0], [0, 4]))
    assert bars(ax, palette.SETUP) == [(2.5, 4, 0)]
    assert bars(ax, palette.CLOSED) == [(0, 4, 1)]
    assert {line.get_marker(): list(line.get_xdata()) for line in ax.lines} == {"^": [2], "<": [], ">": [7]}
    assert key(ax)[-1] == "On-time window"


def test_closed_hours_and_the_clock_axis():
    ax = drawn(plans.small(clock=plans.WEEKDAYS))
    assert len(bars(ax, palette.CLOSED)) == 4
    assert {"08:00\nFri 5 Mar", "08:00\nMon 8 Mar"} <= {tick.get_text() for tick in ax.get_xticklabels()}


def test_a_far_due_date_does_not_squeeze_the_work():
    ax = drawn(plans.small(due=5000))
    assert ax.get_xlim()[1] < 18
    assert ax.texts[0].get_text() == "Due 5,000 →"


@pytest.mark.parametrize(
    ("build", "size"),
    [
        (lambda: plans.many(12, 3, name=LONG), (10, 4)),
        (lambda: plans.many(12, 3, name=LONG, durations=np.arange(1e9, 13e9, 1e9)), (5, 3)),
        (lambda: plans.many(200, 60), (8, 5)),
        (lambda: plans.own_dates(60, 3, clock=plans.WEEKDAYS), (9, 4)),
        (lambda: plans.many(12, 2, clock=Clock(datetime(2027, 1, 1), "s")), (6, 4)),
    ],
)
def test_labels_never_overlap(build, size):
    ax = drawn(build(), size)
    texts = [
        *labels(ax),
        *ax.get_xticklabels(),
        *ax.get_yticklabels(),
        *ax.texts,
        *ax.get_legend().get_texts(),
    ]
    boxes = [text.get_window_extent() for text in texts if text.get_text()]
    assert len(boxes) > 10
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


def test_zooming_in_shows_more_names():
    ax = drawn(plans.many(300, 1))
    assert not labels(ax)
    ax.set_xlim(0, 100)
    ax.figure.canvas.draw()
    assert "1" in [label.get_text() for label in labels(ax)]


def test_names_come_out_as_typed():
    result = plans.odd_names()
    assert {label.get_text() for label in labels(drawn(result))} == set(plans.ODD_NAMES)
    for formulas in (True, False):
        with pyplot.rc_context({"svg.fonttype": "none", "text.parse_math": formulas}):
            svg = canvas.encode_figure(drawn(result).figure, ".svg")
        texts = [text for text in ElementTree.fromstring(svg).itertext() if text.strip()]
        assert set(plans.ODD_NAMES) <= set(texts)
        assert texts.count("$x^$") == 2


@pytest.mark.parametrize("suffix", [".png", ".svg", ".pdf"])
def test_a_file_is_the_same_under_any_settings(suffix):
    result = plans.odd_names()
    usual = render_picture(result, suffix)
    with pyplot.rc_context({"text.usetex": True, "axes.facecolor": "k", "text.color": "w", "savefig.bbox": "tight"}):
        assert render_picture(result, suffix) == usual
        assert pyplot.rcParams["text.usetex"]


@pytest.mark.parametrize("backend", ["module://matplotlib_inline.backend_inline", "pdf"])
def test_a_backend_that_is_not_installed_does_not_matter_and_one_that_is_stays(backend):
    code = "import os, dueline.report.pictures.gantt, matplotlib as m; print(m.get_backend(), os.getenv('MPLBACKEND'))"
    shown = subprocess.check_output([sys.executable, "-c", code], text=True, env=os.environ | {"MPLBACKEND": backend})
    assert shown.split()[1] == backend
    assert (shown.split()[0] == "pdf") == (backend == "pdf")


def test_control_characters_and_dashes_leave_an_svg_valid():
    svg = render_picture(plans.small(name=["a\x00b", "-->", "x--y", "\uffff"]), ".svg")
    assert ElementTree.fromstring(svg).tag.endswith("svg")


def test_missing_letters_give_one_notice():
    with pytest.warns(DuelineWarning, match="fonts lack") as notices:
        render_picture(plans.small(name=["\U0010fffd", "\U0010fffc", "C", "D"]), ".png")
    assert len(notices) == 1


def test_explain_shows_the_multipliers():
    ax = drawn(dueline.solve(Problem(durations=[5, 4, 3], late_cost=1.5)), explain=True)
    assert {label.get_text() for label in labels(ax)} == {"1\n×0", "2\n×1", "3\n×1.5"}


def test_a_dense_chart_joins_neighbours_into_one_bar():
    result = plans.many(4000, 2)
    ax = drawn(result)
    found = [bar for fill in palette.FILLS for bar in bars(ax, fill)]
    assert len(found) <= 6
    assert sum(right - left for left, right, _ in found) == result.problem.durations.sum()


def test_a_crowded_machine_continues_on_further_lines():
    svg = render_picture(plans.many(100, 1, durations=[1] * 100), ".svg")
    assert svg.count(b'id="axes_') == 2
    assert svg.count(b"<!-- Due 500") == 1


@pytest.mark.parametrize(("suffix", "mark"), [(".png", b"\x89PNG"), (".pdf", b"%PDF"), (".SVG", b"<?xml")])
def test_files(suffix, mark):
    assert render_picture(plans.small(), suffix).startswith(mark)


@pytest.mark.parametrize("durations", [[], [0]])
def test_an_empty_stretch_of_time_is_drawn_without_warnings(durations):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert render_picture(dueline.solve(Problem(durations=durations, clock=plans.WEEKDAYS)), ".png")


def test_with_no_axes_pyplot_gets_a_new_figure():
    pyplot.switch_backend("agg")
    ax = dueline.plot_gantt(plans.small())
    assert ax.figure is pyplot.gcf()
    pyplot.close(ax.figure)


def test_what_cannot_be_drawn_is_refused():
    with pytest.raises(InputError, match="no plan to show"):
        dueline.plot_gantt(plans.no_plan())
    with pytest.raises(InputError, match="takes a Result"):
        dueline.plot_gantt(plans.small().problem)
    with pytest.raises(InputError, match="not a kind of picture"):
        render_picture(plans.small(), ".gif")


def test_a_result_shows_itself_in_a_notebook():
    html = plans.odd_names()._repr_html_()
    assert '<img src="data:image/svg+xml;base64,' in html
    assert "<td>&lt;/script&gt;</td>" in html
    assert "At least 4 more is needed." in plans.no_plan()._repr_html_()
