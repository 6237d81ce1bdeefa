import json

import pytest

PROBLEM = {
    "due": 9,
    "machines": [{"name": "Saw", "speed": 2}],
    "jobs": [{"duration": 4}, {"duration": 1, "due": 3}],
}


def read(desk, document, **options):
    return desk.read(desk.put(json.dumps(document), "jobs.json"), **options)


def test_options_take_the_place_of_keys(desk):
    problem = read(desk, PROBLEM, due="7", late_cost=5, no_late=True, speeds="3")
    assert (problem.due.tolist(), problem.late_cost.tolist(), problem.no_late) == ([7, 3], [5, 5], True)
    assert (problem.machines[0].name, problem.machines[0].speed) == ("Saw", 3)
    assert read(desk, PROBLEM, machines=2).machine_names == ("M1", "M2")
    assert read(desk, PROBLEM, late_cost=2).machines == read(desk, PROBLEM).machines


def test_a_clock_from_options_or_from_the_file(desk):
    problem = read(desk, PROBLEM, unit="h", start="2027-03-01 08:00", due="18:00")
    assert problem.due.tolist() == [10, 3]
    assert read(desk, problem.to_dict() | {"jobs": [{"duration": 1}]}, due="12:00").common_due == 4
    assert "--unit" in desk.refusal(json.dumps(PROBLEM), start="2027-03-01")
    assert "counts its times in h" in desk.refusal(json.dumps(problem.to_dict()), unit="min")


def test_setups_beside_json(desk):
    document = {"due": 5, "jobs": [{"duration": 1, "family": "Red"}]}
    setups = desk.put("from,to,time\n,red,2\n", "setups.csv")
    assert dict(read(desk, document, setups=setups).setups) == {(None, "Red"): 2}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"jobs": [{"duration": 1},]}', "line 1, column"),
        ('{"due": 1, "due": 2, "jobs": []}', 'the key "due" appears twice'),
        ('{"jobs": [{"duration": NaN}]}', "NaN"),
        ('{"jobs": [{"duraton": 1}]}', 'jobs.csv: job 1: unknown key "duraton"'),
        ('{"jobs": ' + "[" * 100_000, "nests deeper"),
        ('{"due": ' + "9" * 5000 + "}", "digits"),
        ('{"jobs": [], "clock": {"start": "soon", "unit": "h"}}', "not a date"),
    ],
    ids=range(7),
)
def test_bad_json(desk, text, words):
    assert words in desk.refusal(text)


def test_brackets_in_names_are_not_nesting(desk):
    assert read(desk, {"jobs": [{"name": '\\"' + "[" * 99, "duration": 1}]}).job_count == 1
