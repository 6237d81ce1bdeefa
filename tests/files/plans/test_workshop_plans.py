"""A workshop's plan in each kind of file, and back."""

import csv
import io
from datetime import datetime

import icalendar
import numpy as np
import openpyxl
import pytest
from files.plans.round_trip import FORMATS, assert_same_plan, edit_csv, written
from hypothesis import given, settings
from hypothesis import strategies as st
from report import plans, workshops

import dueline
from dueline import Problem


def csv_rows(path):
    return list(csv.DictReader(io.StringIO(path.read_text("utf-8-sig"))))


def sheet_rows(path, name):
    header, *rows = openpyxl.load_workbook(path)[name].values
    return [{title: cell for title, cell in zip(header, row, strict=True) if cell is not None} for row in rows]


@pytest.mark.parametrize("suffix", FORMATS)
@settings(max_examples=8)
@given(seed=st.integers(0, 10**6), clock=st.sampled_from([None, workshops.THURSDAY]))
def test_a_plan_comes_back_as_it_went(desk, suffix, seed, clock):
    result = workshops.drawn_at_random(5, seed, clock=clock)
    schedule = dueline.read_plan(written(desk, result, suffix), result.problem)
    assert_same_plan(schedule, result.schedule)
    assert dueline.check(result.problem, schedule) == dueline.Check(result.cost, [])
    assert not desk.notices


@pytest.mark.parametrize(
    ("job", "edit", "span"),
    [
        (2, {"start": "5"}, [5, np.nan]),
        (2, {"start": "5", "end": "10"}, [5, 10]),
        (2, {"start_at": "2027-03-04 11:00"}, [5, np.nan]),
        (2, {"start_at": "2027-03-04 11:00", "end_at": "2027-03-04 16:00"}, [5, 10]),
        (1, {"start": "7"}, [7, np.nan]),
        (1, {"start_at": "2027-03-05 06:00", "end_at": "2027-03-05 09:00"}, [24, 27]),
        (3, {"start_at": "2027-03-08 08:00"}, [98, np.nan]),
    ],
)
def test_an_undated_or_paused_step_may_be_edited_as_a_date_or_as_a_number(desk, job, edit, span):
    result = workshops.gates()
    path = edit_csv(written(desk, result, ".csv"), lambda rows: rows[job].update(edit))
    schedule = dueline.read_plan(path, result.problem)
    assert np.array_equal([schedule.start[job], schedule.end[job]], span, equal_nan=True)
    assert not dueline.check(result.problem, schedule).violations


@pytest.mark.parametrize("suffix", FORMATS)
def test_steps_are_known_by_order_and_step_when_their_names_change(desk, suffix):
    machines = workshops.gates().problem.machines
    rest = Problem(
        durations=[2, 3], name=["G-2", "G-1"], step=["20", "20"], due=9, machines=machines, clock=workshops.THURSDAY
    )
    assert dueline.read_plan(written(desk, workshops.gates(), suffix), rest).start.tolist() == [97, 6]


def test_a_plan_typed_by_order_and_step(desk):
    text = "Order,Step,Machine,Start\nG-2,20,Booth,97\nG-1,10,Saw,0\ng-1,020,Booth,6\nG-2,10,Saw,4\n"
    assert dueline.read_plan(desk.put(text), workshops.gates().problem).start.tolist() == [0, 6, 4, 97]


def test_csv(desk):
    rows = csv_rows(written(desk, workshops.gates(extra={"Wait": "x", "Order": "y"}), ".csv"))
    assert [row["due_at"] for row in rows] == ["", "2027-03-04 14:00:00", "", "2027-03-08 10:00:00"]
    assert [(row["setup"], row["setup_start_at"]) for row in rows[2:]] == [("0", ""), ("1.5", "2027-03-05 13:30:00")]
    expected = {"order": "G-1", "step": "20", "family": "white", "paused": "16", "fee": "50", "input Wait": "x"}
    assert expected.items() < rows[1].items()
    assert (rows[0]["wait"], rows[0]["fixed"], rows[3]["margin"]) == ("2", "start", "3")


def test_the_workbook(desk):
    path = written(desk, workshops.gates(warnings=("=Tools were left out.",)), ".xlsx")
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["Plan", "Summary", "Orders", "Load", "Saw", "Booth", "Basis"]
    summary = dict(book["Summary"].values)
    assert (summary["Warning"], summary["Late orders"]) == ("=Tools were left out.", 1)
    assert summary["Bottleneck"] == "Booth, busy for 34% of its open time"
    assert {"Order": "G-1", "Timing": "late", "Tardiness (h)": 17, "Customer": "North"}.items() < sheet_rows(
        path, "Orders"
    )[0].items()
    assert [(row["Machine"], row["Open (h)"], row["Load (%)"]) for row in sheet_rows(path, "Load")] == [
        ("Booth", 19, 34),
        ("Saw", 35, 26),
    ]
    setup = {"Changeover": "white to black", "Setup (h)": 1.5, "Setup start at": datetime(2027, 3, 5, 13, 30)}
    assert setup.items() < sheet_rows(path, "Booth")[1].items()
    cutting = sheet_rows(path, "Saw")[1]
    assert (cutting["Goes to"], {"Due at", "Earliness (h)"} & cutting.keys()) == ("Booth", set())


def test_the_calendar(desk):
    events = icalendar.Calendar.from_ical(written(desk, workshops.gates(), ".ics").read_bytes()).walk("VEVENT")
    by_title = {str(event["SUMMARY"]): event for event in events}
    setup = by_title["Setup for G-2/20"]
    assert (setup.start, setup.end) == (datetime(2027, 3, 5, 13, 30), datetime(2027, 3, 8, 7))
    assert "Pauses 2027-03-04 14:00 to 2027-03-05 06:00" in by_title["G-1/20"]["DESCRIPTION"]
    assert by_title["G-1/10"]["DESCRIPTION"].startswith("Then waits 2 h\norder: G-1\nstep: 10")
    assert len({str(event["UID"]) for event in events}) == 5


def test_setups_show_in_the_files_of_a_plan_with_no_steps(desk):
    result = plans.own_dates(machines=1, clock=plans.WEEKDAYS)
    setups = [row["setup"] for row in result.to_dict()["jobs"]]
    assert [float(row["setup"]) for row in csv_rows(written(desk, result, ".csv"))] == setups
    assert [row.get("Setup (h)", 0) for row in sheet_rows(written(desk, result, ".xlsx"), "M1")] == setups
    assert written(desk, result, ".ics").read_text().count("SUMMARY:Setup for") == sum(setups) > 0


@pytest.mark.parametrize("backend", ["pandas", "polars"])
def test_in_a_frame_an_undated_step_has_no_date(desk, backend):
    result = workshops.gates()
    frame = dueline.to_frame(result, backend)
    for name in ("due", "due_at"):
        assert list(frame[name].isna() if backend == "pandas" else frame[name].is_null()) == [True, False, True, False]
    assert (frame["cost"].sum(), list(frame["setup"])) == (result.cost, [0, 0, 0, 1.5])
    assert_same_plan(dueline.read_plan(frame, result.problem), result.schedule)


def test_what_is_due_at_the_end_of_friday_is_listed_under_friday(desk):
    path = written(desk, workshops.gates(due=[None, 42, None, 114]), ".xlsx")
    for sheet in ("Orders", "Booth"):
        assert [row["Due on"] for row in sheet_rows(path, sheet)] == [datetime(2027, 3, 5), datetime(2027, 3, 8)]
    assert "Changeover" not in next(openpyxl.load_workbook(path)["Saw"].values)
