"""A quoted date becomes a promise, which holds in every later plan."""

import json
import random
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from quoting.brute_order import all_ends, drawn

import dueline
from dueline import InputError, Problem
from dueline.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::dueline.DuelineWarning")

MONDAY = "Job,Hours,Due\nFrame,3,2027-03-01 16:00\nShaft,4,2027-03-01 16:00\nLid,2,2027-03-02 12:00\n"
SHOP = ["--start", "2027-03-01 08:00", "--hours", "Mon-Fri 08:00-16:00", "--goal", "on-time"]


@settings(max_examples=40)
@example(1250)  # an order with two late steps, of which the less delayed is the later
@given(st.integers(0, 10**6))
def test_each_date_of_a_quote_holds_and_harms_no_more_than_was_said(seed):
    problem = Problem.from_dict(drawn(seed))
    quote, best = dueline.quote_order(problem, "Q", threads=1), dueline.solve(problem, threads=1)
    for date, late in [(quote.date, ()), *((each.date, each.late) for each in quote.earlier)]:
        reports = []
        result = dueline.accept_quote(quote, date, threads=1, on_progress=reports.append)
        assert dueline.check(problem, result.schedule) == dueline.Check(pytest.approx(result.cost), [])
        assert [(each.order, each.date, each.kept) for each in result.promises] == [("Q", date, True)]
        assert best.cost <= result.cost + 1e-6
        bound = max(each.lower_bound for each in (result, *reports))
        assert bound <= dueline.solve(problem, promises={"Q": date}, threads=1).cost + 1e-6
        for order in "ABC":
            own = [job for job, name in enumerate(problem.order) if name == order]
            said = [each.end - each.due for each in (*quote.late_anyway, *late) if each.order == order]
            assert result.tardiness[own].max(initial=0) <= max(said, default=0) + 1e-6


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_no_date_is_offered_that_breaks_another_promise(seed):
    data = drawn(seed)
    soonest = min(max(end for name, end in ends.items() if name[0] == "A") for ends in all_ends(data, data["jobs"]))
    problem = Problem.from_dict(data).replace(promises={"A": soonest + random.Random(seed).randint(0, 2)})
    quote = dueline.quote_order(problem, "Q", threads=1)
    for date in [quote.date, *(each.date for each in quote.earlier)]:
        assert all(each.kept for each in dueline.accept_quote(quote, date, threads=1).promises)


def test_a_date_that_was_not_quoted_is_refused():
    with pytest.raises(InputError, match="no such date"):
        dueline.accept_quote(dueline.quote_order(Problem(durations=[2, 3], due=9), "1"), 1)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command where plan.json is Monday's plan, and rush.csv its list with an order that has no date."""
    monkeypatch.chdir(tmp_path)
    Path("monday.csv").write_text(MONDAY)
    Path("rush.csv").write_text(MONDAY + "Rush,1,\n")

    def run(*arguments, status=0):
        assert main([*arguments, "--format", "json"]) == status
        printed = capsys.readouterr()
        return json.loads(printed.out) if status == 0 else printed.err

    run("solve", "monday.csv", *SHOP, "-o", "plan.json")
    return run


def list_promises(plan):
    return [(each["order"], each["date_at"], each["kept"]) for each in plan.get("promises", ())]


@pytest.mark.parametrize("accepted", ["new.json", "new.csv", "new.xlsx"])
def test_an_accepted_date_holds_whatever_later_lists_say_until_the_order_is_done(run, accepted):
    quote = run(
        "quote", "rush.csv", "--for", "Rush", "--start-from", "plan.json", *SHOP, "--freeze", "2h", "--accept", accepted
    )
    # Frame or Shaft is frozen at 09:00, and the hour before that is free.
    promised = [("Rush", "2027-03-01T09:00:00", True)]
    assert quote["date_at"] == promised[0][1]
    assert run("check", "rush.csv", accepted)["valid"]
    assert list_promises(run("replan", "rush.csv", accepted, *SHOP)) == promised

    Path("dated.csv").write_text(MONDAY + "Rush,1,2027-03-04\n")
    later = run("replan", "dated.csv", accepted, *SHOP, "-o", "later.json")
    assert (list_promises(later), later["jobs"][-1]["end_at"]) == (promised, promised[0][1])
    assert list_promises(run("solve", "dated.csv", "--start-from", accepted, *SHOP)) == promised
    assert list_promises(run("replan", "dated.csv", "later.json", "--start", "2027-03-01 10:00")) == []
    assert list_promises(run("replan", "monday.csv", "later.json", *SHOP)) == []

    dropped = run("replan", "dated.csv", accepted, *SHOP, "--promise", "Rush=")
    assert (list_promises(dropped), dropped["jobs"][-1]["end_at"]) == ([], "2027-03-04T16:00:00")


def test_a_quote_keeps_frozen_jobs_in_place(run):
    Path("long.csv").write_text(MONDAY + "Rush,2,\n")
    asked = ["quote", "long.csv", "--for", "Rush", "--start-from", "plan.json", *SHOP]
    assert [each["date"] for each in run(*asked)["earlier"]][-1] == 2
    frozen = run(*asked, "--freeze", "8h")
    assert (frozen["date"], frozen["earlier"]) == (10, [])

    plan, problem = dueline.read_plan, dueline.read("long.csv", undated="Rush", start=SHOP[1], hours=SHOP[3])
    assert dueline.quote_order(problem, "Rush", start_from=plan("plan.json", problem), freeze=8).date == 10


def test_promises_are_typed_as_due_dates_are(run):
    plan = run("solve", "rush.csv", *SHOP, "--promise", "rush=11:00", "--promise", "Lid=2027-03-02")
    assert list_promises(plan) == [("Rush", "2027-03-01T11:00:00", True), ("Lid", "2027-03-02", True)]
    assert plan["jobs"][-1]["due_at"] == "2027-03-01T11:00:00"


def test_a_promise_with_no_clock_carries_over_as_a_number(run):
    Path("bare.csv").write_text("Job,Duration,Due\nA,2,10\nB,3,10\n")
    run("solve", "bare.csv", "--promise", "A=5.5", "-o", "bare-plan.csv")
    assert run("replan", "bare.csv", "bare-plan.csv", "--start", "1")["promises"] == [
        {"order": "A", "date": 5.5, "kept": True}
    ]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "monday.csv", "--promise", "Lid"], "has no ="),
        (["solve", "monday.csv", "--promise", "Lit=12:00"], 'Did you mean "Lid"'),
        (["solve", "monday.csv", "--promise", "Lid=soon"], '"soon"'),
        (["quote", "monday.csv", "--accept", "new.json"], "--for"),
        (["quote", "rush.csv", "--for", "Rush", "--freeze", "4h"], "--start-from"),
        (["quote", "rush.csv", "--for", "Rush", "--accept", "new.png"], ".xlsx"),
        (["quote", "rush.csv", "--for", "Rush", "--start-from", "plan.json", "--accept", "plan.json"], "plan.json"),
    ],
)
def test_a_bad_promise_or_acceptance_gets_one_error(run, arguments, words):
    assert words in run(*arguments, *SHOP, status=2).splitlines()[-1]
