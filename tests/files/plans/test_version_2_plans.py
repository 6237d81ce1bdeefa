"""Plans of version 2 must open whole in every later release. Never regenerate these fixtures."""

import json
from pathlib import Path

import jsonschema
import pytest
from report import workshops

import dueline
from dueline.cli import main

ROOT = Path(__file__).parents[3]
SAVED = ROOT / "tests" / "fixtures" / "version-2"


@pytest.mark.parametrize("name", ["gates-plan.json", "gates-plan.csv", "gates-plan.xlsx"])
def test_the_saved_plans(name, capsys):
    result = workshops.gates()
    assert dueline.read(SAVED / "gates.json") == result.problem
    assert dueline.read_plan(SAVED / name, result.problem) == result.schedule
    assert main(["check", str(SAVED / "gates.json"), str(SAVED / name)]) == 0
    assert capsys.readouterr().out == "The plan is valid. It costs 69.\n"


def test_plans_fit_their_schema():
    schema = json.loads((ROOT / "docs" / "schema" / "plan.schema.json").read_text("utf-8"))
    results = [workshops.gates(warnings=("Left out.",)), workshops.drawn_at_random(3, clock=None)]
    for text in [(SAVED / "gates-plan.json").read_text("utf-8"), *(json.dumps(each.to_dict()) for each in results)]:
        jsonschema.validate(json.loads(text), schema)
        assert json.loads(text)["version"] == 2
