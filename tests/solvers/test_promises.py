"""Promises come before cost, and a valid start is never replaced by a dearer plan."""

import math
import random
from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from quoting.brute_order import all_ends, drawn
from random_workshops import busy_workshop

import dueline
from dueline import Clock, InputError, Machine, PlanWarning, Problem, Schedule

pytestmark = pytest.mark.filterwarnings("ignore::dueline.DuelineWarning")


def list_last_steps(data, order):
    earlier = {name for job in data["jobs"] for name in job.get("after", ())}
    return [job["name"] for job in data["jobs"] if job["order"] == order and job["name"] not in earlier]


@settings(max_examples=60)
@given(st.integers(0, 10**6))
def test_promises_are_missed_by_the_least_and_cost_comes_second(seed):
    data, draw = drawn(seed), random.Random(seed)
    promises = {order: draw.randint(2, 14) for order in draw.sample("QAB", 2)}
    limits = {name: when for order, when in promises.items() for name in list_last_steps(data, order)}
    least = min(
        sum(max(ends[name] - when, 0) for name, when in limits.items()) for ends in all_ends(data, data["jobs"])
    )

    problem = Problem.from_dict(data)
    result = dueline.solve(problem, promises=promises, threads=1)
    ends = dict(zip(problem.name, result.schedule.end.tolist(), strict=True))
    assert dueline.check(problem, result.schedule) == dueline.Check(pytest.approx(result.cost), [])
    assert sum(max(ends[name] - when, 0) for name, when in limits.items()) == pytest.approx(least, abs=1e-6)
    missed = {name[0] for name, when in limits.items() if ends[name] > when + 1e-6}
    assert {each.order for each in result.promises if not each.kept} == missed
    assert len(result.warnings) == len(missed)
    if missed:
        assert (result.status, result.lower_bound) == ("feasible", 0)
    else:
        hard = problem.replace(latest_end=[limits.get(name, math.inf) for name in problem.name])
        assert (result.status, result.cost) == ("optimal", pytest.approx(dueline.solve(hard, threads=1).cost))


def test_a_missed_promise_is_named_with_its_cause():
    problem = Problem(durations=[4, 3], name=["Gate", "Sign"], due=20, machines=[Machine("Saw")], unit="h")
    with pytest.warns(PlanWarning, match="promise") as caught:
        result = dueline.solve(problem, promises={"Gate": 4, "Sign": 5})
    assert caught[0].message.notice.code == "promise-missed"
    assert result.warnings == (
        'The promise of "Sign" for 5 h is missed: it ends at 7 h. Saw is busy for 4 h with Gate.',
    )


def test_a_stop_that_alone_breaks_a_promise_is_named_and_not_the_jobs_ahead():
    inf, machines = math.inf, [Machine("Saw"), Machine("Bench", closed=[(3, 40)])]
    steps = {"name": ["Other", "cut", "fit"], "order": ["Other", "Gate", "Gate"], "after": [None, None, ["cut"]]}
    problem = Problem(durations=[[30, inf], [2, inf], [inf, 2]], machines=machines, due=[30, None, 50], **steps)
    (warning,) = dueline.solve(problem, promises={"Gate": 10}).warnings
    assert (
        warning
        == 'The promise of "Gate" for 10 is missed: it ends at 41. Bench is closed from 3 to 40, which costs it 37.'
    )


def test_a_promise_for_a_day_holds_until_its_end_and_keeps_its_date():
    clock = Clock(datetime(2027, 3, 5, 8), "h", hours="Mon-Fri 08:00-16:00")
    result = dueline.solve(Problem(durations=[3], name=["A"], due=20, clock=clock), promises={"a": date(2027, 3, 6)})
    assert result.to_dict()["promises"] == [{"order": "A", "date": 8, "date_at": "2027-03-06", "kept": True}]
    assert (result.schedule.end[0], result.to_dict()["version"]) == (8, 1)
    assert dueline.solve(result.problem, promises={"a": None}).cost == 0


@pytest.mark.parametrize(
    ("promises", "words"),
    [({"Gaet": 4}, 'Did you mean "Gate"'), ({"Gate": "2027-03-05"}, "needs a problem with a clock"), ([4], "mapping")],
)
def test_a_promise_that_cannot_be_used_is_refused(promises, words):
    with pytest.raises(InputError, match=words):
        dueline.solve(Problem(durations=[4], name=["Gate"], due=9), promises=promises)


def test_hard_limits_that_leave_no_plan_still_leave_none():
    result = dueline.solve(Problem(durations=[4, 3], due=5, no_late=True), promises={"1": 9})
    assert (result.status, result.schedule, result.promises[0].kept) == ("infeasible", None, False)


@pytest.mark.parametrize("steady", [None, 0.5])
def test_a_good_start_is_not_lost_by_a_search_with_no_time(steady):
    problem = busy_workshop(25)
    good = dueline.solve(problem, max_iterations=300, threads=1)
    assert dueline.solve(problem, start_from=good.schedule, steady=steady, time_limit=0).cost <= good.cost * (1 + 1e-9)


def test_a_start_that_breaks_a_rule_is_not_kept_for_being_cheap():
    problem = Problem(durations=[2, 2], due=2)
    assert dueline.solve(problem, start_from=Schedule([0, 0], [0, 0])).cost == 2
