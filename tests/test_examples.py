"""Runs each command in examples/README.md."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from dueline.cli import main

EXAMPLES = Path(__file__).parent.parent / "examples"
COMMANDS = re.findall(r"^\$ dueline (.*)$", (EXAMPLES / "README.md").read_text("utf-8"), re.MULTILINE)
EXPECTED = {
    "solve examples/joinery.csv": "Cost 103, proven best",
    "solve examples/gates.csv": "Cost 185, proven best",
    "solve examples/paper-1.json": "Cost 318, proven best",
    "solve examples/paper-2.json": "Cost 406.6, proven best",
    "solve examples/truck.csv": "10 jobs on 2 machines: 8 early, 2 on time.",
    "quote examples/truck.csv": "Every job can be finished by 08:55 on Mon 1 Mar 2027. Proven",
    "solve examples/dinner.csv": "Big oven Roast chicken 16:55 18:15",
    "solve examples/orders.xlsx": "Cost 12.75, proven best",
    "solve examples/paint.csv": "Cost 8.5, proven best",
    "solve examples/workshop.xlsx": "30 orders (125 steps) on 7 machines",
}


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: " ".join(command.split()[:2]))
def test_example(command, tmp_path, monkeypatch, capsys):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    words = shlex.split(command)
    assert main(words) == 0
    out, err = capsys.readouterr()
    assert EXPECTED[" ".join(words[:2])] in " ".join(out.split())
    assert "Warning:" not in err
    assert all((tmp_path / name).stat().st_size for name in re.findall(r"-o (\S+)", command))


def test_every_example_has_a_command():
    run_by_the_manual = {"week", "joinery-shifts.csv", "joinery-stops.csv"}
    files = {path.name for path in EXAMPLES.iterdir()} - {"README.md", *run_by_the_manual}
    assert set(re.findall(r"examples/(\S+)", " ".join(COMMANDS))) == files


def test_the_demo_runs_commands_that_are_tested_here():
    demo = re.findall(
        r"^\t\$\(BIN\)/dueline (solve .*)$", (EXAMPLES.parent / "Makefile").read_text("utf-8"), re.MULTILINE
    )
    assert len(demo) == 2
    assert all(any(command.startswith(line) for command in COMMANDS) for line in demo)
