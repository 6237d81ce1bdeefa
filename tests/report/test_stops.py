"""A work list has all the stops of its machine, in turn with its setups."""

import io

import openpyxl
from report import workshops

from dueline import Machine, Problem
from dueline.app.writing import encode
from dueline.report.plan import ReportPlan
from dueline.report.tables import build_page_columns
from dueline.report.work_lists import build_work_lists


def stopped():
    """From Thursday 06:00: a setup until 07:00, and then a job that a stop breaks. Two more stops come after it."""
    machine = Machine("Booth", family="white", closed=[(2, 3), (26, 28), (900, 910)])
    setups = {("white", "black"): 1}
    problem = Problem(
        durations=[2],
        name=["A"],
        due=[4],
        family=["black"],
        setups=setups,
        machines=[machine],
        clock=workshops.THURSDAY,
    )
    return workshops.result_of(problem, [0], [1], [4])


def test_the_report_lists_them_as_they_begin_and_up_to_a_week_after_the_plan():
    plan = ReportPlan(stopped())
    (sheet,) = build_work_lists(plan, build_page_columns(plan))
    assert [line.text for line in sheet.entries[0].before] == ["Setup white to black", "Down"]
    assert [(line.start, line.end) for line in sheet.later_stops] == [("Fri 08:00", "Fri 10:00")]
    assert encode(stopped(), ".html").count(b'<tr class="stop">') == 2


def test_the_workbook_lists_them_too():
    header, *rows = openpyxl.load_workbook(io.BytesIO(encode(stopped(), ".xlsx")))["Booth"].values
    assert [(row[0], f"{row[header.index('Start at')]:%d %H}") for row in rows] == [
        ("Machine down", "04 08"),
        ("A", "04 07"),
        ("Machine down", "05 08"),
    ]
