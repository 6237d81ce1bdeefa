"""Runs the manual: each page's commands and Python blocks in order, in a scratch folder."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import dueline
from dueline.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLES_PAGE = ROOT / "examples" / "README.md"  # test_examples.py runs its commands
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def run_commands(block, capsys):
    for command, shown in re.findall(r"^\$ dueline (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
        status = main(shlex.split(command))
        out, err = capsys.readouterr()
        assert status == (1 if shown.startswith("No plan") else 0), f"{command}\n{out}{err}"
        assert "Warning:" not in err or command.startswith("inspect"), f"{command}\n{err}"
        assert set(shown.splitlines()) - {"..."} <= set(out.replace("examples\\", "examples/").splitlines())
        assert all(Path(name).stat().st_size for name in re.findall(r" -o (\S+)", command))


def run_python(block, variables, capsys):
    if "__main__" in block:  # a process pool needs a script that it can import
        Path("script.py").write_text(block, "utf-8")
        out = subprocess.check_output([sys.executable, "script.py"], text=True)
    else:
        exec(block, variables)
        out = capsys.readouterr().out
    assert set(re.findall(r"print\(.*\)  # (.*)", block)) <= set(out.splitlines())


@pytest.mark.filterwarnings("ignore::dueline.DuelineWarning")
@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=name_of)
def test_the_examples_run(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    variables = {}
    for language, block in BLOCK.findall(page.read_text("utf-8")):
        if language == "console":
            run_commands(block, capsys)
        else:
            run_python(block, variables, capsys)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*PAGES, EXAMPLES_PAGE], ids=name_of)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [name for name in map(name_of, PAGES[1:]) if f"({name}) |" not in readme] == []


@pytest.mark.parametrize("page", sorted((ROOT / "docs" / "how-to").glob("*.md")), ids=name_of)
def test_each_how_to_page_has_an_example(page):
    assert BLOCK.search(page.read_text("utf-8"))


@pytest.mark.parametrize("page", [*PAGES, EXAMPLES_PAGE], ids=name_of)
def test_commands_have_no_single_quotes(page):
    """Windows' command prompt would pass them on as part of the value."""
    assert re.findall(r"^\$ dueline .*'.*", page.read_text("utf-8"), re.MULTILINE) == []


def test_the_worked_example_of_the_cost_is_right():
    rows = re.findall(r"^\| (\d\d):00 \| (\d+) \|", (ROOT / "docs/reference/concepts.md").read_text("utf-8"), re.M)
    problem = dueline.Problem(durations=[1], due=16, early_cost=1, late_cost=10, margin=1, late_fee=50)
    assert rows
    for end, cost in rows:
        assert dueline.check(problem, dueline.Schedule(machine=[0], start=[int(end) - 1])).cost == int(cost)
