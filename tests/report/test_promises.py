"""Every output shows each promise, kept or missed, and claims no more of the cost than is proven."""

import csv
import io
import json
import re
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

import icalendar
import jsonschema
import openpyxl
import pytest
from report import workshops
from report.looking import drawn, flowing, key

import dueline
from dueline import Clock, Problem
from dueline.app.writing import encode
from dueline.report import answer, lateness
from dueline.report.chart_data import build_chart_data
from dueline.report.plan import ReportPlan

pytestmark = pytest.mark.filterwarnings("ignore::dueline.DuelineWarning")

SCHEMA = json.loads((Path(__file__).parents[2] / "docs/schema/plan.schema.json").read_text("utf-8"))
MISSED = "The promise of B for 10:00 on Mon 1 Mar 2027 is missed: it ends at 11:00 on Mon 1 Mar 2027."
KEPT = "The promise of C for the end of Tue 2 Mar 2027 is kept: it ends at 16:00 on Mon 1 Mar 2027."


def three_jobs(**promises):
    """One-step jobs, none of them past its due date. B ends at 11:00 on Monday, A at 15:00 and C at 16:00."""
    promises = promises or {"B": datetime(2027, 3, 1, 10), "C": date(2027, 3, 2)}
    clock = Clock(datetime(2027, 3, 1, 8), "h")
    problem = Problem(durations=[4, 3, 1], name=list("ABC"), due=[7, 9, 9], clock=clock, promises=promises)
    return workshops.result_of(problem, [0, 0, 0], [3, 0, 7], [7, 3, 8])


def read_sheets(result):
    book = openpyxl.load_workbook(io.BytesIO(encode(result, ".xlsx")))
    return {sheet.title: list(sheet.values) for sheet in book}


def list_texts(result):
    """What each output that has sentences says."""
    summary = " ".join(str(value) for _, value in read_sheets(result)["Summary"])
    chart = drawn(result)
    picture = " ".join([chart.get_title("left"), *(text.get_text() for text in chart.texts)])
    texts = [flowing(result), encode(result, ".html").decode(), result._repr_html_(), summary, picture]
    return [" ".join(text.split()) for text in texts]


@pytest.mark.parametrize("status", ["feasible", "optimal"])
def test_no_output_hides_a_missed_promise(status):
    texts = list_texts(replace(three_jobs(), status=status))
    assert all("1 of 2 promises is missed." in text for text in texts)
    assert not any(re.search("No job is late|proven best|costs less|could save", text) for text in texts)
    assert all(MISSED in text and KEPT in text for text in texts[:3])
    assert "1 of 2 promises is missed. No job is past its due date." in texts[1]


@pytest.mark.parametrize("status", ["feasible", "optimal"])
def test_a_proof_is_said_to_hold_among_the_plans_that_keep_the_promises(status):
    result = replace(three_jobs(B=3), status=status, lower_bound=5.0)
    assert all("among plans that keep every promise" in text for text in list_texts(result))


def test_the_tables_give_each_step_its_orders_promise():
    result = workshops.gates(promises={"G-1": datetime(2027, 3, 5, 6), "G-2": date(2027, 3, 8)})
    assert flowing(result).count("Fri 5 Mar 06:00, missed") == flowing(result).count("Mon 8 Mar, kept") == 3
    lists = encode(result, ".html").decode().partition('id="work-lists"')[2].partition("<script")[0]
    assert lists.count("Fri 5 Mar 06:00, missed") == 2
    header, *rows = read_sheets(result)["Orders"]
    assert [(row[0], row[header.index("Promise kept")]) for row in rows] == [("G-1", "no"), ("G-2", "yes")]
    marks = build_chart_data(ReportPlan(result), [])["promises"]
    assert [(mark["order"], mark["job"], mark["kept"]) for mark in marks] == [("G-1", 2, False), ("G-2", 3, True)]


def test_a_promise_that_is_missed_by_seconds_shows_them():
    assert "for 10:59:50 on Mon 1 Mar 2027 is missed: it ends at 11:00:00" in flowing(three_jobs(B=3 - 10 / 3600))


