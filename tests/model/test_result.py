import json
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import dueline
from dueline import InputError, Problem, Result, Schedule

PROBLEM = Problem(name=["A", "B"], durations=[2, 3], due=[6, 4], due_from=[5, None], late_cost=4)
RESULT = Result(
    problem=PROBLEM,
    status="feasible",
    cost=7.0,
    lower_bound=3.5,
    due=None,
    method="by hand",
    runtime=0.0,
    schedule=Schedule([0, 0], [0, 2], [2, 5]),
)


def test_positions_follow_the_times_unless_given():
    assert Schedule([1, 0, 1, 1], [5, 9, 2, 2], [6, 9, 5, 2]).position.tolist() == [3, 1, 2, 1]
    assert Schedule([0, 0], [1, 1], position=[2, 1]).position.tolist() == [2, 1]


@pytest.mark.parametrize(
    ("fields", "text"),
    [
        ({"machine": ["Saw", "Mill"]}, "machine: ['Saw', 'Mill'] is not a list of numbers"),
        ({"machine": [0, 0.5]}, "job 2, machine: 0.5 is no index"),
        ({"start": [0]}, "start: 1 value for 2 jobs"),
        ({"end": 3}, "end: 3 is not a list"),
        ({"due": "noon"}, 'due: "noon" is not a number'),
        ({"name": ["A"]}, "name: 1 value for 2 jobs"),
        ({"name": 5}, "name: 5 is not a list"),
        ({"machine_names": "Saw"}, 'machine_names: "Saw" is not a list'),
    ],
)
def test_a_bad_schedule_is_named(fields, text):
    with pytest.raises(InputError) as caught:
        Schedule(**{"machine": [0, 0], "start": [0, 1]} | fields)
    assert str(caught.value).startswith(text)


def test_a_schedule_cannot_be_changed():
    start = np.array([0.0, 1.0])
    schedule = Schedule([0, 0], start)
    start[0] = 9
    assert schedule == Schedule([0, 0], [0, 1]) != Schedule([0, 0], start)
    with pytest.raises(ValueError, match="read-only"):
        schedule.start[0] = 9
    with pytest.raises(AttributeError):
        schedule.due = 3
    with pytest.raises(AttributeError):
        del schedule.due


def test_the_gap_and_each_jobs_share():
    assert (RESULT.gap, replace(RESULT, cost=0.0, lower_bound=0.0).gap) == (0.5, 0)
    keys = ("name", "machine", "position", "start", "end", "earliness", "tardiness", "cost")
    rows = [("A", "M1", 1, 0, 2, 3, 0, 3), ("B", "M1", 2, 2, 5, 0, 1, 4)]
    assert RESULT.to_dict()["jobs"] == [dict(zip(keys, row, strict=True)) for row in rows]


def test_no_plan_is_strict_json():
    result = replace(RESULT, status="infeasible", cost=None, schedule=None, message="Why.", conflicts=("B",))
    document = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    keys = ("cost", "gap", "jobs", "message", "conflicts")
    assert [document[key] for key in keys] == [None, None, [], "Why.", ["B"]]


def test_a_result_pickles_with_its_names():
    result = dueline.solve(Problem(name=["A", "B", "C"], durations=[3, 2, 1], machines=2))
    copy = pickle.loads(pickle.dumps(result))
    assert (copy, copy.to_dict()) == (result, result.to_dict())
    assert (copy.schedule.name, copy.schedule.machine_names) == (("A", "B", "C"), ("M1", "M2"))
    assert not copy.schedule.start.flags.writeable


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        ("check", (RESULT, RESULT.schedule)),
        ("plot_gantt", (PROBLEM,)),
        ("quote", (RESULT,)),
        ("read_plan", ("plan.csv", RESULT)),
        ("solve", (RESULT,)),
        ("to_frame", (PROBLEM,)),
        ("write", (PROBLEM, "plan.csv")),
    ],
)
def test_a_problem_and_its_result_cannot_be_mixed_up(function, arguments):
    with pytest.raises(InputError, match=f"{function} takes a (Problem, not Result|Result, not Problem)"):
        getattr(dueline, function)(*arguments)


def test_what_release_2_pickled_opens_and_can_be_planned_again():
    saved = pickle.loads((Path(__file__).parents[1] / "fixtures" / "version-2" / "objects.pickle").read_bytes())
    problem, replanned = saved["problem"], saved["replanned"]
    assert dueline.check(problem, saved["result"].schedule) == saved["check"]
    assert (saved["quote"].earliest_finish.date, saved["order_quote"].date) == (5, 13)
    assert (replanned.changes.done, replanned.problem.basis.standing.begun["B"].left) == (("A",), 2.5)
    with pytest.warns(dueline.DuelineWarning):
        assert dueline.replan(problem, replanned, start="2027-03-01 12:00").changes.running == ("B",)
