from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dueline import Clock
from dueline.report.time_axis import TimeAxis
from dueline.report.wording import format_day

clocks = st.builds(
    Clock,
    st.sampled_from([datetime(2027, 3, 26, 9, 17), datetime(2027, 10, 30, 20)]),
    st.just("h"),
    st.sampled_from([None, "Europe/Kyiv", "Asia/Kathmandu"]),
    st.sampled_from([None, "Mon-Fri 08:00-12:00,13:00-17:00", "22:00-06:00"]),
)
timelines = st.builds(
    lambda clock, first, span: TimeAxis(clock, first, first + span),
    clocks,
    st.sampled_from([0, 3.5, 8, -20]),
    st.sampled_from([0.1, 4, 8, 30, 200, 9000]),
)


@given(timelines)
def test_working_time_keeps_its_scale_and_closed_hours_fold(line):
    times = np.linspace(line.first, line.last, 23)
    places = line.locate(times, ending=True)
    closed = [sum(min(right, place) - left for left, right in line.bands if left < place) for place in places]
    assert places - closed == pytest.approx(times, abs=1e-5)
    assert line.right - line.left <= 1.2001 * (line.last - line.first)


@given(timelines)
def test_ticks_keep_apart_and_tell_the_true_time(line):
    apart = (line.right - line.left) / 10
    ticks = line.choose_ticks(line.left, line.right, apart)
    assert 3 <= len(ticks) <= 11
    assert np.diff(list(ticks)).min() >= 0.99 * apart
    for place, label in ticks.items():
        seconds = round(float(np.interp(place, line.places, line.instants)))
        zone = line.clock.zone
        wall = datetime.fromtimestamp(seconds, zone) if zone else datetime(1970, 1, 1) + timedelta(seconds=seconds)
        assert set(label.split("\n")) <= {
            f"{wall:%H:%M}",
            f"{wall:%H:%M:%S}",
            format_day(wall),
            str(wall.year),
            "",
        }
