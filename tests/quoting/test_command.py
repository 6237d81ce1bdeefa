import csv
import dataclasses
import json
from datetime import datetime
from xml.etree import ElementTree

import pytest

import dueline
from dueline.app.writing import format_csv
from dueline.cli import main
from dueline.report import quote_text
from dueline.report.pictures import quote_chart

CLOCK = ["--unit", "h", "--start", "2027-03-05 12:00", "--hours", "Mon-Fri 08:00-16:00"]


@pytest.fixture
def jobs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "jobs.csv").write_text("name,duration\nA,6\nB,4\nC,2.5\n")
    return "jobs.csv"


def test_the_table_gives_each_answer_and_its_proof(jobs, capsys):
    assert main(["quote", jobs, "--wait-cost", "1.5"]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "Every job can be finished by 12.5. Proven: no plan finishes sooner." in text
    assert "Waiting beyond 8.5 saves nothing. Proven: the cost is 6.5 from then on" in text
    assert "The best date to promise is 4." in text
    assert "the total is 17, with 2 jobs ending after that date. Proven" in text
    assert "use --no-late" in text


def test_clock_times_and_working_hours(jobs, capsys):
    assert main(["quote", jobs, "--no-late", "--due", "2027-03-08 10:00", *CLOCK]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "finished by 08:30 on Tue 9 Mar 2027." in text
    assert "Mon 10:00 no plan yes the date given" in text
    assert "Only working time counts" in text


def test_every_format_is_written(jobs, tmp_path, capsys):
    outputs = [word for suffix in ("csv", "json", "html", "png", "svg", "pdf") for word in ("-o", f"q.{suffix}")]
    assert main(["quote", jobs, "--wait-cost", "1.5", "--format", "json", *CLOCK, *outputs]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document == json.loads((tmp_path / "q.json").read_text())
    rows = list(csv.DictReader((tmp_path / "q.csv").read_text("utf-8-sig").splitlines()))
    assert [float(row["cost"]) for row in rows] == [offer["cost"] for offer in document["curve"]]
    assert (rows[-1]["date_at"], rows[-1]["note"]) == ("2027-03-09 08:30:00", "earliest finish")
    assert "The best date to promise is 16:00 on Fri 5 Mar 2027." in (tmp_path / "q.html").read_text("utf-8")
    assert (tmp_path / "q.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "q.pdf").read_bytes().startswith(b"%PDF")
    assert ElementTree.parse(tmp_path / "q.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["-o", "q.ics"], "suffix"),
        (["-o", "jobs.csv"], "never overwritten"),
        (["--wait-cost", "-1"], "negative"),
    ],
)
def test_bad_options_are_refused(jobs, capsys, options, words):
    assert main(["quote", jobs, *options]) == 2
    assert words in capsys.readouterr().err


@pytest.mark.parametrize("durations", [[3, 3, 2, 2, 2], [3.2, 3, 2.1, 2, 2]])
def test_close_dates_never_read_the_same(durations):
    clock = dueline.Clock(datetime(2027, 3, 1, 8), "min")
    quote = dueline.quote(dueline.Problem(durations=durations, machines=2, no_late=True, clock=clock))
    dates = quote_text.build_columns(quote)[0].cells
    assert 1 < len(dates) == len(set(dates))


def test_decimal_commas():
    text = format_csv(dueline.quote(dueline.Problem(durations=[2.5], no_late=True)), decimal=",")
    assert text.splitlines()[1] == "2,5;optimal;0;0;0;earliest finish, no saving after"


def test_what_is_not_proven_says_so_and_rounds_on_the_safe_side():
    quote = dueline.quote(dueline.Problem(durations=[6, 4, 1 / 3]), wait_cost=1)
    doubt = {"proven": False, "not_before": 5.9999}
    unsure = dataclasses.replace(
        quote,
        earliest_finish=dataclasses.replace(quote.earliest_finish, **doubt),
        no_saving_after=dataclasses.replace(quote.no_saving_after, **doubt),
        best=dataclasses.replace(quote.best, proven=False, lower_bound=1.9999),
    )
    text = " ".join(quote_text.render(unsure).split())
    assert "finished by 10.334. Not proven earliest, but no plan finishes before 5.999." in text
    assert "an earlier date may do as well, but none before 5.999." in text
    assert "no date has a total under 1.999." in text
    assert "as little as 3." in quote_text.render(dataclasses.replace(unsure, least_cost_bound=3), width=200)
    assert quote_chart.render_picture(unsure, ".svg").count(b"(not proven)") == 3


@pytest.mark.parametrize("durations", [[], [0], [5]])
def test_a_curve_of_one_date_is_drawn(durations):
    assert "Quote for" in quote_chart.render_page(dueline.quote(dueline.Problem(durations=durations, no_late=True)))
