import json
import math
import pickle
from datetime import date, datetime

import numpy as np
import pytest

from dueline import Clock, InputError, Machine, Problem, Schedule, check, count_optimal_schedules, quote
from dueline.model.calendars import build_calendars
from dueline.model.steps import compute_ready_times, group_orders

CHAIN = {"durations": [2, 3], "name": ["cut", "sew"], "after": [None, ["cut"]]}
MONDAY = datetime(2027, 3, 1, 6)
EARLY_SHIFT = Clock(MONDAY, "h", hours="Mon-Fri 06:00-14:00")


def dates(problem):
    return [None if math.isnan(due) else due for due in problem.due]


def copies(problem):
    text = json.dumps(problem.to_dict(), allow_nan=False)
    return [Problem.from_dict(json.loads(text)), pickle.loads(pickle.dumps(problem)), problem.replace()]


def rules(problem, start, machine=None, end=None):
    verdict = check(problem, Schedule(machine or [0] * len(start), start, end))
    return [violation.rule for violation in verdict.violations]


@pytest.mark.parametrize(("due", "held"), [(9, [None, 9]), ([None, 9], [None, 9]), ([9, 9], [9, 9])])
def test_a_shared_date_reaches_last_steps_only_and_an_own_date_survives(due, held):
    problem = Problem(**CHAIN, due=due, due_from=7)
    for copy in [*copies(problem), problem.replace(due=problem.due, due_from=problem.due_from)]:
        assert (dates(copy), copy) == (held, problem)
    assert dates(problem.replace(late_cost=2)) == held


def test_dates_when_jobs_become_steps():
    assert dates(Problem(durations=[2, 3], due=9).replace(after=[None, ["1"]])) == [None, 9]
    assert dates(Problem(durations=[2, 3], due=[9, 9]).replace(after=[None, ["1"]])) == [9, 9]
    jobs = [{"duration": 1}, {"duration": 1, "after": [1]}, {"duration": 1, "due": 4}]
    assert dates(Problem.from_dict({"due": 9, "jobs": jobs})) == [None, 9, 4]


def test_every_field_survives_a_file():
    booth = Machine("Booth", closed=[[8, 9]], hours="Mon 07:00-09:00", hours_from=3, family="a", setups={("a", "b"): 2})
    problem = Problem(
        **CHAIN,
        due=9,
        wait=[4, 0],
        order="7",
        step=["10", "20"],
        no_pause=[True, False],
        late_fee=3,
        margin=[0, 1],
        fixed_machine=["Booth", None],
        fixed_start=[0, None],
        machines=[booth],
        setups=[{"from": "a", "to": "b", "time": 5}],
        clock=EARLY_SHIFT,
    )
    assert problem.to_dict()["version"] == 2
    assert copies(problem) == [problem] * 3
    assert len({problem, *copies(problem)}) == 1


def test_a_problem_with_nothing_new_stays_version_1():
    problem = Problem(durations=[1], due=3, wait=0, after=[None], no_pause=False)
    assert problem.to_dict()["version"] == 1
    assert Problem.from_dict(problem.to_dict() | {"version": 2}) == problem


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"after": [["sew"], ["cut"]]}, '"cut" comes after "sew" comes after "cut"'),
        ({"after": [["cut"], None]}, '"cut" comes after "cut"'),
        ({"after": [None, ["cutt"]]}, 'job "sew", after: there is no job "cutt". Did you mean "cut"?'),
        ({"due": None}, "after: it needs a due date"),
        ({"due": [3, None]}, 'due: missing for 1 job ("sew")'),
        ({"wait": [-1, 0]}, 'job "cut", wait: -1 is negative'),
        ({"no_pause": ["yes", False]}, 'job "cut", no_pause: "yes" is not a truth value'),
        ({"fixed_machine": "Saw"}, 'job "cut", fixed_machine: there is no machine "Saw"'),
        ({"setups": [{"machine": "Saw", "from": "a", "to": "b", "time": 1}]}, 'there is no machine "Saw"'),
        ({"machines": [Machine(hours="Mon 08:00-12:00")]}, "need a clock"),
        ({"machines": [Machine(hours="Mon 08:00-15:00")], "clock": EARLY_SHIFT}, "reach outside the shop's"),
    ],
)
def test_bad_fields_are_named(changes, text):
    with pytest.raises(InputError) as caught:
        Problem(**(CHAIN | {"due": 9} | changes))
    assert text in str(caught.value)


