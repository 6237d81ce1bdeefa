import warnings
from pathlib import Path
from typing import NamedTuple

import pytest
from a_monday import HEAD, HOOD, HOURS, LID, MONDAY, TRAY, WASH

from dueline.cli import main


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


@pytest.fixture
def files():
    """Writes CSV files, each given as rows with " | " between them."""

    def write(**tables):
        for name, rows in tables.items():
            Path(f"{name}.csv").write_text(rows.replace(" | ", "\n") + "\n", "utf-8")

    return write


@pytest.fixture
def run(capsys):
    def run(command, *arguments):
        limits = ("--threads", "1", "--max-iterations", "200") if command != "check" else ()
        return Run(main([command, *map(str, arguments), *limits]), *capsys.readouterr())

    return run


@pytest.fixture
def monday(files, run):
    """Lid runs 08:00-11:00, the booth is washed until 13:00, Tray runs until 15:00, and Hood on Tuesday afternoon."""
    files(jobs=f"{HEAD} | {LID} | {TRAY} | {HOOD}", washes="From,To,Time (h) | blue,cream,2 | cream,blue,1")
    outputs = [f"--output=mon.{suffix}" for suffix in ("csv", "json", "xlsx", "ics")]
    assert run("solve", "jobs.csv", *MONDAY, *HOURS, *WASH, "--goal", "on-time", *outputs).status == 0
