"""Writing a plan, and reading it back."""

import codecs
import csv
import io
import json
import os
import zipfile
from contextlib import suppress
from datetime import UTC, datetime

import icalendar
import numpy as np
import openpyxl
import pytest
from files.plans.round_trip import FORMATS, assert_same_plan, edit_csv, written
from hypothesis import given, settings
from hypothesis import strategies as st

import dueline
from dueline import Clock, Machine, Problem, Schedule

AWKWARD = ["=1+1", "007", "-x", "'@quoted", 'a,"b";\nc', "Шків 🛠", "<r>x</r>", "http://example.com", "1E3"]
SHIFTS = Clock(datetime(2027, 3, 26, 8), "h", "Europe/Berlin", "Mon-Fri 08:00-16:00", ["2027-03-29"])


def in_a_row(problem, gap=0.0):
    """The jobs one after the other on the first machine."""
    end = np.cumsum(problem.durations + gap)
    schedule = Schedule(np.zeros(problem.job_count), end - problem.durations, end, due=problem.common_due)
    cost = dueline.check(problem, schedule).cost
    facts = {"status": "feasible", "method": "by hand", "runtime": 0.0, "lower_bound": 0.0}
    return dueline.Result(problem=problem, cost=cost, due=problem.common_due, schedule=schedule, **facts)


def shop_plan(**changes):
    fields = {
        "durations": [8, 0, 2.125, 1 / 3],
        "name": list("ABCD"),
        "due": 9,
        "clock": SHIFTS,
        "machines": 2,
    }
    return in_a_row(Problem(**fields | changes))


@pytest.mark.parametrize("suffix", FORMATS)
@settings(max_examples=15)
@given(
    durations=st.lists(st.sampled_from([0, 0.1, 1 / 3, 1.125, 8, 1234.5]), max_size=len(AWKWARD)),
    clock=st.sampled_from([None, SHIFTS, Clock(datetime(2027, 10, 31, 1), "min", "Europe/Berlin")]),
    window=st.sampled_from([None, 2]),
    decimal=st.sampled_from(".,"),
)
def test_a_plan_comes_back_as_it_went(desk, suffix, durations, clock, window, decimal):
    extra = dict.fromkeys(["Job", "start", "Unit", "Due", "Cost", "Start (h)", "End (min)", "Due from [h]"], "1,5")
    names = AWKWARD[: len(durations)]
    problem = Problem(durations=durations, name=names, due=9, due_from=window, clock=clock, extra=extra)
    result = in_a_row(problem)
    schedule = dueline.read_plan(written(desk, result, suffix, decimal=decimal), problem)
    assert_same_plan(schedule, result.schedule)
    assert dueline.check(problem, schedule).violations == []
    assert "edited" not in desk.notices


def test_csv_for_excel(desk):
    result = shop_plan(name=AWKWARD[:4], extra={"=Customer": "+380"})
    content = written(desk, result, ".csv").read_bytes()
    assert content.startswith(codecs.BOM_UTF8 + b"name,machine,position,start_at,end_at,")
    rows = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
    assert [row["name"] for row in rows] == ["'=1+1", "007", "'-x", "''@quoted"]
    assert rows[0]["'=Customer"] == "'+380"
    assert (rows[0]["end_at"], rows[2]["start_at"]) == ("2027-03-26 16:00:00", "2027-03-30 08:00:00")
    assert ";2,125;" in written(desk, result, ".csv", decimal=",").read_text()


@pytest.mark.parametrize("name", ["A1", "R1C1", "3D"])
def test_a_sheet_whose_name_looks_like_a_cell_is_quoted_where_the_workbook_refers_to_it(desk, name):
    with zipfile.ZipFile(written(desk, shop_plan(machines=[Machine(name)]), ".xlsx")) as book:
        assert f">'{name}'!$1:$1<" in book.read("xl/workbook.xml").decode()


def test_the_workbook(desk):
    machines = [Machine(name) for name in ("Plan", "a/b:" + "x" * 40, "a?b:" + "x" * 40, "'History'")]
    result = shop_plan(name=["=1+1", "007", "<r>&</r>", "\x07"], machines=machines, extra={"Note": "y" * 40_000})
    book = openpyxl.load_workbook(written(desk, result, ".xlsx"))
    long = "a_b_" + "x" * 27
    assert book.sheetnames == ["Plan", "Summary", "Plan (2)", long, long[:27] + " (2)", "History (2)"]
    plan = book["Plan"]
    assert plan.freeze_panes == "B2"
    assert [(cell.value.strip(), cell.data_type) for cell in plan["A"][1:4]] == [
        (name, "s") for name in ("=1+1", "007", "<r>&</r>")
    ]
    assert (plan["D1"].value, plan["D4"].value) == ("Start at", datetime(2027, 3, 30, 8))
    assert len(plan.cell(2, plan.max_column).value) == 32_767
    summary = dict(book["Summary"].values)
    assert (summary["Cost"], summary["Plan start"]) == (pytest.approx(result.cost), datetime(2027, 3, 26, 8))
    assert [cell.value for cell in book["Plan (2)"]["B"]] == ["Position", 1, 2, 3, 4]


