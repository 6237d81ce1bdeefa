"""The columns Actual start and Actual end, and orders that are deleted from a list that keeps its finished rows."""

import warnings

import pytest

import dueline
from dueline.files.cells.lexicon import get_words, load_languages

HOURS = "Mon-Fri 08:00-16:00"
STEPS = "Order,Step,Machine,Duration (h),Wait (h),Due"
COAT, PACK = "Lid,1,Booth,2,3,", "Lid,2,Bench,1,,2027-05-06 08:00"
TIMED = f"{STEPS},Actual start,Actual end"


@pytest.fixture
def replan(files):
    """The plan has Lid/1 on Thursday from 08:00 to 10:00, and Lid/2 from 13:00."""
    files(jobs=f"{STEPS} | {COAT} | {PACK}")
    first = dueline.solve(dueline.read("jobs.csv", start="2027-05-06 08:00", hours=HOURS), threads=1)

    def replan(rows, start="2027-05-06 12:00", plan=first, **options):
        files(today=rows)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = dueline.replan("today.csv", plan, start=start, threads=1, **options)
        replan.warned = [each.message.notice.code for each in caught if each.category is dueline.PlanWarning]
        return result

    return replan


@pytest.mark.parametrize(
    ("end", "start"),
    [("2027-05-06 11:30", 2.5), ("11:30", 2.5), ("2027-05-06 09:00", 0), ("2027-05-06", 3), ("2027-05-05", 0)],
)
def test_a_wait_counts_from_the_actual_end(replan, end, start):
    result = replan(f"{TIMED} | {COAT},,{end} | {PACK},,")
    assert (result.changes.done, result.schedule.start.tolist(), replan.warned) == (("Lid/1",), [start], [])


def test_a_wait_passes_after_hours_too(replan):
    result = replan(f"{TIMED} | Lid,1,Booth,2,15,,,2027-05-06 19:00 | {PACK},,", "2027-05-07 08:00")
    assert result.schedule.start.tolist() == [2]


def test_an_actual_end_that_comes_later_replaces_the_assumed_one(replan):
    noon = replan(f"{STEPS},Status | {COAT},Done | {PACK},")
    for end, start in (("11:30", 2), ("09:00", 0)):
        assert replan(f"{TIMED} | {COAT},,{end} | {PACK},,", "2027-05-06 12:30", noon).schedule.start[0] == start


@pytest.mark.parametrize(
    ("more", "cells", "start", "left"),
    [
        ("", "2027-05-06 11:30,", "2027-05-06 12:00", 1.5),
        ("", "2027-05-06 11:30,00.00.0000", "2027-05-06 12:00", 1.5),
        ("", "2027-05-06 15:30,", "2027-05-07 08:15", 1.25),
        ("", "2027-05-05 15:00,", "2027-05-06 08:30", 0.5),
        (",Remaining (h)", "2027-05-06 11:30,,0.25", "2027-05-06 12:00", 0.25),
        (",Status", "2027-05-06 11:30,,Open", "2027-05-06 12:00", 1.5),
    ],
)
def test_a_job_runs_from_its_actual_start(replan, more, cells, start, left):
    result = replan(f"{TIMED}{more} | {COAT},{cells} | {PACK},,{',' * bool(more)}", start)
    assert (result.changes.running, result.schedule.end[0], replan.warned) == (("Lid/1",), left, [])
    dueline.write(result, "rest.csv")
    assert dueline.check_plan("today.csv", "rest.csv").violations == []


@pytest.mark.parametrize(
    ("cells", "code"),
    [
        ("2027-05-06 08:00,2027-05-06 14:00", "actual-time-ahead"),
        ("2027-05-06 14:00,", "actual-time-ahead"),
        ("2027-05-06 11:00,2027-05-06 10:00", "actual-end-before-start"),
        ("2027-05-06 08:00,", "running-overdue"),
        (",7", "actual-time-unused"),
    ],
)
def test_a_time_that_cannot_be_true_gets_one_warning(replan, cells, code):
    replan(f"{TIMED} | {COAT},{cells} | {PACK},,")
    assert replan.warned == [code]


def test_actual_times_with_no_clock(files, replan):
    files(bare="Job,Duration,Due | A,2,2 | B,4,6")
    first = dueline.solve(dueline.read("bare.csv"), threads=1)
    result = replan("Job,Duration,Due,Actual start,Actual end | A,2,2,0,3 | B,4,6,3.5,", 5, first)
    assert (result.changes.done, result.schedule.end.tolist()) == (("A",), [7.5])


@pytest.mark.parametrize(("ends", "family"), [((2, 1), "red"), ((1, 2), "blue")])
def test_the_family_is_that_of_what_ended_last(files, replan, ends, family):
    rows = "Job,Duration,Family,Due,Actual end | A,1,red,1,{} | B,1,blue,3,{} | C,1,red,20,"
    files(colours=rows.format("", ""), washes="From,To,Time | red,blue,1 | blue,red,1")
    first = dueline.solve(dueline.read("colours.csv", setups="washes.csv"), threads=1)
    assert replan(rows.format(*ends), 4, first, setups="washes.csv").problem.machines[0].family == family


@pytest.mark.parametrize("language", [name for name in load_languages() if name != "order-systems"])
def test_each_language_has_the_headers(replan, language):
    start, end = (get_words(f"jobs.actual_{side}", language)[0] for side in ("start", "end"))
    result = replan(f"{STEPS},{start},{end} | {COAT},08:00,08:30 | {PACK},11:45,")
    assert (result.changes.done, result.schedule.end.tolist()) == (("Lid/1",), [0.75])


@pytest.mark.parametrize(("status", "kind"), [("", dueline.PlanWarning), (",Status", dueline.DuelineWarning)])
def test_solve_says_that_replan_reads_them(files, status, kind):
    files(jobs=f"Job,Duration (h),Actual start,Actual end{status} | A,2,2027-05-04,2027-05-05{status and ',Open'}")
    with pytest.warns(kind, match="dueline replan"):
        problem = dueline.read("jobs.csv")
    assert (problem.name, problem.due, problem.clock, problem.release.tolist()) == (("A",), None, None, [0])


@pytest.mark.parametrize(
    ("status", "start", "done", "removed"),
    [
        ("Done", "2027-05-06 12:00", (), ("Lid/1", "Lid/2")),
        ("Done", "2027-05-06 15:00", ("Lid/1", "Lid/2"), ()),
        ("Open", "2027-05-06 12:00", ("Lid/1",), ("Lid/2",)),
    ],
)
def test_an_order_deleted_before_its_end_is_removed_where_finished_rows_stay(replan, status, start, done, removed):
    rows = f"{STEPS},Status | Old,1,Booth,1,,2027-05-07,{status} | New,1,Bench,1,,2027-05-07,"
    changes = replan(rows, start).changes
    assert (changes.done, changes.removed) == (done, removed)
