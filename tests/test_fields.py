"""Every field of the table goes through every way of copying, changing and planning a problem."""

import inspect
import json
import pickle
import re
import shutil
import subprocess
import sys
from dataclasses import fields, replace
from datetime import datetime
from pathlib import Path

import jsonschema
import numpy as np
import pytest

import dueline
from dueline import Clock, InputError, Machine, Problem
from dueline.app.work.edits import RushOrder, RushStep
from dueline.cli import main
from dueline.model import problem_json, transforms
from dueline.model.basis import PlanBasis
from dueline.model.fields import FIELDS, JOB, MACHINE, MACHINE_FIELDS, PROBLEM_FIELDS, SETUP_FIELDS

# A problem without its field may draw a notice, such as for setups with no families.
pytestmark = pytest.mark.filterwarnings("ignore::dueline.DuelineWarning")

DOCS = Path(__file__).parents[1] / "docs"
SCHEMA = json.loads((DOCS / "schema" / "problem.schema.json").read_text("utf-8"))
CLOCK = Clock(datetime(2027, 3, 1), "h")
PLAIN = {"durations": [2, 3, 4], "name": ["A", "B", "C"], "due": 5, "machines": [Machine("Saw")], "clock": CLOCK}
FAMILIES = {"family": ["red", "blue", "red"]}
CHANGEOVERS = {("red", "blue"): 1, ("blue", "red"): 2}


def on_saw(**values):
    return {"machines": [Machine("Saw", **values)]}


# For each field: the keywords that give it something to act on, and those that then set it.
JOB_SAMPLES = {
    "name": ({}, {"name": ["A", "B", "Other"]}),
    "durations": ({}, {"durations": [2, 3, 6]}),
    "due": ({}, {"due": [2, 5, 9]}),
    "due_from": ({}, {"due_from": [1, 2, 3]}),
    "early_cost": ({}, {"early_cost": [3, 4, 5]}),
    "late_cost": ({}, {"late_cost": [3, 4, 5]}),
    "release": ({}, {"release": [6, 7, 0]}),
    "no_pause": (on_saw(closed=[(1, 2)]), {"no_pause": [True, True, True]}),
    "late_fee": ({}, {"late_fee": [7, 8, 9]}),
    "margin": ({}, {"margin": [2, 3, 4]}),
    "latest_end": ({}, {"latest_end": [2, 20, 6]}),
    "wait": ({"after": [None, None, ["B"]], "due": [5, 5, 5]}, {"wait": [0, 4, 0]}),
    "fixed_start": ({}, {"fixed_start": [None, 11, None]}),
    "family": ({"setups": CHANGEOVERS}, FAMILIES),
    "order": ({}, {"order": ["A", "Gate", "Gate"]}),
    "step": ({"order": ["A", "Gate", "Gate"]}, {"step": [None, "cut", "weld"]}),
    "fixed_machine": ({"machines": [Machine("Saw"), Machine("Spare")]}, {"fixed_machine": ["Saw", "Saw", "Saw"]}),
    "after": ({"due": [5, 3, 9]}, {"after": [None, ["C"], None]}),
    "extra": ({}, {"extra": {"Customer": ["North", "South", "East"]}}),
    "due_at": ({"clock": replace(CLOCK, hours="Mon-Fri 08:00-09:00")}, {"due_at": "2027-03-06"}),
}
MACHINE_SAMPLES = {
    "name": ({}, {"machines": [Machine("Lathe")]}),
    "speed": ({}, on_saw(speed=2)),
    "time_factor": ({}, on_saw(time_factor=2)),
    "available_from": ({}, on_saw(available_from=3)),
    "closed": ({}, on_saw(closed=[(1, 4)])),
    "hours": ({}, on_saw(hours="Mon-Fri 04:00-16:00")),
    "hours_from": (on_saw(hours="Mon-Fri 04:00-16:00"), on_saw(hours="Mon-Fri 04:00-16:00", hours_from=20)),
    "family": (FAMILIES | {"setups": {("green", "red"): 3, ("green", "blue"): 3}}, on_saw(family="green")),
    "setups": (FAMILIES, on_saw(setups=CHANGEOVERS)),
}
OTHER_SAMPLES = {
    "from": (FAMILIES, {"setups": CHANGEOVERS}),
    "to": (FAMILIES, {"setups": {(None, "red"): 3, (None, "blue"): 3}}),
    "time": (FAMILIES | {"setups": CHANGEOVERS}, {"setups": dict.fromkeys(CHANGEOVERS, 5)}),
    "machine": (FAMILIES, {"setups": [{"machine": "Saw", "from": a, "to": b, "time": 2} for a, b in CHANGEOVERS]}),
    "no_late": ({"due": 10}, {"no_late": True}),
    "unit": ({"clock": None}, {"unit": "min"}),
    "clock": ({}, {"clock": replace(CLOCK, timezone="Europe/Kyiv", hours="Mon-Fri 00:00-16:00")}),
    "machines": ({}, {"machines": 2}),
    "setups": (FAMILIES, {"setups": CHANGEOVERS}),
    "promises": ({}, {"promises": {"A": 2}}),
    "warnings": ({}, {"warnings": ["A column was left out."]}),
    "basis": ({}, {"basis": PlanBasis(list_id="orders")}),
}


