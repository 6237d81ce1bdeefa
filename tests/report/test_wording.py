import io
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from report import workshops
from report.looking import flowing

import dueline
from dueline import Clock
from dueline.app.writing import encode
from dueline.report.wording import TimeFormat, escape_text, format_figure, format_percent, round_down, round_up

START = datetime(2027, 3, 27, 22)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (406.59999999999997, "406.6"),
        (1e6, "1,000,000"),
        (-0.0, "0"),
        (0.00012345, "0.0001234"),
        (1e18, "1e+18"),
        (1248813880.2, "1,248,813,880"),
    ],
)
def test_figures(value, text):
    assert format_figure(value) == text


@given(st.floats(1e-14, 1e18))
def test_rounding_keeps_bounds_and_promises_true(value):
    lower, upper = (float(format_figure(value, way).replace(",", "")) for way in (round_down, round_up))
    assert value * 0.999 <= lower <= value * (1 + 1e-8)
    assert value * (1 - 1e-8) <= upper <= value * 1.001


@pytest.mark.parametrize(("share", "text"), [(0.05, "5%"), (0.01234, "1.3%"), (2e-8, "0.000002%"), (1, "100%")])
def test_a_gap_is_never_understated(share, text):
    assert format_percent(share) == text


def test_only_steering_characters_are_spelled_out():
    assert escape_text("a\x1b[2J\n\u202eb\u00a0ї\u200d") == "a\\x1b[2J\\n\\u202eb\u00a0ї\u200d"


@pytest.mark.parametrize(
    ("days", "text"), [(1, "23:30"), (7, "Sat 23:30"), (8, "27 Mar 23:30"), (400, "27 Mar 2027 23:30")]
)
def test_cells_have_as_much_of_the_date_as_they_need(days, text):
    assert TimeFormat("h", Clock(START, "h"), days).format_cells([1.5]) == [text]


def test_times_follow_a_clock_change():
    assert TimeFormat("h", Clock(START, "h", "Europe/Kyiv")).format_moment(8) == "07:00 on Sun 28 Mar 2027"


def test_working_time_is_never_given_in_days():
    assert TimeFormat("h", Clock(START, "h")).format_span(26.5) == "1 d 2 h 30 min"
    assert TimeFormat("h", Clock(START, "h", hours="08:00-16:00")).format_span(26.5) == "26 h 30 min"
    assert TimeFormat("min", Clock(START, "min")).format_span(0.25) == "15 s"
    assert TimeFormat("min", None).format_span(90) == "90 min"


def test_midnight_ends_one_day_and_starts_the_next():
    times = TimeFormat("h", Clock(START, "h"), 2)
    assert times.format_cells([2], ending=True) + times.format_cells([2]) == ["Sat 24:00", "Sun 00:00"]
    assert times.format_moment(2, ending=True) == "24:00 on Sat 27 Mar 2027"


@pytest.mark.parametrize(
    ("hours", "length", "days", "text"),
    [
        ("Mon-Fri 08:00-16:00", 8.5, 4, "4 days (8 h 30 min of working time)"),
        ("Mon-Fri 08:00-16:00", 2, 0, "2 h"),
        (None, 17, 1, "17 h (the next day)"),
        (None, 92, 4, "3 d 20 h"),
    ],
)
def test_lateness_gives_days_only_where_its_length_hides_them(hours, length, days, text):
    assert TimeFormat("h", Clock(START, "h", hours=hours)).format_lateness(length, days) == text


def test_reopened_jobs_and_new_due_dates_are_told_wherever_changes_are():
    result = replace(workshops.gates(), changes=dueline.Changes(reopened=("G-1/10",), redated=("G-2/20",)))
    book = openpyxl.load_workbook(io.BytesIO(encode(result, ".xlsx")))
    texts = [flowing(result), result._repr_html_(), dict(book["Summary"].values)["Changes"]]
    texts += [
        encode(result, suffix).decode().replace("\r\n ", "").replace("\\", "") for suffix in (".html", ".csv", ".ics")
    ]
    assert all("1 reopened, 1 with a new due date" in text for text in texts)
    assert [row[:2] for row in book["Changes"].values][1:] == [
        ("G-1/10", "reopened"),
        ("G-2/20", "with a new due date"),
    ]
    assert list(dueline.to_frame(result)["change"]) == ["reopened", "", "", "with a new due date"]
