import csv
import dataclasses
import errno
import io
import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import dueline
from dueline.cli import console
from dueline.model.errors import warn

EXAMPLES = Path(__file__).parents[2] / "examples"


def spy_on_solve(monkeypatch, during=lambda keywords: None, **changes):
    """Lets the real solver answer, and returns the keywords of each call."""
    calls, solve = [], dueline.solve

    def spy(problem, **keywords):
        calls.append(keywords)
        during(keywords)
        return dataclasses.replace(solve(problem), **changes)

    monkeypatch.setitem(vars(dueline), "solve", spy)
    monkeypatch.setattr("dueline.replanning.searching.solve", spy)
    return calls


def test_help_and_version(run):
    assert run("--version") == (0, f"dueline {dueline.__version__}\n", "")
    for command in ([], ["solve"], ["check"], ["template"]):
        assert "Example" in run(*command, "--help").out
    for wrong in (["--bogus"], ["--format", "xml"], ["--seed", "x"], ["--due"]):
        status, out, err = run("solve", "jobs.csv", *wrong)
        assert (status, out, wrong[0] in err) == (2, "", True)


def test_values_may_begin_with_a_minus(run):
    out = run("solve", "--due", "-2h", "jobs.csv", "--timezone", "-05:00", "--format", "JSON").out
    assert (json.loads(out)["due"], json.loads(out)["clock"]["timezone"]) == (-2, "-05:00")


def test_standard_output_carries_the_result_alone(run):
    as_json = run("solve", "jobs.csv", "--format", "json")
    assert (as_json.status, json.loads(as_json.out)["cost"]) == (0, 3)
    assert as_json.err.startswith('Note: jobs.csv: read "job" as name')
    rows = list(csv.DictReader(run("solve", "jobs.csv", "--format", "csv").out.splitlines()))
    assert [(row["name"], row["customer"]) for row in rows] == [
        ("A", "North"),
        ("B", "South"),
        ("C", "North"),
    ]
    table = run("solve", "jobs.csv").out
    assert "proven" in table.splitlines()[0]
    assert "--no-late" in table
    assert "multiplier" in run("solve", "jobs.csv", "--explain").out.lower()


def test_standard_input_and_a_long_plan(run):
    numbers = " ".join(map(str, range(1, 301)))
    assert len(run("solve", "-", stdin=numbers).out.splitlines()) < 100
    assert len(run("solve", "-", "--all", stdin=numbers).out.splitlines()) > 300


def test_bad_input_gives_status_2_and_no_control_characters(run):
    status, out, err = run("solve", "-", stdin="job,duration\nA,\x1b[2Jsoon\n")
    assert (status, out) == (2, "")
    assert "Error: standard input, row 2" in err
    assert "\x1b" not in err + run("solve", "\x1b[2J.csv").err
    assert "has no =" in run("solve", "jobs.csv", "--column", "duration").err


def test_no_plan_gives_status_1(run):
    status, out, err = run(
        "solve", "jobs.csv", "--due", 2, "--no-late", "--format", "csv", "-o", "p.csv", "-o", "p.json"
    )
    assert (status, out) == (1, "")
    assert "p.csv was not written" in err
    assert json.loads(Path("p.json").read_text())["status"] == "infeasible"


def test_every_suffix(run):
    openings = {
        "CSV": b"\xef\xbb\xbf",
        "xlsx": b"PK",
        "json": b"{",
        "ics": b"BEGIN",
        "html": b"<!",
        "svg": b"<",
    }
    outputs = [part for suffix in openings for part in ("-o", f"plan.{suffix}")]
    assert run("solve", "jobs.csv", "--start", "2027-03-01 08:00", *outputs).status == 0
    for suffix, opening in openings.items():
        assert Path(f"plan.{suffix}").read_bytes().startswith(opening)


