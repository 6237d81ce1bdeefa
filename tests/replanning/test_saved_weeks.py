"""Plans that earlier releases saved are still taken as the plan in force. Never regenerate these fixtures."""

import json
from pathlib import Path

import pytest

import dueline

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_plans_of_release_1(name):
    saved = FIXTURES / "version-1"
    rows = json.loads((saved / "plan.json").read_text("utf-8"))["jobs"]
    changes = dueline.replan(saved / "problem.json", saved / name, start="2027-03-26 12:00", threads=1).changes
    assert changes.done == tuple(row["name"] for row in rows if row["end"] <= 4)
    assert changes.running == tuple(row["name"] for row in rows if row["start"] < 4 < row["end"]) != ()
    assert changes.new == changes.removed == ()


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_plan_for_the_rest(run, suffix):
    jobs, washes, plan = (FIXTURES / "version-2" / name for name in ("noon.csv", "washes.csv", f"noon-plan.{suffix}"))
    assert run("check", jobs, plan, "--setups", washes).out == "The plan is valid. It costs 0.\n"
    rest = dueline.replan(jobs, plan, start="2027-05-03 12:30", setups=washes, threads=1).problem
    assert (rest.name, rest.late_cost[0]) == (("Tray", "Hood"), 100)
    assert (rest.machines[0].family, rest.machines[0].available_from) == ("cream", 0.5)
