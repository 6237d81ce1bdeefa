"""Durations, dates, the plan's unit and its clock."""

from datetime import UTC, date, datetime, timedelta

import pytest

START = "2027-03-01 08:00"


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        *((cell, 90) for cell in ("90", "1:30", "01:30:00", "1h30", "1H 30M", "1,5 h", "1.5h", "PT1H30M")),
        *((cell, 90) for cell in ("1 hour and 30 minutes", "1 год 30 хв", "1 ч. 30 мин.", "1:30 h", "5400s")),
        *((cell, 1560) for cell in ("1d 2h", "26 hours", "26:00", "1 day, 2:00:00", "1 days 02:00:00", "1560m")),
        ("2:30 min", 2.5),
        ("1 1/2 hours", 90),
        ("1½h", 90),
        ("¾ h", 45),
        ("0", 0),
    ],
)
def test_durations(desk, cell, minutes):
    problem = desk.read(f"job;duration\nA;{cell}\nB;1h\n")
    assert (problem.durations.tolist(), problem.unit) == ([minutes, 60], "min")


@pytest.mark.parametrize(
    "cell",
    ["2 dyas", "1:75", "30m 1h", "1h 1h", "1d 5", "1-2", "1/2", "11/2 h", "h", "2 weeks", "-1:30", "P"],
)
def test_not_durations(desk, cell):
    assert f'row 2, column "duration": "{cell}" is' in desk.refusal(f"job,duration\nA,{cell}\n")


def test_the_unit_is_the_option_then_the_header_then_minutes(desk):
    text = "job,Duration (h)\nA,2\nB,30m\n"
    assert (desk.read(text).unit, desk.read(text).durations.tolist()) == ("h", [2, 0.5])
    assert desk.read(text, unit="minutes").durations.tolist() == [120, 30]
    assert desk.read("job,duration\nA,2\nB,30m\n", unit="h").durations.tolist() == [2, 0.5]
    assert desk.read("job,duration\nA,2\n").unit is None
    assert desk.read("job,Duration (h),Due (days)\nA,2,3\n").due.tolist() == [72]
    assert desk.read("job,Duration (mm:ss)\nA,2:30\n").durations.tolist() == [2.5]


@pytest.mark.parametrize("options", [{"due": "18:00"}, {"start": START}, {"due": "8h"}, {"hours": "8-16"}])
def test_bare_durations_beside_real_times_need_a_unit(desk, options):
    assert "--unit" in desk.refusal("7\n3\n", **options)


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-03-13 18:30", "2027-03-13T18:30:00", "2027/3/13 18:30", "13.03.2027 18:30", "13/3/27 18:30"),
        *("3/13/2027 6:30 PM", "03-13-2027 6:30pm", "13 Mar 2027 18:30", "Sat, 13 March 2027, 18:30"),
        *("March 13th, 2027 at 6:30 p.m.", "13-Mar-27 18:30", "13 березня 2027 р. 18:30", "13.03.2027 18.30"),
        *("2027-03-13 18:30:00.000", "3/13/2027 6:30\u202fPM", "13 марта 2027 г., 18:30"),
    ],
)
def test_dates(desk, cell):
    assert desk.read(f"duration (h);due\n1,5;{cell}\n", start=START).due.tolist() == [12 * 24 + 10.5]


def test_noon_and_midnight(desk):
    text = "hours,due\n1,2027-03-02 12:00 AM\n1,2027-03-02 12 PM\n1,2027-03-02 24:00\n"
    assert desk.read(text, start=START).due.tolist() == [16, 28, 40]


def test_a_day_ends_a_due_date_and_begins_a_release(desk):
    problem = desk.read("hours,due,release,due from,latest end\n1" + ",2027-03-02" * 4, start=START)
    assert [problem.due[0], problem.release[0], problem.due_from[0], problem.latest_end[0]] == [
        40,
        16,
        16,
        40,
    ]


def test_a_date_column_and_a_time_column_make_one_due_date(desk):
    text = "hours,Due time,Due date\n1,10:00,2027-03-02\n1,,2027-03-02\n"
    assert desk.read(text, start=START).due.tolist() == [26, 40]


