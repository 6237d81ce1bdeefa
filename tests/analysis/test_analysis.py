"""Setups, pauses, orders and load, against a walk through the plan a quarter of an hour at a time."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from report import workshops

from dueline import Machine, Problem
from dueline.analysis.load import Load
from dueline.analysis.orders import build_order_book, find_order_columns, list_next_machines
from dueline.analysis.timetable import EARLY, LATE, ON_TIME, UNDATED, Timetable


def open_quarters(machine, first, last):
    """The quarters of an hour, counted from Thursday 06:00, in which a machine of `workshops` is open."""
    closes = {workshops.DAYS: 14, workshops.TWO_SHIFTS: 22, None: None}[machine.hours]

    def is_open(time):
        day, hour = divmod(time + 3 * 24 + 6, 24)
        on_shift = closes is None or (day % 7 < 5 and 6 <= hour < closes)
        return on_shift and not any(stop <= time < restart for stop, restart in machine.closed)

    return [time for time in np.arange(first, last, 0.25).tolist() if is_open(time)]


@settings(max_examples=20)
@given(st.integers(1, 8), st.integers(0, 10**6), st.sampled_from([None, workshops.THURSDAY]))
def test_against_a_walk_through_time(orders, seed, clock):
    plan = Timetable(workshops.drawn_at_random(orders, seed, clock=clock))
    load = Load(plan)
    for at, machine in enumerate(plan.problem.machines):
        busy = 0
        for job in plan.get_jobs_on(at):
            start, end = plan.start[job], plan.end[job]
            worked = len(open_quarters(machine, start, end)) / 4
            assert plan.paused[job] == np.diff(plan.find_pauses(job)).sum() == end - start - worked
            if quarters := int(4 * plan.setup[job]):
                spent = open_quarters(machine, 0, start)[-quarters:]
                assert [each[job] for each in plan.setup_span] == [spent[0], spent[-1] + 0.25]
            busy += worked + plan.setup[job]
        hours = len(open_quarters(machine, plan.begins, plan.last)) / 4
        assert (load.open[at], load.share[at]) == (hours, busy / hours if hours else 0)


def test_jobs_orders_and_machines_of_a_small_workshop():
    plan = Timetable(workshops.gates())
    assert plan.state.tolist() == [UNDATED, LATE, UNDATED, ON_TIME]
    assert (plan.cost.tolist(), plan.fee.tolist()) == ([0, 67, 0, 2], [0, 50, 0, 0])
    assert (plan.fixed, plan.describe_changeover(3)) == (["start", "", "", ""], "white to black")
    assert list_next_machines(plan) == ["Booth", "", "Booth", ""]
    book = build_order_book(plan)
    assert [each.tolist() for each in (book.start, book.end, book.due, book.tardiness)] == [
        [0, 4],
        [25, 99],
        [8, 100],
        [17, 0],
    ]
    assert find_order_columns(plan, book) == {"Customer": ["North", "South"]}
    load = Load(plan)
    assert (load.share.tolist(), load.bottleneck) == ([9 / 35, 6.5 / 19], 1)


@pytest.mark.parametrize(
    ("fields", "states", "dues"),
    [
        ({"after": [None, ["1"], ["2"]], "due": [0.5, None, 3]}, [ON_TIME], [3]),
        ({"order": list("AAA"), "due": [9, 1, 2.5]}, [LATE], [1]),
        ({"order": list("AAA"), "due": [9, 2, 4]}, [EARLY], [4]),
        ({"order": list("AAB"), "after": [None, ["1"], ["2"]], "due": [None, None, 2]}, [UNDATED, LATE], [np.nan, 2]),
        ({"order": list("AAB"), "after": [None, ["1"], ["2"]], "due": [0, None, 3]}, [LATE, ON_TIME], [0, 3]),
    ],
)
def test_which_step_an_order_is_judged_by(fields, states, dues):
    book = build_order_book(
        Timetable(workshops.result_of(Problem(durations=[1] * 3, **fields), [0] * 3, [0, 1, 2], [1, 2, 3]))
    )
    assert book.state.tolist() == states
    assert np.array_equal(book.due, dues, equal_nan=True)


def test_jobs_that_stand_alone_need_no_orders_and_a_machine_is_not_open_before_it_is_there():
    machines = [Machine(), Machine(available_from=6), Machine(available_from=50)]
    problem = Problem(durations=[4, 2], order=["A", "B"], due=9, machines=machines)
    plan = Timetable(workshops.result_of(problem, [0, 1], [0, 6], [4, 8]))
    assert build_order_book(plan) is None
    assert (Load(plan).share.tolist(), Load(plan).bottleneck) == ([0.5, 1, 0], 1)
