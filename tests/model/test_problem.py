import json
import pickle
from datetime import datetime
from math import inf, nan

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_problems import random_problem

from dueline import Clock, InputError, Machine, Problem

seeds = st.integers(0, 2**32)
CLOCK = Clock(datetime(2027, 3, 1, 8), "h", "Europe/Kyiv", "Mon-Fri 08:00-16:00", ["2027-03-08"])
COLUMNS = ("durations", "due", "due_from", "early_cost", "late_cost", "release", "latest_end")


def refusal(build, *arguments, **keywords):
    with pytest.raises(InputError) as caught:
        build(*arguments, **keywords)
    return str(caught.value)


@pytest.mark.parametrize(
    ("fields", "place", "value"),
    [
        ({"durations": [1, -2]}, 'job "B", duration', "-2"),
        ({"durations": np.array([nan, 1])}, 'job "A", duration', "NaN"),
        ({"durations": [1, inf]}, 'job "B", duration', "inf"),
        ({"durations": [1, "2"]}, 'job "B", duration', '"2"'),
        ({"durations": [True, 1]}, 'job "A", duration', "True"),
        ({"durations": [1, 10**30]}, 'job "B", duration', str(10**30)),
        ({"durations": np.array([1, 2], "timedelta64[h]")}, 'job "A", duration', "1 hours"),
        ({"durations": 5}, "durations", "5"),
        ({"durations": [[1, 2], [3]]}, 'job "B", durations', "[3]"),
        ({"durations": [[1, 2], [3, -4]]}, 'job "B", duration on "M2"', "-4"),
        ({"durations": [[1, 2], [inf, None]]}, 'job "B"', "no machine"),
        ({"name": ["A", "A"]}, "jobs 1 and 2", '"A"'),
        ({"name": ["A", 1.5]}, "job 2, name", "1.5"),
        ({"due": [1, 2, 3]}, "due", "3 values"),
        ({"due": {1, 2}}, "due", "set"),
        ({"due": [1, None]}, "due", '"B"'),
        ({"due": nan}, "due", "NaN"),
        ({"due": 3, "due_from": [1, 4]}, 'job "B", due_from', "4"),
        ({"early_cost": -1}, "early_cost", "-1"),
        ({"late_cost": [1, -0.5]}, 'job "B", late_cost', "-0.5"),
        ({"release": [0, 2]}, 'job "B", release', "2 needs a due date"),
        ({"latest_end": 9}, 'job "A", latest_end', "9 needs a due date"),
        ({"due_from": 1}, 'job "A", due_from', "1 needs a due date"),
        ({"setups": {("a", "b"): 1}}, "setups", "need a due date"),
        ({"setups": {("a", "b"): -1}}, "setup 1, time", "-1"),
        ({"setups": [("a", "b", 1), ("a", "b", 2)]}, "setup 2", '"a" to "b" takes 2'),
        ({"setups": [("a", "b")]}, "setup 1", "('a', 'b')"),
        ({"machines": 0}, "machines", "0"),
        ({"machines": 1.5}, "machines", "1.5"),
        ({"machines": ["Saw"]}, "machine 1", '"Saw"'),
        ({"machines": [Machine("M2"), Machine()]}, "machines 1 and 2", '"M2"'),
        ({"no_late": "yes"}, "no_late", '"yes"'),
        ({"unit": "week"}, "unit", '"week"'),
        ({"unit": "min", "clock": CLOCK}, "unit", '"min"'),
        ({"clock": "08:00"}, "clock", '"08:00"'),
        ({"extra": ["x", "y"]}, "job 1, extra", '"x"'),
    ],
)
def test_a_refusal_names_the_place_the_value_and_a_remedy(fields, place, value):
    fault, remedy = refusal(Problem, **{"durations": [1, 2], "name": ["A", "B"]} | fields).split(". ", 1)
    assert fault.startswith(place)
    assert value in fault.removeprefix(place)
    assert remedy.split()[0] in {"Give", "Use", "Write", "Keep", "Leave"}


