"""Machines' own hours, calendars and downtime."""

import io
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dueline
from dueline.model.calendars import build_calendars

JOBS = "Job,Hours,Due\nA,1,50\n"
MONDAY = "2027-03-01 00:00"


def shifts(problem, machine=0, until=48):
    """The open stretches up to a time."""
    closed = np.clip(build_calendars(problem, until + 200)[machine].closed, 0, until).ravel().tolist()
    edges = [0, *closed, until]
    return [(first, last) for first, last in zip(edges[::2], edges[1::2], strict=True) if first < last]


def read(desk, option, text, **options):
    options = {"machines": "Saw,Mill", "start": MONDAY} | options | {option: desk.put(text, "side.csv")}
    return desk.read(JOBS, **options)


@pytest.mark.parametrize(
    "text",
    [
        'Machine,Hours\nSaw,"Mon-Tue 06:00-10:00,11:00-14:00"\n',
        "Machine;Working hours;Break\nSaw;Montag-Dienstag 6-14;10:00-11:00\n",
        "Machine,Days,Shift start,Shift end,Break start,Break end\nSaw,Mon-Tue,6,14,10:00,11:00\n",
        "Machine,Weekday,From,To\nSaw,Mon,0600,1000\nSaw,Monday,11:00,2 pm\nSaw,Tue,6.00,10\nSaw,Tue,11,14\n",
        'Machine,Mon,Tue,Wed,Thu,Fri\nSaw,"6:00-10:00,11:00-14:00","6:00-10:00,11:00-14:00",,off,-\n',
        "Machine,Date,Start,End,Break start,Break (min),Working day\nSaw,2027-03-01,6:00,14:00,10:00,60,yes\n"
        "Saw,2027-03-02,6:00,14:00,10:00,60,yes\nSaw,2027-03-03,6:00,14:00,10:00,60,no\n",
        "machine_id,available_from,available_until\n"
        + "".join(
            f"Saw,2027-03-0{day}T{a},2027-03-0{day}T{b}\n"
            for day in (1, 2)
            for a, b in (("06:00", "10:00"), ("11:00", "14:00"))
        ),
    ],
)
@pytest.mark.parametrize("option", ["machines", "calendar"])
def test_forms_of_shifts(desk, option, text):
    problem = read(desk, option, text)
    week = [(6, 10), (11, 14), (30, 34), (35, 38)]
    assert shifts(problem, until=336) == week + [(first + 168, last + 168) for first, last in week]
    assert problem.warnings == ()


def test_a_night_belongs_to_the_day_on_which_it_starts(desk):
    problem = read(
        desk, "calendar", "Machine,Date,Start,End,Break start,Break end\nSaw,2027-03-01,22:00,6:00,2:00,2:30\n"
    )
    assert shifts(problem, until=200) == [(22, 26), (26.5, 30), (190, 194), (194.5, 198)]
    assert shifts(problem, 1) == [(0, 48)]
    assert 'no shifts for "Mill"' in desk.notices


def test_a_break_with_no_time_raises_a_warning(desk):
    problem = read(desk, "calendar", "Shift start,Shift end,Break\n06:00,14:00,60\n")
    assert shifts(problem, 1, 24) == [(6, 9.5), (10.5, 14)]
    assert "middle of its shift" in problem.warnings[0]


def test_hours_within_the_shop_keep_its_clock(desk):
    problem = read(
        desk, "machines", "Machine,Shift start,Shift end\nSaw,08:00,12:00\nMill,,\n", hours="Mon-Fri 06:00-14:00"
    )
    assert (problem.clock.hours, [each.hours for each in problem.machines]) == (
        "Mon-Fri 06:00-14:00",
        ["Mon-Fri 08:00-12:00", None],
    )
    assert shifts(problem, until=16) == [(2, 6), (10, 14)]


@pytest.mark.parametrize(
    ("option", "text"),
    [
        ("machines", "Machine,Hours\nSaw,Mon 12:00-20:00\nMill,\n"),
        ("calendar", "Machine,From,To\nSaw,2027-03-01 12:00,2027-03-01 20:00\n"),
    ],
)
def test_hours_outside_the_shop_make_the_clock_run_round_the_clock(desk, option, text):
    problem = read(desk, option, text, hours="Mon-Fri 06:00-14:00", days_off="2027-03-08")
    assert (problem.clock.hours, len(problem.clock.days_off)) == (None, 1)
    assert (shifts(problem), shifts(problem, 1)) == ([(12, 20)], [(6, 14), (30, 38)])
    assert "count real time" in desk.notices