@pytest.mark.parametrize(
    "target", ["plan.doc", "absent/plan.csv", "folder.csv", "jobs.csv", "./m.csv", "p.ics", "old.csv"]
)
def test_a_bad_output_is_refused_before_solving(run, monkeypatch, target):
    Path("folder.csv").mkdir()
    Path("m.csv").write_text("machine\nM1\n")
    Path("old.csv").write_text("job,start\nA,0\n")
    before = {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}
    calls = spy_on_solve(monkeypatch)
    status, out, err = run(
        "solve", "jobs.csv", "--machines", "m.csv", "--start-from", "old.csv", "-o", "ok.csv", "-o", target
    )
    assert (status, out, calls) == (2, "", [])
    assert f"Error: {Path(target)}" in err
    assert {path: path.read_bytes() for path in Path().iterdir() if path.is_file()} == before


def test_limits_and_an_earlier_plan_reach_the_solver(run, monkeypatch):
    Path("old.csv").write_text("job,machine,start\nDone,M1,0\nC,M1,1\nA,M1,2\n")
    calls = spy_on_solve(monkeypatch)
    limits = {"time_limit": 2.5, "threads": 1, "seed": 7, "gap": 0.01, "max_iterations": 50}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in limits.items()]
    err = run("solve", "jobs.csv", *flags, "--start-from", "old.csv").err
    assert limits.items() <= calls[0].items()
    assert calls[0]["start_from"].machine.tolist() == [0, -1, 0]
    assert "2 of its 3 jobs carry over, and 1 are planned anew" in err


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_is_for_terminals_and_compiling_for_all(run, monkeypatch, terminal):
    def report(keywords):
        keywords["on_progress"](dueline.Progress("compiling", None, 0, 0))
        keywords["on_progress"](dueline.Progress("compiling", None, 0, 4.2))
        keywords["on_progress"](dueline.Progress("solving", 1250, 1200, 1.5))

    spy_on_solve(monkeypatch, report, interrupted=True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    status, _, err = run("solve", "jobs.csv")
    assert (status, "compiling" in err, "stopped by Ctrl-C" in err) == (0, True, True)
    assert (err.count("compiling the solver"), "4 s: compiling" in err, "after 4 s" in err) == (
        1,
        terminal,
        not terminal,
    )
    assert ("1.5 s: cost 1,250, bound 1,200" in err) == terminal


def test_the_papers_example_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "dueline", "solve", EXAMPLES / "paper-2.json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "406.6" in done.stdout
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert "numpy" in imported
    assert imported.isdisjoint(["numba", "scipy", "matplotlib", "python_calamine", "narwhals", "xlsxwriter"])


def test_a_closed_pipe_is_quiet_and_files_are_still_written(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "dueline", "solve", EXAMPLES / "paper-2.json", "-o", "plan.csv"]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, text=True, cwd=tmp_path)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, "Wrote plan.csv.\n")


def test_the_template_solves_and_is_not_overwritten(run):
    assert run("template", "orders.xlsx").status == 0
    plan = json.loads(run("solve", "orders.xlsx", "--format", "json").out)
    assert (plan["status"], len(plan["jobs"]), plan["clock"]["unit"]) == ("optimal", 3, "h")
    Path("filled.xlsx").write_text("mine")
    assert "already exists" in run("template", "filled.xlsx").err
    assert run("template", "orders.txt").status == 2


@pytest.mark.parametrize("terminal", [False, True])
def test_the_chart_is_for_terminals(run, monkeypatch, terminal):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: terminal)
    assert ("░░ early" in run("solve", "jobs.csv").out) == terminal


@pytest.mark.parametrize(("flag", "value"), [("--gap", "5%"), ("--threads", "1.5"), ("--time-limit", "1m")])
def test_a_bad_number_is_named_with_its_flag(run, flag, value):
    status, _, err = run("solve", "jobs.csv", flag, value)
    assert (status, err.startswith(f'Error: {flag}: "{value}" cannot be used. Give a')) == (2, True)


@pytest.mark.parametrize("form", ["table", "csv", "json"])
def test_names_cannot_steer_a_terminal(run, monkeypatch, form):
    name = "a\x1b[2J\x07\x00\x9b\u202e\rb"
    Path("odd.json").write_text(json.dumps({"jobs": [{"name": name, "duration": 1, "extra": {name: name}}]}))
    if form == "csv":
        assert name in run("solve", "odd.json", "--format", form).out
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    out = run("solve", "odd.json", "--format", form).out
    assert out.replace("\n", "").isprintable()
    assert json.loads(out)["jobs"][0]["name"] == name if form == "json" else r"a\x1b[2J" in out