def test_the_calendar(desk):
    names = ["Ґ" * 100, "a,b;c\\d\ne", "x\r\nEND:VEVENT", "D"]
    content = written(desk, shop_plan(name=names, extra={"Customer": "North"}), ".ics").read_bytes()
    assert max(map(len, content.split(b"\r\n"))) <= 75
    events = icalendar.Calendar.from_ical(content).walk("VEVENT")
    assert [str(event["SUMMARY"]) for event in events] == [name.replace("\r", "") for name in names]
    assert (events[0].start, events[2].start) == (
        datetime(2027, 3, 26, 7, tzinfo=UTC),
        datetime(2027, 3, 30, 6, tzinfo=UTC),
    )
    assert "DTEND" not in events[1]
    assert "Late by 1.125 h" in events[2]["DESCRIPTION"]
    assert "Customer: North" in events[2]["DESCRIPTION"]
    assert len({str(event["UID"]) for event in events}) == 4

    floating = written(desk, shop_plan(clock=Clock(datetime(2027, 3, 1, 8), "h")), ".ics").read_bytes()
    assert icalendar.Calendar.from_ical(floating).walk("VEVENT")[0].end == datetime(2027, 3, 1, 16)
    with pytest.raises(dueline.InputError, match="needs clock times"):
        written(desk, shop_plan(clock=None), ".ics")


@pytest.mark.parametrize("due_from", [None, 1])
@pytest.mark.parametrize(
    "edit",
    [
        {"start_at": "2027-03-30 13:00"},
        {"start_at": "2027-03-30 13:00", "end_at": "2027-03-30 13:20"},
        {"start": "13"},
        {"start": "13", "end": "13.333333333"},
        {"start": "13", "end": "", "end_at": ""},
    ],
)
def test_a_start_may_be_edited_as_a_date_or_as_a_number(desk, edit, due_from):
    result = shop_plan(due_from=due_from)
    path = edit_csv(written(desk, result, ".csv"), lambda rows: rows[3].update(edit, machine="m2"))
    schedule = dueline.read_plan(path, result.problem)
    assert (schedule.start[3], schedule.machine[3], schedule.position[3]) == (13, 1, 1)
    assert dueline.check(result.problem, schedule).violations == []


@pytest.mark.parametrize("edit", [{"end": "10"}, {"end_at": "2027-03-30 10:00"}])
def test_an_edited_end_is_checked(desk, edit):
    result = shop_plan()
    path = edit_csv(written(desk, result, ".csv"), lambda rows: rows[2].update(edit))
    violations = dueline.check(result.problem, dueline.read_plan(path, result.problem)).violations
    assert [(each.rule, each.job) for each in violations] == [("duration", "C")]


def test_in_json_the_numbers_count(desk):
    result = shop_plan()
    document = result.to_dict()
    document["jobs"][3] |= {"start": 20, "end": 21}
    schedule = dueline.read_plan(desk.put(json.dumps(document), "plan.json"), result.problem)
    assert (schedule.start[3], schedule.end[3]) == (20, 21)
    assert "the numbers count" in desk.notices


@pytest.mark.parametrize("form", ["%m/%d/%Y %I:%M %p", "%d.%m.%Y %H:%M"])
def test_a_csv_that_excel_has_saved_again(desk, form):
    result = shop_plan(name=["007", "1E3", "x", "y"], clock=Clock(datetime(2027, 3, 4, 8), "h"))

    def as_excel_does(rows):
        rows[0]["name"], rows[1]["name"] = "7", "1.00E+03"
        for row in rows:
            row |= {key: f"{datetime.fromisoformat(row[key]):{form}}" for key in row if key.endswith("_at")}
            row |= {key: f"{float(row[key]):.10g}" for key in ("start", "end", "duration", "tardiness")}
        rows.reverse()

    path = edit_csv(written(desk, result, ".csv"), as_excel_does)
    assert_same_plan(dueline.read_plan(path, result.problem), result.schedule)


def test_a_plan_typed_by_hand(desk):
    problem = shop_plan().problem
    text = "Job;Machine;Start\nA;M1;26.03.2027 08:00\nB;M2;26.03.2027 09:30\nZ;M1;26.03.2027 08:00\n"
    schedule = dueline.read_plan(desk.put(text, "plan.csv"), problem)
    assert (schedule.start[:2].tolist(), schedule.machine.tolist()) == ([0, 1.5], [0, 1, -1, -1])
    assert 'Job "C" is missing' in desk.notices
    assert 'Job "Z" in row 4 is not among the jobs' in desk.notices