def name_field(field):
    return f"{field.owner.name.lower()}-{field.name}"


each_field = pytest.mark.parametrize("field", FIELDS, ids=name_field)
each_saved_field = pytest.mark.parametrize("field", [each for each in FIELDS if each.version], ids=name_field)
each_planned_field = pytest.mark.parametrize("field", [each for each in FIELDS if each.capability], ids=name_field)


def build_problem(field, *, is_set=True, **changes):
    needed, own = {JOB: JOB_SAMPLES, MACHINE: MACHINE_SAMPLES}.get(field.owner, OTHER_SAMPLES)[field.name]
    return Problem(**PLAIN | needed | (own if is_set else {}) | changes)


def read_values(problem, field):
    """The field's values as plain lists, with None for NaN."""
    if field.owner is MACHINE:
        return [getattr(machine, field.name) for machine in problem.machines]
    if field in SETUP_FIELDS.values():
        return [dict(problem.setups), *(machine.setups for machine in problem.machines)]
    values = getattr(problem, field.name)
    if isinstance(values, np.ndarray):
        return [None if value != value else value for value in np.round(values * 1.0, 9).tolist()]
    return values


def assert_kept(copy, field):
    problem = build_problem(field)
    assert read_values(problem, field) != read_values(build_problem(field, is_set=False), field)
    assert read_values(copy, field) == read_values(problem, field)


def solve(problem):
    result = dueline.solve(problem, threads=1)
    assert result.status == "optimal"
    return result


def test_the_classes_their_docstrings_and_the_schema_have_the_fields_of_the_table():
    assert set(inspect.signature(Problem).parameters) == set(PROBLEM_FIELDS)
    assert {each.name for each in fields(Machine)} == set(MACHINE_FIELDS)
    for owner, names in ((Problem, PROBLEM_FIELDS), (Machine, MACHINE_FIELDS)):
        assert set(re.findall(r"(?m)^    (\w+): ", inspect.getdoc(owner))) == {*names, "InputError"}
    keys = {"job": problem_json.JOB_KEYS, "machine": problem_json.MACHINE_KEYS, "setup": SETUP_FIELDS}
    assert {part: set(SCHEMA["$defs"][part]["properties"]) for part in keys} == {k: set(v) for k, v in keys.items()}
    assert set(SCHEMA["properties"]) == set(problem_json.TOP_KEYS)


@each_saved_field
def test_a_field_survives_json(field):
    document = json.loads(json.dumps(build_problem(field).to_dict(), allow_nan=False))
    jsonschema.validate(document, SCHEMA)
    assert document["version"] >= field.version
    assert_kept(Problem.from_dict(document), field)


@each_field
def test_a_field_survives_pickling_and_replace(field):
    assert_kept(pickle.loads(pickle.dumps(build_problem(field))), field)
    assert_kept(build_problem(field).replace(), field)


@each_field
def test_a_field_survives_select_and_append(field):
    problem = build_problem(field)
    assert_kept(transforms.select(transforms.select(problem, [2, 0, 1]), [1, 2, 0]), field)
    assert_kept(transforms.append(transforms.select(problem, [0]), transforms.select(problem, [1, 2])), field)


@each_field
def test_a_field_survives_a_new_origin_and_a_new_unit(field):
    problem = build_problem(field)
    assert_kept(transforms.shift(transforms.shift(problem, -7 * 24), 7 * 24), field)
    assert_kept(transforms.rescale(transforms.rescale(problem, "s"), problem.unit), field)


@each_planned_field
def test_a_plan_is_as_good_from_a_new_origin_and_in_a_new_unit(field):
    problem, week = build_problem(field), 7 * 24
    best = solve(problem)
    for changed, start in (
        (transforms.shift(problem, -week), best.schedule.start + week),
        (transforms.rescale(problem, "min"), best.schedule.start * 60),
    ):
        found = dueline.check(changed, dueline.Schedule(best.schedule.machine, start))
        assert (found.violations, found.cost) == ([], pytest.approx(best.cost))


@each_field
def test_a_new_objective_keeps_every_rule_and_no_cost(field):
    changed = transforms.with_objective(build_problem(field))
    if field.name == "no_late" or (field.goes_with_due and field.name not in ("due", "due_at")):
        assert not changed.no_late
        assert solve(changed).cost == 0
    else:
        assert_kept(changed, field)


@each_field
def test_a_field_survives_a_rush_order(field):
    problem = build_problem(field)
    rush = RushOrder(order="Rush", steps=(RushStep({problem.machine_names[0]: 1.0}),), due=None)
    rushed = rush.apply(problem)
    assert rushed.job_count == 4
    if field.name in ("durations", "machines") or field.owner is MACHINE:
        assert dueline.check(transforms.select(rushed, [0, 1, 2]), solve(problem).schedule).violations == []
    else:
        assert_kept(transforms.select(rushed, [0, 1, 2]), field)


