"""`check_plan`: what `dueline check` does, from Python."""

import json
from pathlib import Path

import pytest

import dueline

JOBS = "Job,Duration (h),Due | A,3,2027-05-06 11:00 | B,4,2027-05-06 14:00"
START = "2027-05-06 08:00"


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx", None])
@pytest.mark.parametrize("read_at", [None, START, "2027-05-06 12:00"])
def test_plans_from_solve_and_replan_are_valid(files, suffix, read_at):
    files(jobs=JOBS)
    first = dueline.solve(dueline.read("jobs.csv", start=START), threads=1)
    rest = dueline.replan("jobs.csv", first, start="2027-05-06 12:00", threads=1)
    jobs = dueline.read("jobs.csv", start=read_at) if read_at else Path("jobs.csv")
    for plan in (rest, first) if read_at in (None, START) else (rest,):
        if suffix:
            dueline.write(plan, plan := f"plan.{suffix}")
        found = dueline.check_plan(jobs, plan)
        assert (found.cost, found.violations, found.stated_cost) == (1, [], None)


def test_options_count_and_times_are_dates(files):
    files(jobs=JOBS, plan="Job,Start | A,2027-05-06 08:00 | B,2027-05-06 10:30")
    found = dueline.check_plan("jobs.csv", "plan.csv", start=START, late_cost=4)
    assert found.cost == 2
    assert 'starts at 2027-05-06 10:30, while job "A" runs until 2027-05-06 11:00.' in str(*found.violations)


def test_what_cannot_be_used_is_refused(files):
    files(jobs=JOBS)
    plan = dueline.solve(problem := dueline.read("jobs.csv", start=START), threads=1)
    for given, options, text in (
        (plan, {"late_costs": 2}, 'Did you mean "late_cost"'),
        (plan, {"late_cost": 2}, "only apply to jobs that are read"),
        (plan.schedule, {}, "a Schedule is no saved plan"),
    ):
        with pytest.raises(dueline.InputError, match=text):
            dueline.check_plan(problem, given, **options)


def test_a_missed_promise_is_a_warning(files, run):
    files(jobs=JOBS)
    promises = "--promise", "B=2027-05-06 11:00", "--promise", "A=2027-05-07"
    run("solve", "jobs.csv", "--start", START, *promises, "-o", "plan.json")
    with pytest.warns(dueline.PlanWarning, match='promise of "B" for 2027-05-06 11:00 is missed'):
        assert dueline.check_plan("jobs.csv", "plan.json").violations == []
    status, out, _ = run("check", "jobs.csv", "plan.json", "--format", "json")
    assert (status, [(each["order"], each["kept"]) for each in json.loads(out)["promises"]]) == (
        0,
        [("B", False), ("A", True)],
    )
    assert 'Warning: The promise of "B"' in run("check", "jobs.csv", "plan.json").out

    plan = json.loads(Path("plan.json").read_text())
    Path("plan.json").write_text(json.dumps(plan | {"jobs": plan["jobs"][1:]}))
    assert [(each.order, each.end, each.kept) for each in dueline.check_plan("jobs.csv", "plan.json").promises][1] == (
        "A",
        None,
        False,
    )
