from datetime import date, datetime
from zoneinfo import ZoneInfo

import pytest
from dateutil import tz
from hypothesis import given
from hypothesis import strategies as st

from dueline import Clock, DuelineWarning, InputError, Machine
from dueline.model.hours import format_hours, parse_hours
from dueline.model.typed_hours import normalize_hours, normalize_saved_hours

FRIDAY_NIGHT = datetime(2027, 4, 9, 21)
NIGHTS = "Mon-Fri 21:00-01:00,01:45-05:00"


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (NIGHTS, "Mon 21:00-01:00; Tue-Fri 01:45-05:00,21:00-01:00; Sat 01:45-05:00"),
        ("Sun 20:00-23:30, 0:00-4:00", "Mon 00:00-04:00; Sun 20:00-23:30"),
        ("Fri 10pm-2am, 2:15am-4am, 4:15am-7am", "Fri 22:00-02:00; Sat 02:15-04:00,04:15-07:00"),
        ("Mon-Fri 7-16; Fri 7-13", "Mon-Thu 07:00-16:00; Fri 07:00-13:00"),
        (
            "Wed 10-18; weekdays 7-12, 13-16",
            "Mon-Tue 07:00-12:00,13:00-16:00; Wed 10:00-18:00; Thu-Fri 07:00-12:00,13:00-16:00",
        ),
    ],
)
def test_typed_hours_are_rewritten_as_they_are_meant(typed, meant):
    with pytest.warns(DuelineWarning, match="were read as"):
        assert Clock(FRIDAY_NIGHT, "h", hours=typed).hours == meant


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        *("Mon-Fri 22:00-6:00", "Mon-Fri 13:00-17:00,8:00-12:00", "07:00-03:00", "06:00-06:00", "0:00-0:00", "14-2"),
        *("Mon-Fri 22:00-06:00,06:00-14:00", "Mon-Fri 8-12; Mon 13-17", "6-22; Sun closed", "Mon 8-12, 11-15"),
    ],
)
def test_hours_with_one_reading_stay_as_typed(text):
    assert Clock(FRIDAY_NIGHT, "h", hours=text).hours == text


@pytest.mark.parametrize("text", ["7:30-3:30", "07:00-3:30", "12-8", "7:00-11:30,12:00-3:30", "7-12,1-4"])
def test_hours_that_could_be_in_the_afternoon_are_refused(text):
    with pytest.raises(InputError, match="morning or afternoon"):
        Clock(FRIDAY_NIGHT, "h", hours=f"Mon-Fri {text}")


def test_a_shift_that_could_be_of_12_hours_or_24_is_told():
    with pytest.warns(DuelineWarning, match="shift of 24 hours"):
        Clock(FRIDAY_NIGHT, "h", hours="Mon 7-7")


def test_a_machine_s_hours_are_rewritten_too():
    with pytest.warns(DuelineWarning, match="were read as"):
        assert Machine("Kiln", hours=NIGHTS).hours == "Mon-Fri 21:00-01:00,01:45-05:00+1"


def test_a_closed_day():
    assert format_hours(parse_hours("daily 6-22; Sat, Sun closed")) == "Mon-Fri 06:00-22:00"


@pytest.mark.filterwarnings("ignore::dueline.DuelineWarning")
def test_a_day_off_takes_the_whole_of_its_night():
    clock = Clock(FRIDAY_NIGHT, "h", hours=NIGHTS, days_off=[date(2027, 4, 12)])
    assert clock.moment(7.25, ending=True) == datetime(2027, 4, 10, 5)
    assert clock.moment(7.25) == datetime(2027, 4, 13, 21)
    assert Clock.from_dict(clock.to_dict()) == clock


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("text", "worked"), [(NIGHTS, 4), ("Mon-Fri 7:30-3:30", 6.5), ("Mon-Fri 7-23; Fri 7-13", 2)])
def test_a_saved_clock_means_what_it_says_to_the_letter(text, worked):
    clock = Clock.from_dict({"start": FRIDAY_NIGHT.isoformat(), "unit": "h", "hours": text})
    assert clock.to_time(datetime(2027, 4, 11)) == worked


hour = st.integers(0, 23).flatmap(lambda each: st.sampled_from([f"{each}:30", f"{each:02}:00"]))
group = st.tuples(
    st.sampled_from(["Mon-Fri", "Fri", "Fri-Sun"]), st.lists(st.tuples(hour, hour), min_size=1, max_size=3)
)


@pytest.mark.filterwarnings("ignore::dueline.DuelineWarning")
@given(st.lists(group, min_size=1, max_size=3), st.booleans())
def test_rewritten_hours_have_one_reading(groups, days_off):
    text = "; ".join(f"{days} {','.join(map('-'.join, shifts))}" for days, shifts in groups)
    assert parse_hours(normalize_hours(normalize_saved_hours(text))) == parse_hours(text)
    try:
        rewritten = normalize_hours(text, with_days_off=days_off)
    except InputError:
        return
    assert normalize_hours(rewritten) == normalize_saved_hours(rewritten) == rewritten


class NamedLikePytz(ZoneInfo):
    key, zone = None, "Europe/Lisbon"


@pytest.mark.parametrize("zone", [ZoneInfo("Europe/Lisbon"), tz.gettz("Europe/Lisbon"), NamedLikePytz("Europe/Lisbon")])
def test_a_zone_keeps_its_name_whichever_library_made_it(zone):
    assert Clock(datetime(2027, 3, 1, tzinfo=zone), "h").timezone == "Europe/Lisbon"
    assert Clock(datetime(2027, 3, 1), "h", zone).timezone == "Europe/Lisbon"
