"""A proof that holds only for plans in whole steps of time says so wherever it goes."""

import json
from dataclasses import replace
from pathlib import Path

import jsonschema
import openpyxl
import pytest

import dueline
from dueline.analysis.proofs import describe_time_step
from dueline.app.writing import encode
from dueline.report import answer, order_quote

SCHEMA = json.loads((Path(__file__).parents[2] / "docs/schema/plan.schema.json").read_text("utf-8"))
# The job is due when its machine opens again. Ending a moment after that costs next to nothing.
NIGHT = {
    "version": 2,
    "machines": [{"name": "Oven", "closed": [[6, 20]]}],
    "jobs": [{"name": "Tile", "duration": 6, "due": 20, "early_cost": 4, "late_cost": 4}],
}
ON_CLOCK = ("tiles.csv", "--machines", "ovens.csv", "--start", "2027-03-01 08:00")


@pytest.fixture(autouse=True)
def inputs(run):
    Path("night.json").write_text(json.dumps(NIGHT))
    Path("finer.csv").write_text("name,machine,start\nTile,Oven,0.125\n")
    Path("tiles.csv").write_text("Job,Machine,Duration (h),Due\nTile,Oven,6,2027-03-02 08:00\n")
    Path("ovens.csv").write_text("Machine,Hours\nOven,Mon-Fri 08:00-14:00\n")


@pytest.mark.parametrize("problem", [("night.json",), ON_CLOCK])
def test_every_output_that_claims_a_proof_names_the_step(run, problem):
    outputs = [each for suffix in ("json", "html", "xlsx", "svg") for each in ("-o", f"plan.{suffix}")]
    status, out, _ = run("solve", *problem, "--strict", *outputs)
    plan = json.loads(Path("plan.json").read_text())
    jsonschema.validate(plan, SCHEMA)
    assert (status, plan["status"]) == (0, "optimal")
    scope = (
        f"among plans {describe_time_step(plan['time_step'], plan.get('unit') or plan.get('clock', {}).get('unit'))}"
    )
    proof = dict(openpyxl.load_workbook("plan.xlsx")["Summary"].values)["Proof"]
    for text in (out, proof, Path("plan.html").read_text("utf-8"), Path("plan.svg").read_text("utf-8")):
        assert scope in text
        assert "no plan costs less" not in text.lower()
        assert "No plan is better" not in text


@pytest.mark.parametrize(
    "command",
    [("solve", "night.json", "--start-from", "finer.csv"), ("replan", "night.json", "finer.csv", "--start", 0)],
)
def test_a_finer_plan_is_valid_and_never_replaced_by_a_dearer_one(run, command):
    assert run("check", "night.json", "finer.csv").status == 0
    plan = json.loads(run(*command, "--format", "json").out)
    assert (plan["cost"], plan["status"]) == (0.5, "feasible")
    assert plan["lower_bound"] <= 0.5


@pytest.mark.filterwarnings("ignore::dueline.DuelineWarning")
def test_a_bound_and_a_quote_name_the_step():
    problem = dueline.Problem(durations=[2, 3], name=["A", "B"], due=[2, 4], unit="h")
    result = replace(dueline.solve(problem, threads=1), status="feasible", lower_bound=0.5, time_step=0.25)
    for text in (answer.format_headline(result), *answer.describe_certainty(result), result._repr_html_()):
        assert "mong plans in whole steps of 15 min" in text
    quote = replace(dueline.quote_order(problem, "B", threads=1), time_step=0.25)
    for each in (quote, replace(quote, proven=False, not_before=1.0), replace(quote, date=None, schedule=None)):
        for text in (order_quote.render(each, width=500), order_quote.render_page(each)):
            assert "among plans in whole steps of 15 min" in text
    assert all(b"time_step" in encode(quote, suffix) for suffix in (".csv", ".json"))


@pytest.mark.parametrize(
    ("step", "unit", "words"),
    [(1, None, "1 unit of time"), (1 / 60, "h", "1 min"), (120, "min", "120 min"), (0.5, "s", "0.5 s")],
)
def test_the_step_is_said_without_a_fraction_where_it_can_be(step, unit, words):
    assert describe_time_step(step, unit) == f"in whole steps of {words}"
