"""Whatever goes into the parsers that we wrote, only a value or an InputError comes out."""

import csv
import io
import json
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dueline

pytestmark = pytest.mark.filterwarnings("error", "ignore::dueline.DuelineWarning")

FIXTURES = Path(__file__).parents[1] / "fixtures"
PIECES = [
    *("0", "1", "7", "12", "13", "30", "59", "250", "2027", "9999", "1e18", "1e-320", "..", "am", "pm"),
    *("Mar", "год", "PT", "2027-03-01", "03/04/2027", "18:00", "+02:00", "24:00", "Mon", "Fri", "Total"),
    *("M1", "M2", "red", "today"),
    *' \xa0\t\n\r";|\0\x1b.,:-/+TZhmsd%$²٣９',
]
HEADERS = [
    *("job", "duration", "due", "release", "weight", "family", "machine", "qty", "M1", "M2", "from", "to"),
    *("Duration (h)", "Due time", "due from", "latest end", "machine type", "available from", "units/h", ""),
    *("time", "speed", "rate", "type", "red", "start", "end", "start_at", "end_at", "plan_start", "unit"),
    *("hours", "days_off", "timezone", "position", "cost"),
]
HEADERS += [
    *("order", "step", "operation", "product", "after", "successor", "wait", "no pause", "fixed machine", "status"),
    *("fixed start", "flat late fee", "safety margin", "priority", "min/pc", "setup", "time unit", "base qty", "done"),
    *("date", "weekday", "break", "break start", "break end", "working day", "holiday", "count", "efficiency", "task"),
    *("current family", "work centre", "available until", "shift start", "alternative machine", "tool", "#2"),
]
OPTIONS = ["due", "start", "hours", "days_off", "timezone", "speeds", "late_cost", "encoding", "unit"]
OPTIONS += ["goal", "margin", "late_fee", "priority", "leave_out"]
USUAL = ["1", "2", "", "2h", "red", "M1", "2027-03-01 10:00", "2027-03-02", "6:00", "14:00", "*", "Done", "no", "min"]
USUAL += ["0", "Mon", "Mon-Fri 6:00-14:00"]
noise = st.lists(st.sampled_from(PIECES), max_size=7).map("".join)
cells = st.sampled_from(USUAL) | st.sampled_from(PIECES) | noise
JOBS = "order,hours,due,family\nA,1,5,red\nB,2,5,1\n"
TOML = cells.map(json.dumps) | st.sampled_from(
    ["1", "-2.5", "nan", "true", "[]", "[1, 'a']", "{a = 'b'}", "2027-03-01", "06:00:00"]
)


@st.composite
def tables(draw, *first):
    headers = [*first, *draw(st.lists(st.sampled_from(HEADERS), min_size=not first, max_size=3))]
    rows = draw(st.lists(st.lists(cells, min_size=len(headers) - 1, max_size=len(headers)), max_size=4))
    file = io.StringIO()
    csv.writer(file, delimiter=draw(st.sampled_from(",;\t"))).writerows([headers, *rows])
    return file.getvalue()


def attempt(content, **options):
    """The problem, after checking that it is sound; None if it was refused."""
    with suppress(dueline.InputError):
        problem = dueline.read(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)
        assert (
            dueline.Problem.from_dict(json.loads(json.dumps(problem.to_dict(), allow_nan=False))).name == problem.name
        )
        return problem
    return None


@settings(max_examples=200)
@given(tables() | tables("duration") | tables("hours", "due") | noise | st.text() | st.binary())
def test_job_lists(content):
    attempt(content)


@settings(max_examples=250)
@given(
    st.sampled_from(["hours\n1\n", '{"unit": "h", "jobs": [{"duration": 1}]}']),
    st.dictionaries(st.sampled_from(OPTIONS), cells, max_size=2),
)
def test_options(content, options):
    attempt(content, **options)


@settings(max_examples=150)
@given(
    st.sampled_from(["machines", "setups"]),
    tables() | tables("machine") | tables("from", "to") | tables("", "red"),
)
def test_machines_and_setups(option, content):
    attempt("hours,qty,due,family\n1,1,5,red\n", **{option: io.StringIO(content)})


@st.composite
def tidy_tables(draw, **first):
    """The first columns hold what belongs there, so that reading gets past them."""
    columns = dict.fromkeys(draw(st.lists(st.sampled_from(HEADERS), max_size=3)), USUAL) | first
    rows = draw(st.lists(st.tuples(*map(st.sampled_from, columns.values())), min_size=1, max_size=5))
    return "".join(";".join(row) + "\n" for row in [columns, *rows])


