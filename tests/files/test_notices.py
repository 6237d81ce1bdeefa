"""Notes, warnings and errors about cells, tables and plans carry their code, place and remedies as values."""

import ast
import re
from pathlib import Path

import pytest

import dueline
from dueline.model.errors import collect_notices
from dueline.model.notices import Remedy

DATED = "Job,Duration (h),Due\nA,1,2027-03-02\n"
CASES = {
    "ambiguous-date-order": (
        "Job,Duration (h),Due\nA,1,03/04/2027\n",
        {},
        (2, "Due"),
        [Remedy("date_order", "dmy"), Remedy("date_order", "mdy")],
    ),
    "ambiguous-decimal-mark": (
        "Job;Duration\nA;1,250\n",
        {},
        (2, "Duration"),
        [Remedy("decimal", "."), Remedy("decimal", ",")],
    ),
    "bad-cells": ("Job;Duration\nA;1,5\nB;2,5\nC;2.5\nD;x\n", {}, (4, "Duration"), [Remedy("decimal")]),
    "bad-option": (DATED, {"days_off": "2027-03-05 12:00"}, None, [Remedy("days_off"), Remedy("downtime")]),
    "days-under-hours": (
        "Job,Duration (d)\nA,1\n",
        {"hours": "08:00-16:00"},
        (None, "Duration (d)"),
        [Remedy("hours")],
    ),
    "no-such-column": (
        "A,1\nB,2\n",
        {"columns": {"duration": "Time"}},
        (None, None),
        [Remedy("columns"), Remedy.for_column("duration", "#2")],
    ),
    "no-unit": ("Job,Duration,Due\nA,1,2027-03-02\n", {}, (None, "Duration"), [Remedy("unit")]),
    "tied-columns": ("Job,Duration,Due,Due\nA,1,2,3\n", {}, (None, None), [Remedy.for_column("due")]),
}


def notices_of(call):
    given = []
    with collect_notices(given):
        try:
            call()
        except dueline.InputError as error:
            given.append(error)
    return {each.notice.code: each.notice for each in given}


@pytest.mark.parametrize("code", CASES)
def test_a_notice_has_its_place_and_names_options_only_as_remedies(desk, code):
    content, options, place, remedies = CASES[code]
    notice = notices_of(lambda: desk.read(content, **options))[code]
    assert notice.place == (place and (str(desk.folder / "jobs.csv"), None, *place))
    assert list(notice.remedies) == remedies
    assert not any(re.search("--[a-z]|=HEADER", part) for part in notice.parts if isinstance(part, str))


def test_a_bad_value_of_an_option_leads_to_the_option(desk):
    notice = notices_of(lambda: desk.read(DATED, late_cost="dear"))["bad-cells"]
    assert (notice.place, notice.remedies, notice.facts["values"]) == (None, (Remedy("late_cost"),), ["dear"])


def test_a_row_of_a_plan_that_fits_no_machine_names_its_job_and_its_row(desk):
    path, problem = desk.put("name,machine,start\nA,Saw,0\n"), dueline.Problem(durations=[1], name=["A"])
    notice = notices_of(lambda: dueline.read_plan(path, problem))["unknown-machine-in-plan"]
    assert (notice.place.row, notice.remedies) == (2, (Remedy("machines"),))
    assert notice.facts == {"rule": "machine", "job": "A", "machine": "Saw"}


def test_a_stray_full_stop_does_not_make_a_machine_unnoticed(desk):
    notice = notices_of(lambda: desk.read("Job,Machine,Duration\nA,Saw,1\nB,saw.,2\n"))["similar-machines"]
    assert (notice.level, notice.facts["machines"]) == ("warning", ["saw.", "Saw"])


def test_every_notice_of_files_states_its_code():
    makers = {"InputError", "DuelineWarning", "PlanWarning", "notify", "warn", "tell"}
    for path in (Path(dueline.__file__).parent / "files").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in makers:
                assert "code" in [each.arg for each in node.keywords], f"{path.name}, line {node.lineno}"
