"""What the terminal, the picture and the notebook say of orders, calendars and warnings."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.collections import LineCollection
from report import plans, workshops
from report.looking import bars, drawn, flowing, key, labels

from dueline import Clock, Machine, Problem
from dueline.analysis.timetable import LATE, UNDATED
from dueline.report import answer, palette
from dueline.report.bars import Bars
from dueline.report.page import render_page
from dueline.report.plan import ReportPlan
from dueline.report.terminal import render
from dueline.report.time_axis import find_overlaps


def test_the_terminal_counts_orders_and_names_the_bottleneck():
    text = flowing(workshops.gates())
    assert "1 of 2 orders is late." in render(workshops.gates()).splitlines()[1]
    assert "Saw G-1/10 Thu 06:00 Thu 10:00 fixed start, then waits 2 h Saw" in text
    assert "Booth G-1/20 white Thu 12:00 Fri 07:00 Thu 14:00 17 h (the next day) 67 pauses 16 h, fee 50" in text
    assert "black 1 h 30 min Mon 07:00 Mon 09:00 Mon 10:00 2 in its margin of 3 h" in text
    assert "G-1 Thu 14:00 Fri 07:00 17 h (the next day) Thu 06:00 2 67 50 G-2" in text
    assert "Booth 34% 2 5 h 1 h 30 min 19 h Saw 26% 2 9 h 35 h" in text
    assert "2 orders (4 steps) on 2 machines: 1 on time, 1 late." in text
    assert "The bottleneck is Booth. It is busy for 34% of its open time" in text


def test_a_close_second_to_the_bottleneck_is_named():
    problem = Problem(durations=[99, 100, 5], machines=3, due=100, late_fee=1)
    text = flowing(workshops.result_of(problem, [0, 1, 2], [0, 0, 0], [99, 100, 5]))
    assert "The bottleneck is M2. It is busy for 100% of its open time. M1 is about as busy." in text


def test_a_step_that_misses_its_own_date_does_not_make_its_order_late():
    text = flowing(workshops.gates(due=[1, 30, None, 100]))
    assert "No order is late." in text
    assert "1 earlier step misses its own date." in text


def test_a_large_workshop_stays_short_with_its_latest_orders_on_top():
    result = workshops.drawn_at_random(150)
    _, _, orders, *_ = (block.splitlines() for block in render(result).split("\n\n"))
    assert orders[1].split()[0] == result.problem.order[result.tardiness.argmax()]
    assert orders[-1] == "... 130 more orders"
    assert len(render(result, full=True).split("\n\n")[2].splitlines()) == 151


def test_the_terminals_chart_shows_a_pause():
    problem = Problem(durations=[10, 4], after=[None, ["1"]], due=20, machines=[Machine(closed=[(8, 14)])])
    chart = render(workshops.result_of(problem, [0, 0], [0, 16], [16, 20]), chart=True, width=25).split("\n\n")[1]
    assert chart.splitlines()[0] == "M1 ▏1======······==▏2▒▒"


def test_a_missed_friday_is_three_days():
    clock = Clock(workshops.THURSDAY.start, "h", hours=workshops.DAYS)
    assert "3 days (15 min of working time)" in flowing(
        plans.result_of(Problem(durations=[2], due=16, clock=clock), [0], [14.25])
    )


@pytest.mark.parametrize(
    "show", [lambda result: flowing(result, explain=True), lambda result: render_page(result, explain=True)]
)
def test_explain_names_the_fields_that_it_cannot_take(show):
    text = show(workshops.gates()).partition("Multipliers do not explain this plan: they cannot take")[2][:250]
    assert all(field in text for field in ("after", "wait", "late_fee", "margin", "fixed_start", "hours"))


@pytest.mark.parametrize("show", [flowing, render_page, lambda result: result._repr_html_()])
def test_a_warning_stands_beside_any_result_as_text(show):
    warnings = ("Column <Tool>\x1b was left out.",)
    no_plan = plans.no_plan()
    no_plan = replace(no_plan, problem=no_plan.problem.replace(warnings=warnings))
    for result in (plans.small(warnings=warnings), no_plan):
        expected = (
            r"Warning: Column <Tool>\x1b was" if show is flowing else r"Warning:</strong> Column &lt;Tool&gt;\x1b was"
        )
        assert expected in show(result)


def test_the_notebook_has_orders_and_load():
    html = workshops.gates()._repr_html_()
    assert all(f"<summary>All {things}</summary>" in html for things in ("orders", "machines", "jobs"))
    assert "The bottleneck is Booth." in html


def test_the_picture_breaks_jobs_and_setups_where_their_machine_is_closed():
    saw, booth = Machine("Saw"), Machine("Booth", closed=[(8, 24), (32, 96)], family="white")
    ax = drawn(workshops.gates(clock=None, machines=[saw, booth]))
    assert bars(ax, palette.FILLS[UNDATED]) == [(0, 4, 0), (4, 9, 0)]
    assert bars(ax, palette.FILLS[LATE]) == [(6, 8, 1), (24, 25, 1)]
    assert bars(ax, palette.SETUP) == [(31.5, 32, 1), (96, 97, 1)]
    assert bars(ax, palette.CLOSED) == [(8, 24, 1), (32, 96, 1)]
    pause, wait, _ = ([each[:, 0].tolist() for each in lines.get_segments()] for lines in ax.findobj(LineCollection))
    assert (pause, wait) == ([[8, 24]], [[4, 6]])
    assert {"Earlier step (2)", "Paused", "Wait", "Fixed", "Safety margin"} < set(key(ax))
    assert {label.get_text() for label in labels(ax)} == {"G-1", "G-2"}
    assert "1 of 2 orders is late. The bottleneck is Booth." in [text.get_text() for text in ax.texts]


def test_only_time_in_which_every_machine_is_closed_is_folded():
    axis = Bars(ReportPlan(workshops.gates())).axis
    assert np.diff(axis.locate([0, 16, 24, 40])).round(6).tolist()[::2] == [16, 16]
    assert len(axis.bands) == 2
    assert np.diff(axis.bands).max() < 2


@settings(max_examples=20)
@given(st.integers(1, 12), st.integers(0, 10**6), st.sampled_from([None, workshops.THURSDAY]))
def test_a_bars_pieces_add_up_to_its_duration(orders, seed, clock):
    plan = ReportPlan(workshops.drawn_at_random(orders, seed, clock=clock))
    placed = Bars(plan)
    for spans, lengths in (((placed.left, placed.right), plan.problem.durations), (placed.setups, plan.setup)):
        job, left, right = placed.cut_pieces(*spans)
        assert np.bincount(job, right - left) == pytest.approx(lengths, abs=1e-5)


@given(st.lists(st.tuples(st.integers(0, 12), st.integers(0, 12)).map(sorted), max_size=6), st.integers(1, 3))
def test_overlaps_against_counting(stretches, depth):
    found = find_overlaps(np.reshape(stretches, (-1, 2)), depth)
    covered = [unit for first, last in found for unit in range(int(first), int(last))]
    assert covered == [unit for unit in range(12) if sum(first <= unit < last for first, last in stretches) >= depth]
    assert (np.diff(found.ravel()) > 0).all()


def test_a_stop_is_drawn_apart_from_closed_hours():
    ax = drawn(workshops.gates_with_stops())
    assert (bars(ax, palette.DOWN), "Down" in key(ax)) == ([(5, 7, 0)], True)
    assert "Down" not in key(drawn(workshops.gates()))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "69: 1 for each hour early and 1 for each hour late, plus flat late fees."),
        ({"late_fee": 0, "margin": 0, "early_cost": 0, "late_cost": 100}, "1,700: 100 for each hour late."),
        (
            {"late_fee": 0, "margin": 0, "late_cost": [1, 2, 1, 3]},
            "35: each hour that a job ends early or late, at that job's own rate.",
        ),
    ],
)
def test_a_cost_is_told_with_what_it_is_made_of(changes, words):
    short, full = answer.describe_certainty(workshops.gates(**changes))
    assert short == "A better plan may exist."
    assert full == f"This plan's cost is {words} This is the best plan found, but it is not proven best."