@each_planned_field
def test_check_and_solve_honour_a_field(field):
    problem, without = build_problem(field), solve(build_problem(field, is_set=False))
    best, blind = solve(problem), dueline.check(problem, without.schedule)
    assert dueline.check(problem, best.schedule) == dueline.Check(pytest.approx(best.cost), [])
    assert best.cost != without.cost
    is_kept = all(promise.kept for promise in replace(without, problem=problem).promises)
    assert blind.violations or not is_kept or blind.cost >= best.cost


@each_planned_field
def test_planning_again_honours_a_field(field):
    problem, earlier = build_problem(field), solve(build_problem(field, is_set=False))
    again = dueline.replan(problem, earlier, steady=None, threads=1)
    assert_kept(again.problem, field)
    assert dueline.check(problem, again.schedule) == dueline.Check(pytest.approx(solve(problem).cost), [])


@each_planned_field
def test_a_quote_for_an_order_honours_a_field(field):
    problem = build_problem(field)
    quote = dueline.quote_order(problem, "A", threads=1)
    # The order's own dates play no part in its quote.
    undated = problem.replace(no_late=False, latest_end=[None, *problem.latest_end[1:]])
    assert quote.proven
    assert quote.date is None or dueline.check(undated, quote.schedule).violations == []


def find_refusal(function, problem):
    try:
        return function(problem), ""
    except InputError as error:
        return None, str(error)


@each_planned_field
def test_a_quote_for_a_common_date_honours_a_field_or_refuses_it_by_name(field):
    problem = build_problem(field)
    quote, refusal = find_refusal(lambda each: dueline.quote(each, threads=1), problem)
    if refusal:
        in_words = {"due": "own due dates", "due_from": "due windows", "latest_end": "latest ends", "family": "setups"}
        assert field.capability in refusal or in_words[field.name] in refusal
    else:
        assert {offer.date: offer.cost for offer in quote.curve}[problem.common_due] == solve(problem).cost


@each_planned_field
def test_the_commands_honour_a_field(field, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    problem = build_problem(field)
    Path("jobs.json").write_text(json.dumps(problem.to_dict()))
    start = ["--start", "2027-03-01 00:00"]
    promises = [f"--promise={order}={when}" for order, when in problem.promises.items()]  # no problem file has them
    for command in (["solve", "-o", "plan.json", *promises], ["check", "plan.json"], ["replan", "plan.json", *start]):
        assert main([command[0], "jobs.json", *command[1:], "--format", "json"]) == 0
        assert json.loads(capsys.readouterr().out)["cost"] == pytest.approx(solve(problem).cost)


USE_A_NEW_FIELD = """
import pickle, dueline
from dueline.model import transforms

problem = dueline.Problem(durations=[2, 3], due=5, latest_start=[None, 1])
copies = [dueline.Problem.from_dict(problem.to_dict()), pickle.loads(pickle.dumps(problem))]
assert all(copy == problem != problem.replace(latest_start=None) for copy in copies)
assert transforms.shift(transforms.select(problem, [1]), -2).latest_start.tolist() == [3]
plan = dueline.Schedule([0, 0], [0, 2])
earlier = dueline.solve(dueline.Problem(durations=[2, 3]))
for call in (
    lambda: dueline.check(problem, plan).violations[0],
    lambda: dueline.solve(problem),
    lambda: dueline.replan(problem, earlier),
    lambda: dueline.quote(problem),
    lambda: dueline.quote_order(problem, "1"),
    lambda: dueline.count_optimal_schedules(problem),
):
    try:
        print(call())
    except dueline.InputError as error:
        print(error)
"""


def follow_recipe(package, patches):
    """Apply the recipe's diffs: each line with a plus goes in after the line above it."""
    for patch in patches:
        header, *lines = patch.splitlines()
        path = package / header.removeprefix("+++ ")
        text, above = path.read_text("utf-8") if path.exists() else "", ""
        for line in lines:
            if not line.startswith("+"):
                above = line[1:] + "\n"
                assert text.count(above) == 1, f"{path.name} does not have this line once: {above}"
                continue
            added = line[1:] + "\n"
            text, above = text.replace(above, above + added, 1) if above else text + added, above and above + added
        path.write_text(text, "utf-8")
    done = subprocess.run([sys.executable, "-c", USE_A_NEW_FIELD], cwd=package.parent, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def test_the_recipe_for_a_new_field_works_and_nothing_ignores_the_field_meanwhile(tmp_path):
    patches = re.findall(r"```diff\n(.*?)```", (DOCS / "contributing.md").read_text("utf-8"), re.DOTALL)
    assert len({patch.splitlines()[0] for patch in patches}) <= 6
    package = shutil.copytree(Path(dueline.__file__).parent, tmp_path / "dueline")
    refusals = follow_recipe(package, patches[:2])
    assert [("latest_start" in each) for each in refusals] == [True] * 6
    checked, *refusals = follow_recipe(package, patches[2:])
    assert checked == 'Job "2" on "M1" starts at 2, after its latest start at 1.'
    assert [("latest_start" in each) for each in refusals] == [True] * 5