@pytest.mark.parametrize(("closed", "text"), [([[5, 3]], "ends before it starts"), ([5, 8], "is not a stretch")])
def test_bad_stretches_are_named(closed, text):
    with pytest.raises(InputError, match=text):
        Machine("Saw", closed=closed)


@pytest.mark.parametrize("asker", [quote, count_optimal_schedules])
def test_what_cannot_take_a_field_names_it(asker):
    with pytest.raises(InputError, match="late_fee"):
        asker(Problem(durations=[1, 2], due=3, late_fee=4))


def test_orders_follow_labels_and_then_links():
    after = [None, ["1"], None, None, ["3", "4"], None]
    problem = Problem(durations=[1] * 6, due=9, after=after, order=["A"] + [None] * 5)
    names, of_job = group_orders(problem)
    assert [names[at] for at in of_job] == ["A", "A", "5", "5", "5", "6"]


def test_hours_keep_days_off_and_start_where_a_dated_calendar_ends():
    clock = Clock(MONDAY, "h", hours="Mon-Fri 06:00-14:00", days_off=(date(2027, 3, 2),))
    own = {"hours": "Mon-Wed 08:00-12:00", "closed": [[3, 4]]}
    problem = Problem(durations=[1], due=1, clock=clock, machines=[Machine(**own), Machine(**own, hours_from=7)])
    weekly, dated = (calendar.closed[:4].tolist() for calendar in build_calendars(problem, 50))
    assert weekly == [[0, 2], [3, 4], [6, 10], [14, 34]]
    assert dated == [[3, 4], [7, 10], [14, 34], [38, 42]]


def test_a_wait_runs_on_overnight():
    problem = Problem(durations=[1] * 4, due=9, wait=[15, 18, 16, 0], clock=EARLY_SHIFT)
    assert compute_ready_times(problem, np.array([7.0, 7, 8, 8])).tolist() == [8, 9, 8, 8]


def test_check_knows_steps_and_pins():
    problem = Problem(**CHAIN, due=9, wait=[1, 0], machines=2, fixed_machine=["M1", None], fixed_start=[1, None])
    assert rules(problem, [1, 4], [0, 1]) == []
    assert rules(problem, [1, 3], [0, 1]) == ["after"]
    assert rules(problem, [0, 4], [1, 1]) == ["fixed_machine", "fixed_start"]


def test_check_knows_pauses():
    problem = Problem(durations=[3], due=9, machines=[Machine(closed=[[4, 7], [6, 8]])])
    assert check(problem, Schedule([0], [2])).cost == 0
    assert rules(problem, [1], end=[4]) == rules(problem, [8], end=[11]) == []
    assert rules(problem, [2], end=[5]) == ["duration", "closed"]
    assert rules(problem, [4], end=[11]) == rules(problem, [1], end=[8]) == ["closed"]
    assert rules(problem.replace(no_pause=True), [2]) == ["no_pause"]
    overnight = Problem(durations=[3], due=9, no_pause=True, clock=EARLY_SHIFT)
    assert [rules(overnight, [start]) for start in (5, 6, 8)] == [[], ["no_pause"], []]


def test_check_knows_setups_by_machine():
    booth = Machine(family="black", closed=[[1, 3]], setups={("black", "white"): 2, ("black", "black"): 1})
    problem = Problem(durations=[1], due=9, family="white", machines=[booth], setups={("black", "white"): 9})
    assert (rules(problem, [4]), rules(problem, [3])) == ([], ["setup"])
    running = problem.replace(family="black", fixed_start=0)
    assert (rules(running, [0]), rules(running.replace(fixed_start=None), [0])) == ([], ["setup"])


def test_margins_move_the_aim_and_fees_keep_to_the_date():
    problem = Problem(durations=[1], due=10, margin=2, late_fee=50, early_cost=3, late_cost=5)
    assert [check(problem, Schedule([0], [start])).cost for start in (6, 7, 9, 10)] == [3, 0, 10, 65]
