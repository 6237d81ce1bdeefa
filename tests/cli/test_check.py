import json
from datetime import datetime, timedelta
from pathlib import Path

import openpyxl
import pytest

from dueline.files.tables import timescale


@pytest.mark.parametrize("plan", ["plan.json", "plan.csv", "plan.xlsx"])
@pytest.mark.parametrize("repeated", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--unit", "min", "--due", "600"],
        ["--start", "06:00", "--due", "18:00"],
        ["--start", "06:10", "--due", "18:00"],
        ["--due", "tomorrow 23:00", "--timezone", "Asia/Kolkata"],
        [
            "--start",
            "2027-03-26",
            "--due",
            "2027-03-30",
            "--hours",
            "Mon-Fri 22-6",
            "--days-off",
            "2027-03-29",
        ],
    ],
)
def test_a_plan_checks_the_same_on_a_later_day(run, monkeypatch, plan, options, repeated):
    cost = json.loads(run("solve", "jobs.csv", *options, "--format", "json", "-o", plan).out)["cost"]

    class NextWeek(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + timedelta(days=7, hours=5)

    monkeypatch.setattr(timescale, "datetime", NextWeek)
    assert run("check", "jobs.csv", plan, *options * repeated)[:2] == (
        0,
        f"The plan is valid. It costs {cost:g}.\n",
    )


def test_a_workbook_edited_in_a_spreadsheet(run):
    run("solve", "jobs.csv", "--start", "2027-03-01 08:00", "--due", "16:00", "--no-late", "-o", "plan.xlsx")

    def move_a_to(hour):
        book = openpyxl.load_workbook("plan.xlsx")
        book["Plan"]["D2"] = datetime(2027, 3, 1, hour)
        book.save("edited.xlsx")
        return run("check", "jobs.csv", "edited.xlsx")

    assert move_a_to(8)[:2] == (0, "The plan is valid. It costs 6. Its file says 4.\n")
    status, out, _ = move_a_to(11)
    assert status == 1
    assert 'Job "B" on "M1" starts at 2027-03-01 13:00, while job "A" runs until 2027-03-01 14:00.' in out


def test_jobs_that_do_not_match_fail_the_check(run):
    Path("plan.csv").write_text("job,machine,start\nA,M1,0\nA,M1,3\nB,Saw,0\nZ,M1,9\n")
    status, out, _ = run("check", "jobs.csv", "plan.csv", "--format", "json")
    assert status == 1
    assert [(each["job"], each["rule"]) for each in json.loads(out)["violations"]] == [
        ("C", "jobs"),
        ("A", "jobs"),
        ("B", "machine"),
        ("Z", "jobs"),
    ]


def test_a_plan_from_standard_input(run):
    plan = run("solve", "jobs.csv", "--machines", 2, "--format", "json").out
    assert run("check", "jobs.csv", "-", "--machines", 2, stdin=plan).status == 0
    assert run("check", "-", "-").status == 2
    assert run("check", "jobs.csv", "jobs.csv").status == 2


def test_a_json_problem_keeps_its_own_due_date(run):
    Path("jobs.json").write_text('{"due": 10, "jobs": [{"duration": 1}]}')
    run("solve", "jobs.json", "--due", 4, "-o", "plan.csv")
    assert "It costs 6. Its file says 0." in run("check", "jobs.json", "plan.csv").out


SHIFT = ("--start", "2027-03-01 08:00", "--due", "2027-03-05", "--hours", "Mon-Fri 08:00-16:00")


@pytest.mark.parametrize(
    ("start", "end", "words"),
    [
        ("2027-03-02 18:00", "", "starts at 2027-03-02 18:00"),
        ("2027-03-02 16:00", "", "starts at 2027-03-02 16:00"),
        ("2027-03-06 09:00", "", "starts at 2027-03-06 09:00"),
        ("2027-03-02 13:00", "2027-03-02 19:00", "ends at 2027-03-02 19:00"),
        ("2027-03-02 13:00", "2027-03-02 16:00", None),
        ("2027-03-02 15:00", "2027-03-03 10:00", None),
        ("2027-03-02", "", None),
    ],
)
def test_a_time_at_which_the_shop_is_closed_fails_the_check(run, start, end, words):
    Path("plan.csv").write_text(f"job,start,end\nA,{start},{end}\nB,2027-03-01 08:00,\nC,2027-03-01 10:00,\n")
    status, out, _ = run("check", "jobs.csv", "plan.csv", *SHIFT)
    assert status == bool(words)
    assert (f'Job "A" in row 2 {words}, while the shop is closed.' in out) == bool(words)


def test_a_saved_plan_moved_into_the_night_needs_longer_hours(run):
    Path("one.csv").write_text("job,hours\nA,8\n")
    run("solve", "one.csv", *SHIFT, "-o", "plan.csv")
    assert "starts at 2027-03-05 08:00, while" in run("check", "one.csv", "plan.csv", *SHIFT[:5], "Mon-Thu 8-16").out

    edited = Path("plan.csv").read_text().replace("05 08:00:00,2027-03-05 16", "05 06:00:00,2027-03-05 14")
    Path("plan.csv").write_text(edited)
    assert "starts at 2027-03-05 06:00, while" in run("check", "one.csv", "plan.csv", *SHIFT).out
    assert "valid. It costs 2." in run("check", "one.csv", "plan.csv", *SHIFT[:5], "Mon-Fri 6-16").out


STEPS = "Order,Step,Machine,Duration (h),Due\nA,1,Saw,20,\nA,2,Booth,10,2027-03-09 12:00\nB,1,Saw,3,2027-03-02\n"


@pytest.mark.parametrize("plan", ["plan.json", "plan.csv", "plan.xlsx"])
def test_a_workshops_plan_checks_and_is_planned_again(run, plan):
    Path("steps.csv").write_text(STEPS)
    Path("machines.csv").write_text("Machine,Hours\nSaw,Mon-Fri 06:00-22:00\nBooth,\n")
    shop, hours = ("--machines", "machines.csv"), ("--start", "2027-03-01 06:00", "--hours", "Mon-Fri 08:00-16:00")
    limits = ("--threads", 1, "--format", "json")
    cost = json.loads(run("solve", "steps.csv", *shop, *hours, *limits, "-o", plan).out)["cost"]
    for options in (hours, ()):
        status, out, err = run("check", "steps.csv", plan, *shop, *options)
        assert (status, out) == (0, f"The plan is valid. It costs {cost:g}.\n")
        assert ('took the hours of "Booth" from the plan' in err) == (not options)

    Path("steps.csv").write_text(STEPS.replace("A,1,Saw,20,\n", ""))
    assert "2 of its 3 jobs carry over" in run("solve", "steps.csv", *shop, *hours, *limits, "--start-from", plan).err


def test_a_warning_stands_beside_the_verdict(run):
    Path("shop.csv").write_text("job,hours,Tool,Operator\nA,1,T1,Kim\nB,2,T1,Lee\nC,1,T2,Kim\n")
    run("solve", "shop.csv", "-o", "plan.csv")
    warnings = json.loads(run("check", "shop.csv", "plan.csv", "--format", "json").out)["warnings"]
    assert "Tool" in " ".join(warnings)
    assert run("check", "shop.csv", "plan.csv").out.splitlines()[1:] == [f"Warning: {text}" for text in warnings]