def test_the_date_order_is_decided_for_the_whole_file(desk):
    def first_due(text, **options):
        return desk.read(text, start="2027-03-01", unit="d", **options).due[0]

    assert first_due("pt,due\n1,03/04/2027\n1,13/04/2027\n") == 34
    assert first_due("pt,due,release\n1,03/04/2027,02/14/2027\n") == 4
    assert first_due("pt,due,Ordered\n1,03/04/2027,14/02/2027\n") == 34
    assert first_due("pt,due\n1,03/03/2027\n") == 3
    assert first_due("pt,due\n1,03/04/2027\n", date_order="mdy") == 4
    assert first_due("pt,due\n1,\n1,13/04/2027\n", due="03/04/2027") == 34
    assert '"03.04.2027" could have' in desk.refusal("hours,due\n1,03.04.2027\n")
    assert "--date-order" in desk.refusal("hours\n1\n", due="03/04/2027")


def test_dates_that_fit_no_order_are_named(desk):
    refusal = desk.refusal("hours,due\n1,13/04/2027\n1,14/04/2027\n1,04/15/2027\n")
    assert 'row 2, column "due": "13/04/2027" fits only day first' in refusal
    assert 'row 3, column "due": "14/04/2027"' in refusal
    assert 'row 4, column "due": "04/15/2027" fits only month first' in refusal
    assert "when read month first" in desk.refusal("hours,due\n1,13/04/2027\n", date_order="mdy")


@pytest.mark.parametrize("cell", ["2027-02-30", "31/31/2027", "2027-03-01 25:00", "ASAP", "9999-12-31", "46450"])
def test_not_dates(desk, cell):
    assert f'row 2, column "due": "{cell}"' in desk.refusal(f"hours,due\n1,{cell}\n", start=START)


@pytest.mark.parametrize(("due", "hours"), [("18:00", 10), ("6 pm", 10), ("07:00", 23), ("8:00", 24), ("30", 30)])
def test_a_time_of_day_is_the_next_one(desk, due, hours):
    assert desk.read("hours\n1\n", start=START, due=due).common_due == hours


def test_a_release_by_time_of_day_comes_before_its_due_time(desk):
    problem = desk.read("hours,release,due\n1,07:00,12:00\n1,01:00,05:00\n", start=START)
    assert problem.release.tolist() == [0, 17]


def test_the_start_is_now_by_default(desk):
    before = datetime.now(UTC)
    problem = desk.read("hours\n1\n", due="tomorrow", timezone="Asia/Tokyo")
    assert before <= problem.clock.start <= datetime.now(UTC) + timedelta(minutes=1)
    assert 23.9 < problem.common_due <= 48
    assert "starts now" in desk.notices


def test_python_values_as_options(desk):
    assert desk.read("hours\n1\n", start=date(2027, 3, 1), due=datetime(2027, 3, 2)).common_due == 24
    assert desk.read("hours\n1\n", start=date(2027, 3, 1), due=date(2027, 3, 2)).common_due == 48
    assert desk.read("hours\n1\n", due=timedelta(minutes=90), late_cost=1.125).late_cost[0] == 1.125


def test_time_zones(desk):
    options = {"start": "2027-10-30 12:00", "due": "2027-10-31 12:00"}
    assert desk.read("hours\n1\n", **options).common_due == 24
    assert desk.read("hours\n1\n", **options, timezone="europe/kyiv").common_due == 25
    assert "Europe/Berlin" in desk.refusal("hours\n1\n", timezone="Berlin")
    text = "hours,due\n1,2027-03-01T10:00Z\n"
    assert desk.read(text, start=START, timezone="Europe/Kyiv").common_due == 4
    assert desk.read(text, start=START + "+01:00").common_due == 3
    assert desk.read(text, start=START).common_due == 2


def test_working_hours_and_days_off(desk):
    options = {"start": START, "due": "2027-03-09", "hours": "Mon-Fri 08:00-12:00,13:00-17:00"}
    assert desk.read("hours\n1\n", **options).common_due == 7 * 8
    assert desk.read("hours\n1\n", **options, days_off="2027-03-02..2027-03-04, 2027-03-08").common_due == 3 * 8
    assert desk.read("hours\n1\n", start=START, due="2027-03-03", days_off=[date(2027, 3, 2)]).common_due == 40
    assert "count working time" in desk.notices
    assert '"7" is not a date' in desk.refusal("hours\n1\n", days_off="7")


@pytest.mark.parametrize(
    ("text", "options"),
    [("duration\n1d 2h\n", {}), ("Duration (days)\n1\n", {"unit": "h"}), ("duration\n1\n", {"unit": "d"})],
)
def test_days_are_refused_with_working_hours(desk, text, options):
    assert "one shift or 24 hours" in desk.refusal(text, hours="Mon-Fri 08:00-16:00", **options)