@pytest.mark.parametrize("suffix", FORMATS)
def test_times_are_moved_onto_the_clock_of_the_problem(desk, suffix):
    result = shop_plan()
    later = result.problem.replace(clock=Clock(datetime(2027, 3, 30, 7), "min"), unit=None)
    schedule = dueline.read_plan(written(desk, result, suffix), later)
    assert (schedule.start[2], schedule.due) == (60, 120)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("job,duration\nA,1\n", "is not a plan"),
        ("job,machine,start\nA,M1,soon\nB,M1,\n", "2 values cannot be used"),
        ("job,start\nA,1\n", "which machine"),
        ('{"jobs": [{"duration": 1}]}', "is not a plan"),
        ('{"version": 3, "jobs": []}', "Upgrade"),
        ('{"status": "infeasible", "jobs": []}', "holds no plan"),
    ],
)
def test_what_is_not_a_plan(desk, text, words):
    with pytest.raises(dueline.InputError, match=words):
        dueline.read_plan(desk.put(text, "plan.txt"), shop_plan().problem)


@pytest.mark.parametrize("name", ["jobs.csv", "soft.csv", "hard.csv"])
def test_an_input_is_never_overwritten(desk, name):
    result = dueline.solve(desk.read("job,duration\nA,1\n"))
    (desk.folder / "hard.csv").hardlink_to(desk.folder / "jobs.csv")
    with suppress(OSError):
        (desk.folder / "soft.csv").symlink_to("jobs.csv")
    if os.name == "nt" and not (desk.folder / name).exists():
        pytest.skip("Wine makes no symbolic links, and Windows only with a privilege")
    with pytest.raises(dueline.InputError, match="is an input file"):
        dueline.write(result, desk.folder / name)
    assert (desk.folder / "jobs.csv").read_text() == "job,duration\nA,1\n"


def test_a_failed_write_leaves_the_old_file_whole(desk, monkeypatch):
    path = desk.put("old", "plan.csv")
    path.chmod(0o600)
    mode = path.stat().st_mode  # Windows keeps only whether the file can be written

    def full_disk(_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full_disk)
        with pytest.raises(dueline.InputError, match="No space left"):
            dueline.write(shop_plan(), path)
    assert [(each.name, each.read_text()) for each in desk.folder.iterdir()] == [("plan.csv", "old")]
    dueline.write(shop_plan(), path)
    assert path.stat().st_mode == mode


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("decimal", ".,")
def test_names_that_differ_by_a_space_or_an_apostrophe_stay_apart(desk, suffix, decimal):
    names = ["=1", " =1", "'=1", "=1 ", "a;=1", "a;'=1", "a,=1", "a,'=1", "\t=1", "' x", " x", "x", "-5", "'-5"]
    result = in_a_row(Problem(durations=range(1, len(names) + 1), name=names, due=9))
    assert_same_plan(dueline.read_plan(written(desk, result, suffix, decimal=decimal), result.problem), result.schedule)
    assert not desk.notices


@pytest.mark.parametrize("decimal", ".,")
@pytest.mark.parametrize("separator", ",;\t")
def test_no_cell_is_a_formula_by_any_separator(desk, decimal, separator):
    extra = {"Note": [" =1+1", "a;=1+1", "a,@b\n+1", 'a\t=1;"=2']}
    text = written(desk, shop_plan(extra=extra), ".csv", decimal=decimal).read_text("utf-8-sig")
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
    assert not [cell for cell in cells if cell.lstrip().startswith(("=", "+", "@"))]


def test_a_users_column_with_a_unit_stands_beside_the_plans(desk):
    result = shop_plan(extra={"Start (h)": "100", "END (H)": "102"})
    row = dict(zip(*list(openpyxl.load_workbook(written(desk, result, ".xlsx"))["Plan"].values)[:2], strict=True))
    assert [row[title] for title in ("Start (h)", "End (h)", "input Start (h)", "input END (H)")] == [
        0,
        8,
        "100",
        "102",
    ]


def test_an_event_lasts_through_planning_again_and_belongs_to_one_list(desk):
    def calendar(**changes):
        return icalendar.Calendar.from_ical(written(desk, shop_plan(**changes), ".ics").read_bytes())

    def uids(**changes):
        return {str(event["UID"]) for event in calendar(**changes).walk("VEVENT")}

    later = Clock(datetime(2027, 4, 1, 9), "h")
    assert uids(name=list("BD"), durations=[1, 2], clock=later) < uids()
    assert uids(name=None) == uids(name=None, clock=later)
    assert uids(name=None).isdisjoint(uids(name=None, durations=[7, 1, 1, 1]))
    assert 0 < calendar().walk("VEVENT")[0]["SEQUENCE"] <= calendar().walk("VEVENT")[0]["SEQUENCE"] < 2**31
    assert [part.name for part in calendar(name=[], durations=[]).subcomponents] == ["VTIMEZONE"]
