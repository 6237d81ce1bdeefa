"""`--settings`, `--save-settings` and `inspect`. Never regenerate the fixture of settings."""

import json
import shutil
from pathlib import Path

import pytest

import dueline

FIXTURES = Path(__file__).parents[1] / "fixtures" / "settings-1"
pytestmark = pytest.mark.filterwarnings("ignore::dueline.DuelineWarning")


def test_settings_of_version_1_open_whole():
    problem = dueline.read(FIXTURES / "export.csv", settings=FIXTURES / "shop.toml", start="2027-03-01 06:00")
    assert (problem.name, problem.durations.tolist(), problem.due.tolist()) == (("B1", "B2"), [1.5, 0.5], [20, 8])
    assert (problem.late_cost.tolist(), problem.late_fee.tolist(), problem.margin[0]) == ([300, 100], [150, 50], 0.5)
    assert problem.machines == (
        dueline.Machine("Press", hours="Mon-Fri 06:00-14:00"),
        dueline.Machine("Oven", closed=[(2, 3)]),
    )
    clock = problem.clock
    assert (clock.hours, clock.timezone, str(clock.days_off[0])) == (
        "Mon-Fri 06:00-22:00",
        "Europe/Stockholm",
        "2027-03-26",
    )


def test_saved_settings_follow_their_folder(run):
    Path("shop/taught").mkdir(parents=True)
    Path("shop/saws").write_text("Machine\nSaw\n")
    options = [
        "--machines",
        "shop/saws",
        "--column",
        "family=customer",
        "--due",
        "18:00",
        "--start",
        "2027-03-01 06:00",
    ]
    status, _, err = run("solve", "jobs.csv", *options, "--threads", 1, "--save-settings", "shop/taught/s.toml")
    assert (status, "leaves out --start" in err) == (0, True)
    shutil.move("shop", "moved")
    problem = dueline.read("jobs.csv", settings="moved/taught/s.toml", start="2027-03-02 08:00")
    assert (problem.machine_names, problem.family[0], problem.common_due) == (("Saw",), "North", 10)


def test_an_option_wins_over_its_setting(run):
    Path("s.toml").write_text(
        'version = 1\nspeeds = [1, 2]\nlate_cost = 4\n[columns]\nfamily = "customer"\nname = ""\n'
    )
    assert (
        run(
            "inspect",
            "jobs.csv",
            "--settings",
            "s.toml",
            "--time-factors",
            3,
            "--column",
            "name=job",
            "--save-settings",
            "s.toml",
        ).status
        == 0
    )
    problem = dueline.read("jobs.csv", settings="s.toml")
    assert (problem.machines[0].time_factor, problem.name[0], problem.family[0], problem.late_cost[0]) == (
        3,
        "A",
        "North",
        4,
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("version = 2", "Upgrade"),
        ("hours = 'x'", "version = 1"),
        ("version = 1\nhuors = 'x'", 'Did you mean "hours"'),
        ("version = 1\nhours = 8", "Give text"),
        ("version = 1\n[columns]\nduration = 3", "a table of texts"),
        ("version = 1\ngoal = 'fast'", "s.toml: --goal"),
        ("version = ", "not TOML"),
    ],
)
def test_bad_settings(run, text, words):
    Path("s.toml").write_text(text)
    status, _, err = run("solve", "jobs.csv", "--settings", "s.toml")
    assert (status, words in err) == (2, True)


def test_another_file_is_never_overwritten_with_settings(run):
    Path("other.toml").write_text("[project]\n")
    assert run("solve", "jobs.csv", "--save-settings", "other.toml").status == 2
    assert run("solve", "jobs.csv", "--save-settings", "jobs.csv").status == 2
    assert Path("other.toml").read_text() == "[project]\n"


def test_inspect_shows_columns_samples_and_options(run):
    Path("saws.csv").write_text("Machine,Operator\nSaw,\x1b[2JKim\n")
    status, out, _ = run("inspect", "jobs.csv", "saws.csv")
    rows = [" ".join(line.split()) for line in out.splitlines()]
    assert (status, "\x1b" in out) == (0, False)
    assert "#2 hours duration (h) its header 3, 2, 1 --column duration=OTHER" in rows
    assert any(row.startswith("#2 Operator LEFT OUT") for row in rows)
    assert "dueline solve jobs.csv --machines saws.csv" in rows[-1]
    assert run("inspect", "jobs.csv", "--format", "json", "saws.csv").status == 0
    assert run("inspect", "jobs.csv", "saws.csv", "--strict").status == 2


def test_inspect_shows_what_solve_refuses(run):
    Path("odd.csv").write_text("Job,Tid\nA,1\n")
    status, out, _ = run("inspect", "odd.csv", "--format", "json")
    assert (status, json.loads(out)["tables"][0]["columns"][1]["samples"]) == (0, ["1"])
    assert "would refuse" in run("inspect", "odd.csv").out
    assert run("inspect", "absent.csv").status == 2