@pytest.mark.parametrize(
    ("stream", "platform", "code", "status"),
    [
        ("stdout", "win32", errno.EINVAL, 0),
        ("stderr", "win32", errno.EINVAL, 0),
        ("stdout", "linux", errno.EINVAL, 2),
        ("stdout", "linux", errno.ENOSPC, 2),
        ("stderr", "linux", errno.ENOSPC, 0),
    ],
)
def test_files_are_written_whatever_becomes_of_the_streams(run, monkeypatch, stream, platform, code, status):
    class Failing(io.FileIO):
        def write(self, _):
            raise OSError(code, os.strerror(code))

    with io.TextIOWrapper(Failing("stream", "w")) as failing:
        fake = SimpleNamespace(**{"stdout": sys.stdout, "stderr": sys.stderr, "platform": platform, stream: failing})
        monkeypatch.setattr(console, "sys", fake)
        assert run("solve", "jobs.csv", "-o", "plan.csv").status == status
    assert len(Path("plan.csv").read_text().splitlines()) == 4


def test_a_warning_is_said_once_and_stands_beside_the_result(run, monkeypatch):
    def read(_, _options):
        warn("Tools were left out.")
        return dueline.Problem(durations=[1], warnings=("Tools were left out.", "So were operators."))

    monkeypatch.setattr("dueline.app.planning.read_problem", read)
    status, out, err = run("solve", "jobs.csv", "-o", "plan.json")
    lines = "Warning: Tools were left out.\nWarning: So were operators.\n"
    assert (status, out.endswith(lines), err) == (0, True, f"{lines}Wrote plan.json.\n")
    assert json.loads(Path("plan.json").read_text())["warnings"] == ["Tools were left out.", "So were operators."]


def test_a_file_that_is_locked_during_the_search_does_not_cost_the_others(run, monkeypatch):
    replace = Path.replace

    def replace_unless_locked(self, target):
        if Path(target).name.startswith("locked"):
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(self, target)

    spy_on_solve(monkeypatch, during=lambda _: monkeypatch.setattr(Path, "replace", replace_unless_locked))
    status, _, err = run("solve", "jobs.csv", "-o", "locked.xlsx", "-o", "plan.json", "-o", "locked.csv")
    assert (status, sorted(os.listdir())) == (2, ["jobs.csv", "plan.json"])
    assert all(each in err for each in ("Wrote plan.json", "locked.xlsx", "locked.csv"))


def test_a_terminal_gets_no_escape_codes(monkeypatch, capsys):
    monkeypatch.setattr(console, "_can_redraw", lambda: True)
    console.say("First.")
    with console.show_progress(lambda progress: progress.stage) as show:
        show(SimpleNamespace(stage="searching", elapsed=1.0))
        show(SimpleNamespace(stage="proof", elapsed=2.0))
        console.say("Second.")
    long, short = "1.0 s: searching. Ctrl-C stops here.", "2.0 s: proof. Ctrl-C stops here."
    assert capsys.readouterr().err == f"First.\n\r{long}\r{short}    \r{' ' * len(short)}\rSecond.\n"


CTRL_C_IN_AN_IMPORT = """
import runpy, signal, sys

class Finder:
    def find_spec(self, name, *_):
        if name == "{module}":
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise ImportError("as compiled modules do") from None

signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background starts without it
sys.meta_path.insert(0, Finder())
runpy.run_module("dueline", run_name="__main__")
"""


@pytest.mark.parametrize("module", ["numpy", "dueline.model.problem", "dueline.cli.commands", "xlsxwriter"])
def test_ctrl_c_while_a_module_loads_stops_quietly(module, tmp_path):
    program = CTRL_C_IN_AN_IMPORT.format(module=module)
    done = subprocess.run([sys.executable, "-c", program, "template", "a.xlsx"], cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stderr.strip(), os.listdir(tmp_path)) == (130, b"Stopped.", [])