def test_a_calendar_that_has_run_out(desk):
    problem = read(desk, "calendar", "Date,Start,End\n2027-02-15,6:00,14:00\n")
    assert shifts(problem) == [(6, 14)]
    assert "ends before the plan starts" in problem.warnings[0]


def test_holidays_beside_weekly_hours(desk):
    machines = desk.put("Machine,Hours\nSaw,06:00-14:00\n", "m.csv")
    assert shifts(read(desk, "calendar", "Date,Holiday\n2027-03-01,yes\n2027-03-02,no\n", machines=machines)) == [
        (30, 38)
    ]


def test_a_calendar_names_the_machines_and_needs_no_dates(desk):
    calendar = desk.put("Machine,Weekday,Start,End\nSaw,1,6:00,14:00\nMill,2,6:00,14:00\n", "c.csv")
    problem = desk.read("Hours\n1\n", calendar=calendar, start=MONDAY)
    assert (problem.machine_names, shifts(problem, 1), problem.due[0], problem.early_cost[0]) == (
        ("Saw", "Mill"),
        [(30, 38)],
        0,
        0,
    )


def test_a_clock_change_shortens_a_night(desk):
    text = "Date,Start,End\n2027-03-27,22:00,06:00\n"
    assert shifts(read(desk, "calendar", text, start="2027-03-27", timezone="Europe/Berlin")) == [(22, 29)]
    in_utc = "From,To\n2027-03-01T05:00Z,2027-03-01T07:00Z\n"
    assert shifts(read(desk, "calendar", in_utc, timezone="Europe/Berlin")) == [(6, 8)]


