import json
from datetime import datetime

import numpy as np
import pytest
from quoting.brute_order import drawn, true_date

import dueline
from dueline import Clock, InputError, Problem, Schedule, quote_order


def one_machine(**changes):
    """A must come first and B may wait for 3, so Q fits between them."""
    return Problem(name=["A", "B", "Q"], durations=[4, 5, 3], due=[4, 12, 99]).replace(**changes)


def assert_keeps_its_word(found, date, schedule, late=()):
    problem = found.problem
    assert not dueline.check(problem, schedule).violations
    own = np.array(problem.order) == found.order
    assert schedule.end[own].max() == date
    is_late = {order for order, past in zip(problem.order, ~own & (schedule.end > problem.due), strict=True) if past}
    assert is_late <= {each.order for each in (*found.late_anyway, *late)}
    assert all(schedule.end[problem.name.index(each.job)] == each.end > each.due for each in late)


@pytest.mark.parametrize("seed", range(60))
def test_against_every_plan(seed):
    data = drawn(seed)
    found, true = quote_order(Problem.from_dict(data), "Q", threads=1, time_limit=60), true_date(data)
    assert found.not_before <= true <= found.date
    # Only where the order itself could shorten a changeover may the proof fail.
    assert found.proven or data["setups"]
    assert found.date == true or not found.proven
    assert_keeps_its_word(found, found.date, found.schedule)
    dates = [found.date, *(each.date for each in found.earlier)]
    assert dates == sorted(set(dates), reverse=True)
    for each in found.earlier:
        assert each.late
        assert_keeps_its_word(found, each.date, each.schedule, each.late)


@pytest.mark.parametrize("seed", range(25))
def test_with_no_time_the_date_is_safe_and_no_proof_is_false(seed):
    data = drawn(seed)
    found, true = quote_order(Problem.from_dict(data), "Q", threads=1, time_limit=0), true_date(data)
    assert found.not_before <= true
    assert found.date == true or not found.proven
    assert_keeps_its_word(found, found.date, found.schedule)


def test_the_date_and_what_an_earlier_one_does():
    found = quote_order(one_machine(), "q")
    assert (found.order, found.date, found.proven, found.not_before, found.late_anyway) == ("Q", 7, True, 7, ())
    assert json.loads(json.dumps(found.to_dict()))["earlier"] == [
        {"date": 3, "late": [{"order": "A", "job": "A", "due": 4, "end": 7}]}
    ]


def test_its_own_dates_and_costs_play_no_part():
    problem = one_machine(due=[4, 12, 1], latest_end=[None, None, 2], late_cost=[1, 1, 1000], no_late=True)
    assert quote_order(problem, "Q").date == 7


def test_lateness_that_costs_nothing_is_still_lateness():
    assert quote_order(one_machine(late_cost=0), "Q").date == 7


def test_an_order_that_is_late_anyway_gets_no_later():
    found = quote_order(one_machine(due=[4, 8, 99]), "Q")
    assert (found.date, found.proven) == (12, True)
    assert [(each.order, each.end) for each in found.late_anyway] == [("B", 9)]


def test_of_equally_late_plans_the_one_in_force_counts_or_else_the_best_for_the_order():
    """One of A and B is late by 2. Only if that is B can Q follow A on the second machine at once."""
    problem = Problem(
        name=["A/1", "A/2", "B", "Q"],
        order=["A", "A", "B", "Q"],
        after=[None, ["A/1"], None, None],
        durations=[[2, np.inf], [np.inf, 2], [2, np.inf], [np.inf, 5]],
        due=[None, 4, 2, 0],
    )
    assert quote_order(problem, "Q").date == 9
    in_force = Schedule([0, 1, 0], [2, 4, 0], [4, 6, 2], name=["A/1", "A/2", "B"])
    found = quote_order(problem, "Q", start_from=in_force)
    assert (found.date, found.proven, [each.order for each in found.late_anyway]) == (11, True, ["A"])


@pytest.mark.parametrize(
    "problem",
    [Problem(name=["Q"], durations=[3]), Problem(name=["A", "Q"], durations=[4, 3])],
    ids=["alone", "undated"],
)
def test_with_no_dates_to_keep_it_goes_first(problem):
    found = quote_order(problem, "Q")
    assert (found.date, found.proven, found.earlier) == (3, True, ())


def test_fractions_and_a_clock():
    clock = Clock(datetime(2027, 3, 5, 12), "h", hours="Mon-Fri 08:00-16:00")
    found = quote_order(one_machine(durations=[10 / 3, 5, 7 / 6], due=[2, 12, 0], clock=clock), "Q")
    assert (found.to_dict()["date_at"], found.proven) == ("2027-03-08T08:30:00", True)


def test_no_date_where_a_fixed_start_is_in_the_way():
    found = quote_order(one_machine(fixed_start=[None, None, 1]), "Q")
    assert (found.date, found.proven, found.schedule) == (None, True, None)
    assert [(each.date, each.late[0].order) for each in found.earlier] == [(4, "A")]
    assert found.to_dict()["message"]


def test_no_date_where_the_others_have_no_plan():
    found = quote_order(one_machine(latest_end=[3, None, None]), "Q")
    assert (found.date, found.proven) == (None, True)
    assert "even without this one" in found.message


def test_ctrl_c_gives_a_safe_date():
    def interrupt(progress):
        if progress.cost is not None:
            raise KeyboardInterrupt

    found = quote_order(one_machine(), "Q", on_progress=interrupt)
    assert (found.interrupted, found.date) == (True, 7)


def test_a_name_that_is_no_order_is_refused():
    with pytest.raises(InputError, match='no order "Z"'):
        quote_order(one_machine(), "Z")
    with pytest.raises(InputError, match='"B" is a step of the order "7"'):
        quote_order(one_machine(order=["7", "7", "Q"]), "B")


def test_from_a_plan_that_is_under_way():
    first = dueline.solve(Problem(name=["A"], durations=[6], due=6))
    with pytest.warns(dueline.DuelineWarning):
        today = dueline.replan(Problem(name=["A", "Q"], durations=[6, 1], due=[40, 0]), first, start=2)
    assert quote_order(today.problem, "Q", start_from=today.schedule).date == 7