@pytest.mark.parametrize(
    ("fields", "text"),
    [
        ({"speed": 0}, ", speed: 0"),
        ({"time_factor": -1}, ", time_factor: -1"),
        ({"available_from": nan}, ", available_from: NaN"),
        ({"speed": 2, "time_factor": 0.5}, ": speed 2 and time_factor 0.5"),
    ],
)
def test_a_bad_machine_is_named(fields, text):
    assert refusal(Machine, "Saw", **fields).startswith(f'machine "Saw"{text}')


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ({"version": 3}, "version: 3 is not a format that this dueline reads. Upgrade"),
        ({"version": "1"}, 'version: "1"'),
        ({"machnes": 2}, 'unknown key "machnes". Did you mean "machines"?'),
        ({"jobs": None}, "jobs: missing"),
        ({"jobs": [3]}, "job 1: 3 is not an object"),
        ({"jobs": [{"name": "A", "duraton": 1}]}, 'job "A": unknown key "duraton". Did you mean "duration"?'),
        ({"jobs": [{"name": "A"}]}, 'job "A": it has no duration'),
        ({"jobs": [{"duration": 1, "durations": {"M1": 1}}]}, "job 1: it has both"),
        ({"jobs": [{"durations": {"Saw": 1}}]}, 'job 1, durations: there is no machine "Saw"'),
        ({"machines": [{"sped": 2}]}, 'machine 1: unknown key "sped"'),
        ({"late_cost": [1]}, "late_cost: [1] is not a number"),
    ],
)
def test_bad_json_is_named(keys, text):
    assert text in refusal(Problem.from_dict, {"jobs": [{"duration": 1}]} | keys)


def test_defaults_and_negative_times():
    problem = Problem(
        durations=[1, 2], machines=[Machine(available_from=-3)], due=-4, release=[-1, 2], late_cost=[None, 3]
    )
    assert (problem.name, problem.machines) == (("1", "2"), (Machine("M1"),))
    columns = [getattr(problem, column).tolist() for column in COLUMNS]
    assert columns == [[1, 2], [-4, -4], [-4, -4], [1, 1], [1, 3], [0, 2], [inf, inf]]


def test_columns_of_a_frame_with_empty_text():
    frame = pd.DataFrame({"time": [1, 2], "colour": ["red", nan]}, index=[7, 3])
    problem = Problem(durations=frame.time, family=frame.colour, extra={"Colour": frame.colour})
    assert (problem.family, problem.extra["Colour"]) == (("red", None), ("red", ""))


def test_in_json_a_plain_duration_beside_durations_by_machine_follows_the_speeds():
    jobs = [{"duration": 6}, {"durations": {"M2": 5}, "due": 2}]
    problem = Problem.from_dict({"due": 9, "machines": [{"speed": 2}, {"time_factor": 2}], "jobs": jobs})
    assert (problem.durations.tolist(), problem.due.tolist()) == ([[3, 12], [inf, 5]], [9, 2])


def through_json(problem):
    return Problem.from_dict(json.loads(json.dumps(problem.to_dict(), allow_nan=False)))


@given(seeds, st.text(min_size=1), st.sampled_from([{}, {"unit": "min"}, {"clock": CLOCK}]))
def test_json_pickle_and_replace_give_an_equal_problem(seed, text, times):
    problem = random_problem(seed, extra={text: text}, **times)
    problem = problem.replace(name=[f"00{job}{text}" for job in range(problem.job_count)])
    for copy in (through_json(problem), pickle.loads(pickle.dumps(problem)), problem.replace()):
        assert (copy, hash(copy), copy.to_dict()) == (problem, hash(problem), problem.to_dict())
    assert problem != problem.replace(no_late=not problem.no_late)
    assert problem != problem.replace(late_cost=problem.late_cost + 1)


@pytest.mark.parametrize("fields", [{}, {"due": 5}, {"due": 5, "setups": {("a", "b"): 1}}])
def test_a_problem_with_no_jobs_goes_through_json(fields):
    assert through_json(Problem(durations=[], **fields)) == Problem(durations=[], **fields)


def test_replace_gives_shared_values_to_new_jobs():
    grown = Problem(durations=[1, 2], due=5, late_cost=3).replace(durations=[1, 2, 3])
    assert grown == Problem(durations=[1, 2, 3], due=5, late_cost=3)
    assert "due: 2 values for 1 job" in refusal(Problem(durations=[1, 2], due=[3, 4]).replace, durations=[1])


@pytest.mark.parametrize("copied", [lambda problem: problem, lambda problem: pickle.loads(pickle.dumps(problem))])
def test_a_problem_cannot_be_changed(copied):
    durations, setups = np.array([1.0, 2.0]), {("a", "b"): 1}
    problem = copied(Problem(durations=durations, due=[3, 4], setups=setups, extra={"Note": "x"}))
    durations[0] = setups["a", "b"] = 9
    assert (problem.durations[0], problem.setups["a", "b"]) == (1, 1)
    assert not any(getattr(problem, column).flags.writeable for column in COLUMNS)
    with pytest.raises(AttributeError, match="replace"):
        problem.due = 5
    with pytest.raises(AttributeError):
        del problem.due
    for mapping in (problem.setups, problem.extra):
        with pytest.raises(TypeError):
            mapping["key"] = 1