def test_the_chart_has_a_flag_for_each_promise():
    chart = drawn(three_jobs(B=2, C=9))
    assert key(chart)[-2:] == ["Promise missed", "Promise kept"]
    flags = [line for line in chart.lines if line.get_markersize() == 20]
    assert [(line.get_xdata().tolist(), line.get_markerfacecolor() == "white") for line in flags] == [
        ([2], False),
        ([9], True),
    ]


def test_the_saved_formats_hold_the_promises():
    result = three_jobs()
    rows = csv.DictReader(io.StringIO(encode(result, ".csv").decode("utf-8-sig")))
    assert [(row["promise_at"], row["promise"], row["promise_kept"]) for row in rows] == [
        ("", "", ""),
        ("2027-03-01 10:00:00", "2", "no"),
        ("2027-03-02 23:59:59", "40", "yes"),
    ]
    assert list(dueline.to_frame(result)["promise_kept"]) == ["", "no", "yes"]
    assert read_sheets(result)["Promises"][:2] == [
        ("Order", "Promise at", "End at", "Promise kept"),
        ("B", datetime(2027, 3, 1, 10), datetime(2027, 3, 1, 11), "no"),
    ]
    jsonschema.validate(json.loads(encode(result, ".json")), SCHEMA)
    calendar = icalendar.Calendar.from_ical(encode(result, ".ics"))
    events = calendar.walk("VEVENT")
    assert calendar["X-WR-CALDESC"] == "1 of 2 promises is missed."
    assert [event["SUMMARY"] for event in events] == ["A", "B (promise missed)", "C (promise kept)"]
    assert "Promised for 2027-03-01 10:00: missed" in events[1]["DESCRIPTION"]


@pytest.mark.parametrize("has_clock", [True, False])
@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_promises_carry_over_and_their_columns_are_taken_for_nothing_else(tmp_path, suffix, has_clock):
    (jobs := tmp_path / "jobs.csv").write_text("Job,Hours,Due (h),Promise\nA,4,7,x\nB,3,9,y\nC,1,9,z\n")
    start = {"start": "2027-03-01 08:00"} if has_clock else {}
    result = workshops.result_of(dueline.read(jobs, **start).replace(promises={"B": 3}), [0] * 3, [3, 0, 7], [7, 3, 8])
    dueline.write(result, plan := tmp_path / f"plan{suffix}")
    assert dueline.read_plan(plan, result.problem).end.tolist() == [7, 3, 8]
    again = dueline.replan(jobs, plan, threads=1, **start or {"start": 0})
    assert [(each.order, each.date, each.kept) for each in again.promises] == [("B", 3, True)]
    assert (again.changes.redated, again.changes.moved) == ((), ())


@pytest.mark.parametrize("header", ["promise", "promise_at", "promise_kept", "Promise (h)", "Promise at"])
def test_a_list_of_jobs_made_from_a_plan_does_not_read_a_promise_as_a_field(tmp_path, header):
    (jobs := tmp_path / "jobs.csv").write_text(f"name,duration,due,{header}\nA,4,7,3\n")
    assert list(dueline.read(jobs).extra) == [header]


def test_a_job_that_gives_way_to_a_promise_is_not_late_by_choice():
    problem = Problem(durations=[2, 2], name=["A", "B"], due=[2, 9])
    for promises, notes in (({}, 1), ({"B": 2}, 0)):
        result = workshops.result_of(problem.replace(promises=promises), [0, 0], [2, 0], [4, 2])
        assert len(lateness.describe_late_by_choice(ReportPlan(result))) == notes


def test_multipliers_do_not_call_a_plan_with_promises_best():
    result = dueline.solve(Problem(durations=[2, 3], name=["A", "B"], due=20, promises={"A": 5}), threads=1)
    assert answer.describe_multipliers(ReportPlan(result, explain=True)) == [
        'Multipliers do not explain this plan: they cannot take "promises".'
    ]
    assert all("that keep every promise" in text for text in list_texts(result))