KEYS, TIMES = ["1", "2", "red", ""], ["6:00", "14:00", "0:00", "2027-03-01 10:00", "2027-03-02", "2", "26h", ""]
ORDERS = tidy_tables(order=KEYS, step=KEYS[:2], hours=KEYS[:2]) | tidy_tables(job=KEYS, after=KEYS, hours=KEYS[:2])
SHIFTS = tidy_tables(machine=["M1", "M2", ""], start=TIMES, end=TIMES) | tidy_tables(
    date=TIMES[3:5], start=TIMES, end=TIMES
)
SIDES = {
    "routing": tidy_tables(order=KEYS, step=KEYS[:3], minutes=KEYS[:2]) | tables("order"),
    "calendar": SHIFTS | tables("start", "end"),
    "downtime": SHIFTS | tables("start"),
    "machines": SHIFTS | tidy_tables(machine=["M1", "M2"]),
    "setups": tidy_tables(**{"from": [*KEYS, "*"], "to": ["red", "*"], "time": KEYS[:2]}),
}


@settings(max_examples=200)
@given(ORDERS)
def test_steps(content):
    attempt(content)


@pytest.mark.parametrize("kind", SIDES)
@settings(max_examples=80)
@given(data=st.data(), hours=st.sampled_from([None, "Mon-Fri 08:00-16:00"]))
def test_tables_of_a_workshop(kind, data, hours):
    jobs = data.draw(tidy_tables(order=KEYS[:3], hours=KEYS[:2], family=["red", "1"])) if kind == "routing" else JOBS
    options = {"machines": 2, "start": "2027-03-01", "hours": hours, kind: io.StringIO(data.draw(SIDES[kind]))}
    attempt(jobs, **options)


@settings(max_examples=60)
@given(st.lists(st.one_of(ORDERS, *SIDES.values()), min_size=2, max_size=3))
def test_inspecting_several_files(contents):
    found = dueline.inspect(list(map(io.StringIO, contents)), start="2027-03-01")
    assert (found.problem is None) != (found.error is None)
    json.dumps(found.to_dict())


@settings(max_examples=100)
@given(st.dictionaries(st.sampled_from([*OPTIONS, "columns", "sheets", "machines", "strict"]), TOML, max_size=2))
def test_settings(saved):
    attempt(
        "hours\n1\n",
        settings=io.StringIO("version = 1\n" + "".join(f"{key} = {value}\n" for key, value in saved.items())),
    )


@settings(max_examples=150)
@given(tables("job", "start") | tables("start_at", "start"), st.sampled_from([None, "Mon 8-16"]))
def test_plans(content, hours):
    problem = dueline.Problem(durations=[1, 2], clock=hours and dueline.Clock(datetime(2027, 3, 1), "h", hours=hours))
    with suppress(dueline.InputError):
        assert len(dueline.read_plan(io.StringIO(content), problem)) == 2


@settings(max_examples=60)
@given(st.sampled_from(["xlsx", "ods"]), st.integers(0, 20_000), st.binary(min_size=1, max_size=4))
def test_damaged_workbooks(suffix, place, junk):
    content = (FIXTURES / f"typed-cells.{suffix}").read_bytes()
    place %= len(content)
    attempt(content[:place] + junk + content[place + len(junk) :])


@given(
    st.lists(st.decimals(0, 10**7, places=2), min_size=1, max_size=5),
    st.sampled_from([(".", ""), (".", ","), (",", ""), (",", "."), (",", "\xa0"), (".", "'")]),
)
def test_numbers_are_read_as_decimal_would(numbers, marks):
    written = [f"{Decimal(each):,.2f}".translate({ord("."): marks[0], ord(","): marks[1]}) for each in numbers]
    problem = attempt("job;duration\n" + "".join(f"J{at};{each}\n" for at, each in enumerate(written)))
    assert problem.durations.tolist() == [float(each) for each in numbers]


@given(
    st.lists(st.datetimes(datetime(2000, 1, 1), datetime(2068, 1, 1)), min_size=1, max_size=4),
    st.sampled_from(["%Y-%m-%dT%H:%M", "%d.%m.%Y %H:%M", "%m/%d/%y %I:%M %p", "%a %d %b %Y %H:%M"]),
)
def test_dates_are_read_as_strptime_would_or_refused(moments, form):
    written = [f"{each:{form}}" for each in moments]
    problem = attempt("minutes;due\n" + "".join(f"1;{each}\n" for each in written), start="2000-01-01")
    if problem is None:
        assert all(each.day <= 12 for each in moments)
    else:
        assert [problem.clock.moment(due) for due in problem.due] == [datetime.strptime(each, form) for each in written]
