"""What a plan for the rest says about itself."""

import csv
import json
import re
from pathlib import Path

import jsonschema
import openpyxl
import pytest
from a_monday import HEAD, HOOD, LID, MONDAY, NOON, ROOT, TRAY, WASH

import dueline


def test_every_output_says_what_changed(monday, files, run):
    files(rush=f"{HEAD} | {LID} | {TRAY} | <b>Rush,1,2027-05-03 14:00,cream")
    outputs = [f"--output=new.{suffix}" for suffix in ("csv", "json", "xlsx", "ics", "html", "svg")]
    said = "Since the earlier plan: 1 new, 1 done, 1 removed, 0 moved, 1 newly late."
    assert said in run("replan", "rush.csv", "mon.csv", *WASH, *NOON, *outputs).out
    texts = {suffix: Path(f"new.{suffix}").read_text("utf-8-sig") for suffix in ("csv", "json", "ics", "html", "svg")}
    assert [said in texts["html"], "<b>Rush" in texts["html"], "Since the earlier plan" in texts["svg"]] == [
        True,
        False,
        True,
    ]
    assert said in texts["ics"].replace("\n ", "").replace("\\,", ",")
    rows = list(csv.DictReader(texts["csv"].splitlines()))
    assert (rows[1]["change"][-3:], rows[0]["was_on"], said in rows[0]["plan_changes"]) == ("new", "M1", True)
    jsonschema.validate(json.loads(texts["json"]), json.loads((ROOT / "docs/schema/plan.schema.json").read_text()))
    book = openpyxl.load_workbook("new.xlsx")
    assert dict(book["Summary"].values)["Changes"] == said
    assert {("Lid", "done"), ("Hood", "removed")} < {row[:2] for row in book["Changes"].values}


def events(path):
    found = re.findall(r"UID:(\S+).*?SEQUENCE:(\d+).*?SUMMARY:(.*?)\n", Path(path).read_text("utf-8"), re.DOTALL)
    return {title: (identity, int(sequence)) for identity, sequence, title in found}


def test_events_last_through_plans_and_differ_between_lists(monday, files, run):
    files(tue=f"{HEAD} | {TRAY}", other=f"{HEAD} | {LID} | {TRAY} | {HOOD}")
    run("replan", "tue.csv", "mon.xlsx", *WASH, *NOON, "-o", "tue.ics")
    run("solve", "jobs.csv", *NOON, "-o", "again.ics")
    run("solve", "other.csv", *MONDAY, "-o", "other.ics")
    old, new = events("mon.ics"), events("tue.ics")
    assert new["Tray"][0] == old["Tray"][0] == events("again.ics")["Tray"][0] != events("other.ics")["Tray"][0]
    assert (new["Tray"][1] > old["Tray"][1], new["Cancelled: Hood"][0]) == (True, old["Hood"][0])


@pytest.mark.parametrize(
    ("column", "cells", "flags"),
    [
        ("Note", ("", ""), ["--no-late"]),
        ("Latest end", ("", "2027-05-03 15:00"), []),
        ("Fixed start", ("", "2027-05-03 13:00"), []),
    ],
)
def test_the_nearest_plan_is_offered_and_marked(monday, files, run, column, cells, flags):
    late = LID.replace("11:00", "13:00")
    files(noon=f"{HEAD},{column},Remaining (h) | {late},{cells[0]},1 | {TRAY},{cells[1]},")
    ran = run("replan", "noon.csv", "mon.csv", *WASH, *NOON, *flags, "-o", "near.json", "-o", "near.html")
    plan = json.loads(Path("near.json").read_text())
    assert (ran.status, ran.out[:17], plan["changes"]["past_limit"]) == (1, "NEAREST PLAN ONLY", ["Tray"])
    assert (plan["status"], plan["jobs"][1]["start"], "nearest plan" in plan["warnings"][0]) == ("feasible", 3, True)
    assert "NEAREST PLAN ONLY" in Path("near.html").read_text("utf-8")
    assert "breaks 1 rule" in run("check", "noon.csv", "near.json", *WASH, *flags).out


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx", None])
@pytest.mark.parametrize("hours", [None, "Mon-Fri 07:00-18:00"])
def test_a_changed_due_date_is_told(files, suffix, hours):
    rows = "Job,Duration (h),Due | Old,30,2027-04-30 | Kept,2,2027-05-12 17:30 | Moved,2,2027-05-{}"
    files(before=rows.format(13), after=rows.format(14))
    plan = dueline.solve(dueline.read("before.csv", start="2027-05-06 08:00", hours="Mon-Fri 08:00-16:00"), threads=1)
    if suffix:
        dueline.write(plan, plan := f"plan.{suffix}")
    for jobs, redated in (("before.csv", ()), ("after.csv", ("Moved",))):
        assert dueline.replan(jobs, plan, start="2027-05-07 09:00", hours=hours, threads=1).changes.redated == redated


def test_as_soon_as_possible_is_no_new_date(files):
    files(jobs="Job,Duration (h) | A,3 | B,4")
    plan = dueline.solve(dueline.read("jobs.csv", start="2027-05-06 08:00", goal="asap"), threads=1)
    assert dueline.replan("jobs.csv", plan, start="2027-05-06 09:00", threads=1).changes.redated == ()
