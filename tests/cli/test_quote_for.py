import csv
import json
from pathlib import Path

import pytest

WEEK = ["--start", "2027-06-11 07:00", "--hours", "Mon-Fri 07:00-15:00", "--threads", "1"]
ORDERS = """\
Order,Step,Machine,Hours,Due
=<b>,1,Saw,3,
=<b>,2,Booth,4,2027-06-11
New,1,Saw,2,
New,2,Booth,2,{}
"""


@pytest.fixture
def quoted(run):
    def quoted(*options, due=""):
        Path("orders.csv").write_text(ORDERS.format(due))
        return run("quote", "orders.csv", "--machines", "Saw,Booth", *WEEK, *options)

    return quoted


def test_an_order_with_no_date(quoted):
    status, out, _ = quoted("--for", "New", "-o", "quote.json", "-o", "quote.html", "-o", "quote.csv")
    assert status == 0
    assert out.startswith("New can be ready by 08:00 on Mon 14 Jun 2027.\nThat makes no other order late. It is proven")
    assert "Fri 11 Jun 11:00  =<b> by 3 days (1 h of working time)" in out
    saved = json.loads(Path("quote.json").read_text())
    assert (saved["date"], saved["proven"], saved["date_at"]) == (9, True, "2027-06-14T08:00:00")
    assert saved["earlier"][0]["late"][0]["due_at"] == "2027-06-11"
    assert "<td>=&lt;b&gt; by 3 days (1 h of working time)</td>" in Path("quote.html").read_text("utf-8")
    rows = list(csv.DictReader(Path("quote.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["date"], row["late_order"]) for row in rows] == [("9", ""), ("4", "'=<b>")]


def test_the_date_is_compared_with_its_own(quoted):
    assert "the end of Sat 12 Jun 2027, cannot be kept" in quoted("--for", "New", due="2027-06-12").out
    assert "That keeps its own due date" in quoted("--for", "New", due="2027-06-14").out


def test_only_the_quoted_order_may_lack_a_date(quoted):
    status, _, err = quoted("--for", "=<b>")
    assert status == 2
    assert '"New/2" with no due date' in err


def test_json_with_no_date(run):
    jobs = [{"name": "A", "duration": 4, "due": 4}, {"name": "Q", "duration": 1}]
    Path("jobs.json").write_text(json.dumps({"jobs": jobs}))
    assert json.loads(run("quote", "jobs.json", "--for", "Q", "--format", "json").out)["date"] == 5


def test_a_running_job_of_the_plan_in_force_stays(run):
    Path("old.csv").write_text("Job,Hours,Due\nA,6,2027-06-18\n")
    Path("new.csv").write_text("Job,Hours,Due\nA,6,2027-06-18\nQ,1,\n")
    assert run("solve", "old.csv", *WEEK, "--goal", "asap", "-o", "plan.csv").status == 0
    out = run("quote", "new.csv", "--for", "Q", "--start-from", "plan.csv", "--start", "2027-06-11 09:00").out
    assert out.startswith("Q can be ready by 14:00 on Fri 11 Jun 2027.")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([], "give --for NAME"),
        (["--for", "Newer"], 'Did you mean "New"?'),
        (["--for", "New", "--wait-cost", "1"], "--wait-cost is for jobs that share one date"),
        (["--start-from", "plan.csv"], "Give --for NAME"),
        (["--for", "New", "-o", "quote.png"], ".html"),
    ],
)
def test_refusals(quoted, options, words):
    status, out, err = quoted(*options, due="2027-06-14")
    assert (status, out) == (2, "")
    assert words in err
