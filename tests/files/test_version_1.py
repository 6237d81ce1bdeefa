"""Files of version 1 must open whole in every later release. Never regenerate these fixtures."""

import json
import re
from datetime import datetime
from math import inf
from pathlib import Path

import jsonschema
import pytest

import dueline
from dueline import Clock, Machine, Problem
from dueline.cli import main

ROOT = Path(__file__).parents[2]
SAVED = ROOT / "tests" / "fixtures" / "version-1"
PROBLEM = Problem(
    name=["007", "Вал", "=1+1", "Sign-off"],
    machines=[Machine("Saw", time_factor=1.5), Machine("Mill", speed=2, available_from=1)],
    durations=[[6, 2], [inf, 2.5], [9, 3], [0, 0]],
    due=[8.25, 6, 8.25, 3],
    due_from=[None, 5, None, None],
    early_cost=[2, 1, 1, 1],
    late_cost=[3, 3, 9, 3],
    release=[0, 2, 0, 0],
    latest_end=[inf, inf, 12, inf],
    family=["oak", "pine", "oak", None],
    extra={"Customer": ["North", "", "", ""]},
    setups={(None, "pine"): 0.5, ("pine", "oak"): 1.5},
    clock=Clock(datetime(2027, 3, 26, 8), "h", "Europe/Berlin", "Mon-Fri 08:00-16:00", ["2027-03-29"]),
)


def loaded(path):
    return json.loads(path.read_text("utf-8"))


def validator(kind):
    schema = loaded(ROOT / "docs" / "schema" / f"{kind}.schema.json")
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


def test_the_saved_problem(desk):
    assert desk.read(SAVED / "problem.json") == PROBLEM


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_the_saved_plans(name, capsys):
    schedule = dueline.read_plan(SAVED / name, PROBLEM)
    rows = loaded(SAVED / "plan.json")["jobs"]
    assert [PROBLEM.machine_names[machine] for machine in schedule.machine] == [row["machine"] for row in rows]
    for field in ("start", "end", "position"):
        assert getattr(schedule, field).tolist() == [row[field] for row in rows]
    assert main(["check", str(SAVED / "problem.json"), str(SAVED / name)]) == 0
    assert capsys.readouterr().out == f"The plan is valid. It costs {loaded(SAVED / 'plan.json')['cost']:g}.\n"


def test_the_saved_csv_and_its_plan_with_a_chosen_due_date(desk):
    problem = desk.read(SAVED / "orders.csv", machines=2)
    extra = {"Customer": ["North", "South", ""]}
    assert problem == Problem(name=list("ABC"), durations=[2.5, 1.5, 4], machines=2, late_cost=2, unit="h", extra=extra)
    schedule = dueline.read_plan(SAVED / "orders-plan.csv", problem)
    assert (schedule.due, dueline.check(problem, schedule)) == (4, dueline.Check(1.5, []))


def test_the_saved_workbook(desk):
    problem = desk.read(SAVED / "orders.xlsx", start="2027-03-01 08:00", hours="Mon-Fri 08:00-16:00")
    assert problem.name == tuple(map(str, range(2041, 2048)))
    assert problem.machine_names == ("Big offset", "Old digital", "New digital")
    assert problem.durations[:3].tolist() == [[inf, 150, 100], [540, inf, inf], [105, 105, 70]]
    assert (problem.due / 60).tolist() == [6, 16, 8, 12, 16, 10, 12]
    assert problem.late_cost.tolist() == [4, 2, 6, 3, 1, 5, 6]
    assert list(problem.extra) == ["Product", "Customer", "Priority"]


def test_problems_fit_their_schema():
    manual = (ROOT / "docs" / "reference" / "problem-json.md").read_text("utf-8")
    documents = [json.loads(block) for block in re.findall(r"```json\n(.*?)```", manual, re.S)]
    documents += [loaded(path) for path in (SAVED / "problem.json", *(ROOT / "examples").glob("*.json"))]
    for document in documents:
        validator("problem").validate(document)
        validator("problem").validate(Problem.from_dict(document).to_dict())


@pytest.mark.parametrize(
    "change",
    [
        {"version": 3},
        {"dew": 1},
        {"machines": 0},
        {"machines": [{"speed": 1, "time_factor": 1}]},
        {"late_cost": -1},
        {"jobs": [{}]},
        {"jobs": [{"duration": 1, "durations": {"M1": 1}}]},
        {"jobs": [{"duration": "1"}]},
        {"setups": [{"from": "a", "to": "b"}]},
        {"clock": {"start": "2027-03-01", "unit": "weeks"}},
    ],
)
def test_the_schema_and_the_reader_refuse_the_same(change):
    document = {"due": 1, "jobs": [{"duration": 1}]} | change
    assert not validator("problem").is_valid(document)
    with pytest.raises(dueline.InputError):
        Problem.from_dict(document)


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"unit": "h"},
        {"clock": PROBLEM.clock, "extra": {"Customer": "North"}},
        {"due": 1, "no_late": True},
    ],
)
def test_plans_fit_their_schema(desk, fields):
    validator("plan").validate(loaded(SAVED / "plan.json"))
    dueline.write(dueline.solve(Problem(durations=[3, 2], **fields)), desk.folder / "plan.json")
    validator("plan").validate(loaded(desk.folder / "plan.json"))