@settings(max_examples=25)
@given(st.lists(st.tuples(st.integers(-30, 400), st.integers(1, 60)), min_size=1, max_size=6))
def test_any_calendar_is_open_as_listed_and_then_repeats_its_last_week(stretches):
    start = datetime(2027, 3, 1)
    rows = [(start + timedelta(hours=first), start + timedelta(hours=first + length)) for first, length in stretches]
    text = "From,To\n" + "".join(f"{first},{last}\n" for first, last in rows)
    problem = dueline.inspect(io.StringIO(JOBS), calendar=io.StringIO(text), start=start).problem
    listed = {hour for first, length in stretches for hour in range(first, first + length)}
    end = max(max(listed) + 1, max(first // 24 * 24 + 24 for first, _ in stretches))
    expected = {hour for hour in range(800) if (hour if hour < end else end - 168 + (hour - end) % 168) in listed}
    assert {hour for first, last in shifts(problem, until=800) for hour in range(round(first), round(last))} == expected


@pytest.mark.parametrize(
    "text",
    [
        "Machine,From,To,Reason\nsaw,2027-03-01 22:00,2027-03-02 02:00,Belt\n",
        "Machine,Start,Duration (min)\nSaw,2027-03-01 22:00,240\n",
        "Machine;Date;From;To\nSaw;01.03.2027;22:00;02:00\n",
        "Machine,Start date,Start time,End date,End time\nSaw,2027-03-01,22:00,2027-03-02,02:00\n",
        "Machine,From,To\nSaw,22,26\n",
        "Machine,From,To,Status\nSaw,22h,26h,Planned\nMill,1,2,Cancelled\nMill,-5,-1,Done\n",
    ],
)
def test_forms_of_downtime(desk, text):
    problem = read(desk, "downtime", text, date_order="dmy")
    assert ([each.closed for each in problem.machines], problem.warnings) == ([((22, 26),), ()], ())


def test_columns_that_their_cells_give_away(desk):
    assert [each.closed for each in read(desk, "downtime", "Stroj,From,To\nMill,1,2\n").machines] == [(), ((1, 2),)]
    text = "Stroj,Date,From,To,Kind\nSaw,2027-03-01,6:00,14:00,shift\nSaw,2027-03-01,8:00,9:00,maintenance\n"
    problem = read(desk, "calendar", text)
    assert (shifts(problem), shifts(problem, 1)) == ([(6, 8), (9, 14)], [(0, 48)])


@pytest.mark.parametrize(
    ("option", "text", "words"),
    [
        ("downtime", "From,To,Recurrence\n1,2,weekly\n", '"Recurrence"'),
        ("downtime", "From,Duration\n2027-03-01 08:00,90\n", "90 was taken for hours"),
        ("downtime", "From,To\n12:00,12:30\n", "planned once"),
        ("calendar", "Weekday,From,To,Valid from\nMon,6,14,2027-04-01\n", '"Valid from"'),
        ("calendar", "Weekday,From,To,Capacity\nMon,6,14,2\n", '"Capacity"'),
        ("calendar", "Weekday,From,To\n0,6,14\n", "0 was taken for Monday"),
        ("calendar", "Weekday,From,To\nMon,6:00,14:00\nTue,0:00,0:00\n", "a day off"),
    ],
)
def test_guesses_raise_a_warning(desk, option, text, words):
    assert words in read(desk, option, text).warnings[0]


def test_stops_for_all_and_for_whole_days(desk):
    problem = read(desk, "downtime", "Machine,From,To\n,2027-03-02,\nMill,2027-03-04,2027-03-05\n")
    assert [each.closed for each in problem.machines] == [((24, 48),), ((24, 48), (72, 120))]


def test_the_length_of_a_stop_is_real_time(desk):
    problem = read(desk, "downtime", "Start,Duration\n2027-03-01 12:00,1d\n", hours="06:00-14:00")
    assert problem.machines[0].closed == ((6, 14),)


def test_stretches_in_the_plans_time_need_no_clock(desk):
    problem = desk.read(JOBS, calendar=desk.put("From,To\n2h,5h\n7h,8h\n", "c.csv"))
    assert (problem.clock, problem.machines[0].closed) == (None, ((0, 2), (5, 7)))
    assert "always open" in problem.warnings[0]


def test_a_stop_needs_no_clock(desk):
    problem = desk.read("Duration,Due\n1,9\n", downtime=desk.put("From,Duration\n2,3\n", "d.csv"))
    assert (problem.clock, problem.machines[0].closed) == (None, ((2, 5),))


@pytest.mark.parametrize(
    ("option", "text", "words"),
    [
        (
            "downtime",
            "From,To\n2027-03-01 23:00,2027-03-01 22:00\n",
            'row 2, column "To": "2027-03-01 22:00" is before',
        ),
        ("downtime", "From,To\n5,2\n", "is before the stop's start"),
        ("downtime", "From,To\n2027-03-01 08:00,\n", "with no end"),
        ("downtime", "Machine,From,To\nSew,1,2\n", '"Sew" is not among the machines'),
        ("downtime", "Machine,Why\nSaw,x\n", "downtime.start=HEADER"),
        (
            "calendar",
            "Machine,Date,Start,End\nSaw,2027-03-01,6:00,14:00\nSaw,2027-03-02,6:00,\n",
            'row 3, column "End"',
        ),
        ("calendar", "From,To\n2027-03-02 08:00,2027-03-01 08:00\n", "is not after"),
        ("calendar", "Weekday,Start,End\nFunday,6:00,14:00\n", '"Funday" is no day'),
        ("calendar", "Machine,Date,Capacity\nSaw,2027-03-01,8\n", "calendar.start=HEADER"),
        ("machines", "Machine,Hours\nSaw,Mon-Fri 9-5\n", 'row 2, column "Hours"'),
    ],
)
def test_bad_rows(desk, option, text, words):
    with pytest.raises(dueline.InputError) as caught:
        read(desk, option, text, hours="06:00-14:00")
    assert words in str(caught.value)


def test_part_of_a_day_is_no_day_off(desk):
    assert "--downtime" in desk.refusal(JOBS, days_off="2027-03-04 12:00..2027-03-04 16:00")


def test_sheets_frames_and_json(desk):
    calendar = [["Machine", "Date", "Shift start", "Shift end"], ["Saw", datetime(2027, 3, 1), "6:00", "14:00"]]
    stops = [["Machine", "From", "To", "Reason"], ["Saw", datetime(2027, 3, 1, 8), datetime(2027, 3, 1, 9), "Oil"]]
    jobs = [["Job", "Hours", "Due"], ["A", 1, 50]]
    frames = {
        "calendar": pd.DataFrame(calendar[1:], columns=calendar[0]),
        "downtime": pd.DataFrame(stops[1:], columns=stops[0]),
    }
    for problem in (
        desk.read(desk.book(Jobs=jobs, Shifts=calendar, Maintenance=stops), start=MONDAY),
        desk.read(desk.book(A=stops, B=calendar, C=jobs), start=MONDAY),
        desk.read(JOBS, start=MONDAY, **frames),
        desk.read('{"unit": "h", "machines": [{"name": "Saw"}], "jobs": [{"duration": 1}]}', start=MONDAY, **frames),
    ):
        assert (problem.machine_names, shifts(problem), problem.warnings) == (("Saw",), [(6, 8), (9, 14)], ())
