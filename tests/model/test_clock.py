import pickle
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dueline import Clock, InputError
from dueline.model.hours import parse_hours

STEP = timedelta(minutes=30)
HOURS_PIECES = ["Mon", "Sun", "daily", "to", "am", "pm", "24", "30", "8-16", "22:00-", *" -,;:08²"]
OFFICE = Clock(datetime(2027, 3, 5, 8), "h", hours="Mon-Fri 08:00-16:00")


def is_open(clock, instant):
    """The naive twin: look at the wall clock, and at the shifts of today and yesterday."""
    wall = instant.astimezone(ZoneInfo(clock.timezone)).replace(tzinfo=None)
    for day in (wall.date(), wall.date() - timedelta(days=1)):
        since = (wall - datetime(day.year, day.month, day.day)).total_seconds()
        shifts = parse_hours(clock.hours or "00:00-24:00")[day.weekday()]
        if day not in clock.days_off and any(opens <= since < closes for opens, closes in shifts):
            return True
    return False


@settings(max_examples=60)
@given(
    zone=st.sampled_from(["Europe/Kyiv", "America/New_York", "Australia/Lord_Howe", "UTC"]),
    near=st.sampled_from([datetime(2027, 3, 12), datetime(2027, 3, 26), datetime(2027, 10, 1), datetime(2027, 10, 29)]),
    hours=st.sampled_from([None, "Mon-Fri 08:00-12:00,13:00-17:00", "Fri-Sun 22:00-06:00", "Sat 06-06; 05:00-09:30"]),
    off=st.sets(st.integers(-2, 5), max_size=3),
    first=st.integers(0, 96),
    steps=st.integers(-200, 300),
)
def test_working_time_is_the_open_half_hours_counted(zone, near, hours, off, first, steps):
    clock = Clock(near + first * STEP, "h", zone, hours, [near.date() + timedelta(days=day) for day in off])
    origin = clock.start.astimezone(UTC)
    counted = sum(is_open(clock, origin + step * STEP) for step in range(min(steps, 0), max(steps, 0)))
    moment = origin + steps * STEP
    time = clock.to_time(moment)
    assert time == counted / 2 * (-1 if steps < 0 else 1)
    if is_open(clock, moment):
        assert clock.iso([time]) == [moment.astimezone(ZoneInfo(zone)).isoformat()]
        assert clock.elapsed([time]).tolist() == [steps / 2]
    if is_open(clock, moment - STEP) and time:
        assert clock.moment(time, ending=True).astimezone(UTC) == moment


def test_a_boundary_is_a_close_for_an_end_and_an_opening_for_a_start():
    assert OFFICE.iso([8 - 1e-12, 8 + 1e-12]) == ["2027-03-08T08:00:00"] * 2
    assert OFFICE.iso([0, 8 + 1e-12], ending=True) == ["2027-03-05T08:00:00", "2027-03-05T16:00:00"]
    assert OFFICE.closed(0, 12) == [(datetime(2027, 3, 5, 16), datetime(2027, 3, 8, 8))]
    assert OFFICE.moment(40 * 52 * 100) == datetime(2027, 3, 5, 8) + timedelta(weeks=5200)
    assert OFFICE.moment(-40 * 52) == datetime(2027, 3, 5, 8) - timedelta(weeks=52)


def test_a_night_shift_belongs_to_the_day_on_which_it_starts():
    nights = Clock(datetime(2027, 3, 4), "h", hours="Mon-Fri 22:00-06:00", days_off=[date(2027, 3, 4)])
    assert nights.iso([0, 6, 14]) == ["2027-03-04T00:00:00", "2027-03-05T22:00:00", "2027-03-08T22:00:00"]


def test_skipped_and_repeated_hours():
    clock = Clock(datetime(2027, 3, 28), "h", "Europe/Berlin")
    assert [clock.to_time(datetime(2027, 3, 28, *time)) for time in ((2, 0), (2, 30), (3, 0), (4, 0))] == [
        2,
        2,
        2,
        3,
    ]
    clock = Clock(datetime(2027, 10, 31), "h", "Europe/Berlin")
    assert clock.iso([2.5, 3.5]) == ["2027-10-31T02:30:00+02:00", "2027-10-31T02:30:00+01:00"]
    second = Clock(clock.moment(3.5), "h")
    assert Clock.from_dict(second.to_dict()).iso([0]) == ["2027-10-31T02:30:00+01:00"]


@pytest.mark.parametrize("clock", [OFFICE, Clock(datetime(2027, 1, 1, tzinfo=UTC), "d", days_off=["2027-01-07"])])
def test_clocks_survive_saving(clock):
    assert Clock.from_dict(clock.to_dict()) == clock == pickle.loads(pickle.dumps(clock))


@pytest.mark.parametrize(
    "text",
    [
        "Mon-Fri 08:00-17:00",
        "weekdays 8am - 5pm",
        "Пн–Пт 8-17",
        "monday to wednesday, thurs & fr: 8.00-17.00",
    ],
)
def test_ways_to_write_hours(text):
    assert parse_hours(text) == (((8 * 3600, 17 * 3600),),) * 5 + ((), ())


@pytest.mark.parametrize("text", ["", "Mon-Fri", "Mon-Fry 8-16", "9-5", "1-5pm", "08:00-25:00", "8-16 Sat", "8"])
def test_hours_that_cannot_be_read(text):
    with pytest.raises(InputError, match="--hours"):
        parse_hours(text)


@given(st.lists(st.sampled_from(HOURS_PIECES)).map("".join) | st.text())
def test_any_hours_give_a_working_clock_or_an_input_error(text):
    with suppress(InputError):
        clock = Clock(datetime(2027, 3, 1), "min", hours=text)
        assert clock.to_time(clock.moment(100)) == pytest.approx(100)


@pytest.mark.parametrize("clock", [OFFICE, Clock(datetime(2027, 3, 1), "h")])
@pytest.mark.parametrize("time", [1e12, -1e12, float("nan")])
def test_times_beyond_the_calendar_are_refused(clock, time):
    with pytest.raises(InputError, match="years 1 to 9999"):
        clock.moment(time)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("Eastern Standard Time", "America/New_York"),
        ("Eastern Daylight Time", "America/New_York"),
        ("W. Europe Standard Time", "Europe/Berlin"),
        ("Tokyo Standard Time", "Asia/Tokyo"),
        ("CEST", "Europe/Berlin"),
        ("pst", "America/Los_Angeles"),
        ("New York", "America/New_York"),
        ("Europe/Berln", "Europe/Berlin"),
        ("the shop", None),
    ],
)
def test_an_unknown_zone_is_refused_with_the_one_that_is_meant(typed, meant):
    with pytest.raises(InputError) as refusal:
        Clock(datetime(2027, 5, 3), "h", timezone=typed)
    assert [(each.option, each.value) for each in refusal.value.notice.remedies] == [("timezone", meant)]
