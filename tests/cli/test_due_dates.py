"""Due dates as they were given, lateness by the calendar, and the goals."""

import csv
import json
import pickle
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pytest

import dueline
from dueline import Clock, InputError, Problem

HOURS = "Mon-Fri 07:00-15:00"
WEEK = ["--start", "2027-06-07 07:00", "--hours", HOURS, "--threads", "1"]
CLOCK = Clock(datetime(2027, 6, 7, 7), "h", hours=HOURS)


def listing(*rows):
    Path("jobs.csv").write_text("\n".join(["Job,Hours,Due", *rows]))
    return "jobs.csv"


@pytest.mark.parametrize(
    ("given", "shown", "saved", "in_json", "days"),
    [
        ("2027-06-04", "Fri 4 Jun", "2027-06-04 23:59:59", "2027-06-04", 3),
        ("2027-06-05", "Sat 5 Jun", "2027-06-05 23:59:59", "2027-06-05", 2),
        ("2027-06-03 10:00", "Thu 3 Jun 10:00", "2027-06-03 10:00:00", "2027-06-03T10:00:00", 4),
        ("2027-06-04 15:00", "Fri 4 Jun 15:00", "2027-06-04 15:00:00", "2027-06-04T15:00:00", 3),
        ("2027-06-07 06:00", "Mon 7 Jun 06:00", "2027-06-07 06:00:00", "2027-06-07T06:00:00", 0),
        ("2027-06-08", "Tue 8 Jun", "2027-06-08 15:00:00", "2027-06-08", 0),
        ("2027-06-12 09:30", "Sat 12 Jun 09:30", "2027-06-12 09:30:00", "2027-06-12T09:30:00", 0),
    ],
)
def test_every_output_has_the_date_that_was_given(run, given, shown, saved, in_json, days):
    jobs = listing(f"Frame,2,{given}", "Door,1,2027-06-09 12:00")
    files = ["plan.csv", "plan.json", "plan.xlsx", "plan.ics", "plan.html"]
    out = run("solve", jobs, *WEEK, *(word for file in files for word in ("-o", file))).out
    assert shown in out
    assert (f" {days} days (" in out) == bool(days)
    assert shown in Path("plan.html").read_text("utf-8")
    row = next(csv.DictReader(Path("plan.csv").read_text("utf-8-sig").splitlines()))
    assert (row["due_at"], int(row.get("days_late", 0))) == (saved, days)
    row = json.loads(Path("plan.json").read_text())["jobs"][0]
    assert (row["due_at"], row["days_late"]) == (in_json, days)
    header, cells, _ = openpyxl.load_workbook("plan.xlsx")["Plan"].values
    assert str(cells[header.index("Due at")])[:16] == saved[:16]
    assert f"Due {saved[:16]}" in Path("plan.ics").read_text()
    assert [run("check", jobs, file).status for file in files[:3]] == [0, 0, 0]


def test_dates_that_are_one_in_working_time_stay_apart(run):
    out = run("solve", listing("A,1,2027-06-12", "B,1,2027-06-13"), *WEEK).out
    assert "Sat 12 Jun" in out
    assert "Sun 13 Jun" in out
    assert "All jobs are due" not in out


@pytest.mark.parametrize("jobs", ["jobs.csv", "jobs.json"])
def test_a_date_given_as_an_option(run, jobs):
    Path("jobs.json").write_text('{"unit": "h", "jobs": [{"duration": 2}]}')
    assert "due at 11:00 on Sun 13 Jun 2027" in run("solve", jobs, *WEEK, "--due", "2027-06-13 11:00").out


def test_a_missed_friday_is_three_days_and_the_goal_prevents_it(run):
    jobs = listing("A,2,2027-06-11", "B,3,2027-06-11")
    chosen = run("solve", jobs, *WEEK, "-o", "plan.html")
    assert "3 days (2 h of working time)" in chosen.out
    assert all("--goal on-time" in text for text in (chosen.out, chosen.err, Path("plan.html").read_text("utf-8")))
    assert "--goal on-time" in run("solve", jobs, *WEEK, "--format", "json").err
    kept = run("solve", jobs, *WEEK, "--goal", "on-time")
    assert "later" not in kept.out
    assert "--goal" not in kept.out + kept.err


def test_forced_lateness_gets_a_reason_and_no_notice(run):
    forced = run("solve", listing("A,7,2027-06-07 14:00", "B,6,2027-06-08 09:00"), *WEEK, "-o", "plan.xlsx")
    assert "--goal" not in forced.out + forced.err
    assert "Why B is late: M1 is busy for 7 h with A." in forced.out
    summary = [row[:2] for row in openpyxl.load_workbook("plan.xlsx")["Summary"].values]
    assert ("Why B is late", "M1 is busy for 7 h with A.") in summary


def test_margin_fee_and_asap(run):
    def planned(*options):
        plan = json.loads(run("solve", listing("A,2,2027-06-07"), *WEEK, *options, "--format", "json").out)
        return plan["jobs"][0]["end"], plan["cost"]

    assert planned("--margin", "90min") == (6.5, 0)
    assert planned("--margin", "7h", "--late-fee", "50", "--goal", "on-time") == (2, 100)
    assert planned("--goal", "asap") == (2, 0)


def test_a_problem_carries_its_dates():
    problem = Problem(
        durations=[1, 2, 3], due=[40, 40, 4], clock=CLOCK, due_at=["2027-06-12", None, "2027-06-07T11:00"]
    )
    assert problem.due_at == (date(2027, 6, 12), None, None)
    document = json.loads(json.dumps(problem.to_dict()))
    assert document["version"] == 1
    assert {key for job in document["jobs"] for key in job} == {"name", "duration", "due", "extra"}
    for copy in (Problem.from_dict(document), pickle.loads(pickle.dumps(problem)), problem.replace(late_cost=2)):
        assert (copy.due_at, dict(copy.extra)) == (problem.due_at, {})
    assert problem.replace(due=[8, 40, 4]).due_at is None
    assert problem.replace(durations=[1], due=[40]).due_at is None
    shared = Problem(durations=[1], due=40, clock=CLOCK, due_at=date(2027, 6, 13))
    assert shared.replace(durations=[1, 2]).due_at == (date(2027, 6, 13),) * 2
    with pytest.raises(InputError, match='due_at: "soon" is not a date'):
        problem.replace(due_at="soon")


def test_a_later_start_keeps_last_friday():
    problem = Problem(durations=[1], due=[40], clock=CLOCK)
    later = problem.replace(due=[0], clock=replace(CLOCK, start=datetime(2027, 6, 14, 7)))
    assert dueline.solve(later).to_dict()["jobs"][0]["due_at"] == "2027-06-11T15:00:00"
