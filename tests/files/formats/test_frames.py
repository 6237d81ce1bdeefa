import subprocess
import sys
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pandas as pd
import polars as pl
import pytest

import dueline

COLUMNS = {
    "Order": [501, 502],
    "Duration": [timedelta(minutes=90), timedelta(days=1)],
    "Due": [datetime(2027, 3, 2), datetime(2027, 3, 3)],
    "Late cost": [1.125, None],
    "Customer": ["North", None],
}


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pl.LazyFrame])
def test_frames_in(desk, frame):
    machines = frame({"machine": ["Saw"], "speed": [2]})
    problem = desk.read(frame(COLUMNS), machines=machines, start="2027-03-01", unit="h")
    assert (problem.name, problem.machine_names) == (("501", "502"), ("Saw",))
    assert (problem.durations.tolist(), problem.due.tolist()) == ([1.5, 24], [48, 72])
    assert (problem.late_cost.tolist(), problem.extra["Customer"]) == ([1.125, 1], ("North", ""))


def test_a_pandas_index_can_hold_the_names(desk):
    assert desk.read(pd.DataFrame(COLUMNS).set_index("Order")).name == ("501", "502")
    assert desk.read(pd.DataFrame({"duration": [1, 2]}, index=["a", "b"])).name == ("a", "b")


def test_bad_frames(desk):
    assert 'the frame, row 2, column "PT": an empty cell' in desk.refusal(pl.DataFrame({"id": [1, 2], "PT": [1, None]}))
    assert 'row 2, column "PT": an empty cell' in desk.refusal(pd.DataFrame({"id": [1, 2], "PT": [1, float("nan")]}))
    assert "--column" in desk.refusal(pd.DataFrame([[1, 2], [3, 4]]))
    assert "not a file or a table" in desk.refusal(5)


@pytest.mark.parametrize("backend", ["pandas", "polars"])
@pytest.mark.parametrize("timezone", [None, "Europe/Kyiv"])
def test_a_frame_of_the_plan(desk, backend, timezone):
    text = "job,hours,customer\nA,3,North\nB,1,South\n"
    problem = desk.read(text, start="2027-03-01 08:00", due="18:00", timezone=timezone, no_late=True)
    result = dueline.solve(problem)
    frame = dueline.to_frame(result, backend)
    assert isinstance(frame, pd.DataFrame if backend == "pandas" else pl.DataFrame)
    assert (list(frame["name"]), list(frame["end"]), list(frame["customer"])) == (
        ["A", "B"],
        [9, 10],
        ["North", "South"],
    )
    assert list(frame["start_at"]) == [problem.clock.moment(6), problem.clock.moment(9)]
    assert dueline.read_plan(frame, problem) == result.schedule


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_time_with_a_zone_is_an_instant_even_at_midnight(desk, frame):
    jobs = frame({"Hours": [1], "Due": [datetime(2027, 3, 2, tzinfo=UTC)]})
    assert desk.read(jobs, start="2027-03-01 08:00", timezone=ZoneInfo("America/Chicago")).due.tolist() == [10]


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_the_clock_takes_the_zone_of_a_column_in_use(desk, frame):
    after_the_change = datetime(2027, 3, 29, 10, tzinfo=ZoneInfo("Europe/Rome"))
    jobs = {"Logged": [datetime(2027, 1, 1, tzinfo=UTC)], "Hours": [1]}
    for problem in (
        desk.read(frame(jobs | {"Due": [after_the_change]}), start="2027-03-26 07:00", hours="Mon-Fri 7-15"),
        desk.read(frame(jobs), due=after_the_change, start="2027-03-26 07:00", hours="Mon-Fri 7-15"),
    ):
        assert (problem.clock.timezone, problem.due.tolist()) == ("Europe/Rome", [11])
    assert "not a time zone" in desk.refusal(frame(jobs), timezone=2)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_lists_and_nan_in_a_frame(desk, frame):
    jobs = frame({"PT": [1, 2], "Machines": [["Saw", "Mill"], ["Mill"]], "Weight": [float("nan"), 2.0]})
    problem = desk.read(jobs)
    assert (problem.machine_names, problem.late_cost.tolist()) == (("Saw", "Mill"), [1, 2])


@pytest.mark.parametrize(("imports", "library"), [("polars", "polars"), ("polars, pandas", "pandas")])
def test_the_pandas_that_comes_with_or_tools_does_not_displace_polars(imports, library):
    nothing_asked_for = "from importlib import metadata; metadata.distributions = lambda **_: []"
    frame = "d.to_frame(d.solve(d.Problem(durations=[1])))"
    code = f"import {imports}, dueline as d; {nothing_asked_for}; print(type({frame}).__module__)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).startswith(library)
