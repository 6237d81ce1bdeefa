"""What programs and scripts rely on. A release may add to these lists, and may never take from them."""

import inspect
import re
from operator import attrgetter
from typing import get_args

import pytest

import dueline
from dueline.app.checking import PlanCheck
from dueline.cli import COMMANDS, main
from dueline.files.problems.inspection import BadCell, ColumnReading, SkippedRow, TableReading
from dueline.model.changes import Place
from dueline.model.promises import Promise
from dueline.quoting.answers import BestDate, Milestone, Offer
from dueline.quoting.order_answers import EarlierDate, LateOrder

SIGNATURES = {
    "Changes": "*, new=(), done=(), removed=(), running=(), frozen=(), freed=(), moved=(), newly_late=(), "
    "past_limit=(), steady_cost=0.0, was=<factory>, reopened=(), redated=()",
    "Changes.to_dict": "",
    "Check": "cost, violations",
    "Clock": "start, unit, timezone=None, hours=None, days_off=()",
    "Clock.closed": "first, last",
    "Clock.elapsed": "times, *, ending=False",
    "Clock.from_dict": "data",
    "Clock.instants": "times, *, ending=False",
    "Clock.iso": "times, *, ending=False",
    "Clock.moment": "time, *, ending=False",
    "Clock.times_at": "instants",
    "Clock.to_dict": "",
    "Clock.to_time": "moment",
    "Inspection": "tables, notes, warnings, bad_cells, error, problem",
    "Inspection.to_dict": "",
    "Machine": "name=None, *, speed=None, time_factor=None, available_from=0.0, closed=(), hours=None, "
    "hours_from=0.0, family=None, setups=None",
    "OrderQuote": "*, problem, order, date, proven, not_before, late_anyway, earlier, schedule, runtime, "
    "message='', interrupted=False, time_step=None",
    "OrderQuote.to_dict": "",
    "Problem": "*, durations, machines=None, name=None, due=None, due_from=None, early_cost=1, late_cost=1, "
    "release=0, latest_end=None, family=None, extra=None, setups=None, no_late=False, unit=None, clock=None, "
    "after=None, wait=0, order=None, step=None, no_pause=False, late_fee=0, margin=0, fixed_machine=None, "
    "fixed_start=None, warnings=(), due_at=None, basis=None, promises=None",
    "Problem.from_dict": "data",
    "Problem.replace": "**changes",
    "Problem.to_dict": "",
    "Progress": "stage, cost, lower_bound, elapsed",
    "Quote": "*, problem, earliest_finish, no_saving_after, least_cost, least_cost_bound, wait_cost, best, "
    "curve, runtime, interrupted=False",
    "Quote.to_dict": "",
    "Result": "*, problem, status, cost, lower_bound, due, method, runtime, schedule, message='', "
    "conflicts=(), interrupted=False, steady_cost=0.0, changes=None, time_step=None",
    "Result.to_dict": "",
    "Schedule": "machine, start, end=None, position=None, due=None, name=None, machine_names=None",
    "Violation": "rule, job, machine, message",
    "accept_quote": "quote, date=None, *, start_from=None, steady=0.0, time_limit=None, seed=0, threads=None, "
    "on_progress=None",
    "check": "problem, schedule",
    "check_plan": "jobs, plan, **options",
    "count_optimal_schedules": "problem",
    "inspect": "path, **options",
    "optimal_schedules": "problem",
    "plot_gantt": "result, ax=None, *, explain=False",
    "quote": "problem, *, wait_cost=None, time_limit=None, seed=0, threads=None, on_progress=None",
    "quote_order": "problem, order, *, start_from=None, time_limit=None, seed=0, threads=None, on_progress=None, "
    "freeze=None",
    "read": "path, *, machines=None, speeds=None, time_factors=None, due=None, early_cost=None, "
    "late_cost=None, no_late=False, setups=None, start=None, unit=None, timezone=None, hours=None, "
    "days_off=None, columns=None, date_order=None, decimal=None, sheet=None, encoding=None, routing=None, "
    "calendar=None, downtime=None, sheets=None, column_units=None, leave_out=None, priority=None, goal=None, "
    "margin=None, late_fee=None, strict=False, settings=None, undated=None",
    "read_plan": "path, problem, *, date_order=None, encoding=None",
    "replan": "jobs, plan, *, start=None, freeze=None, steady=0.1, status=None, remaining=None, amend=None, "
    "time_limit=None, seed=0, threads=None, gap=0.0, max_iterations=None, on_progress=None, promises=None, "
    "**options",
    "solve": "problem, *, time_limit=None, seed=0, threads=None, gap=0.0, max_iterations=None, "
    "start_from=None, on_progress=None, steady=None, promises=None",
    "to_frame": "result, backend=None",
    "write": "result, path, *, explain=False, decimal='.'",
}
ATTRIBUTES = {
    dueline.Changes: "new done removed running frozen freed moved newly_late past_limit steady_cost was "
    "reopened redated",
    dueline.Check: "cost violations",
    dueline.Clock: "start unit timezone hours days_off zone pauses",
    dueline.Inspection: "tables notes warnings bad_cells error problem",
    dueline.Machine: "name speed time_factor available_from closed hours hours_from family setups",
    dueline.OrderQuote: "problem order date proven not_before late_anyway earlier schedule runtime message "
    "interrupted warnings time_step",
    dueline.Problem: "durations machines name due due_from early_cost late_cost release latest_end family "
    "extra setups no_late unit clock job_count machine_names common_due after wait order step no_pause late_fee "
    "margin fixed_machine fixed_start warnings due_at basis promises",
    dueline.Progress: "stage cost lower_bound elapsed schedule",
    dueline.Quote: "problem earliest_finish no_saving_after least_cost least_cost_bound wait_cost best curve "
    "runtime interrupted",
    dueline.Result: "problem status cost lower_bound gap due method runtime schedule message conflicts "
    "interrupted earliness tardiness job_cost warnings steady_cost changes time_step promises",
    dueline.Schedule: "machine start end position due name machine_names",
    dueline.Violation: "rule job machine message",
    TableReading: "file sheet kind evidence header_row row_count columns skipped choices",
    ColumnReading: "position header fields unit evidence doubtful samples",
    SkippedRow: "row reason label",
    BadCell: "file sheet row position header value reason",
    BestDate: "date total lower_bound proven",
    EarlierDate: "date late schedule",
    LateOrder: "order job due end",
    Milestone: "date not_before proven",
    Promise: "order date date_at end kept to_dict",
    Offer: "date status cost lower_bound late_jobs",
}
INPUT_FLAGS = (
    "--machines --speeds --time-factors --due --early-cost --late-cost --no-late --setups --start --unit "
    "--timezone --hours --days-off --column --date-order --decimal --sheet --encoding --format "
    "--routing --calendar --downtime --column-unit --leave-out --priority --goal --margin --late-fee --strict "
    "--settings --save-settings"
)
SEARCH_FLAGS = "--time-limit --threads --seed -o --output"
FLAGS = {
    "": "--version",
    "solve": f"{INPUT_FLAGS} {SEARCH_FLAGS} --gap --max-iterations --start-from --steady --explain --all --promise",
    "replan": f"{INPUT_FLAGS} {SEARCH_FLAGS} --gap --max-iterations --freeze --steady --explain --all --promise",
    "check": INPUT_FLAGS,
    "quote": f"{INPUT_FLAGS} {SEARCH_FLAGS} --wait-cost --for --start-from --freeze --accept",
    "inspect": INPUT_FLAGS,
    "template": "",
    "prepare": "",
    "serve": "--port --no-browser --keep-in",
}
ARGUMENTS = {
    "solve": "JOBS",
    "replan": "JOBS PLAN",
    "check": "JOBS PLAN",
    "quote": "JOBS",
    "inspect": "JOBS FILE",
    "template": "FILE",
    "prepare": "",
    "serve": "FILES",
}


def test_names():
    names = {name for name in SIGNATURES if "." not in name} | {"InputError", "DuelineWarning", "PlanWarning"}
    assert set(dueline.__all__) == set(dir(dueline)) - {"__version__"} == names
    assert issubclass(dueline.InputError, ValueError)
    assert issubclass(dueline.DuelineWarning, UserWarning)
    assert issubclass(dueline.PlanWarning, dueline.DuelineWarning)


def test_statuses():
    statuses = get_args(dueline.Result.__annotations__["status"])
    assert statuses == ("optimal", "feasible", "infeasible", "unknown")


@pytest.mark.parametrize("name", SIGNATURES)
def test_signatures(name):
    parameters = inspect.signature(attrgetter(name)(dueline)).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    assert str(inspect.Signature(bare)) == f"({SIGNATURES[name]})"


@pytest.mark.parametrize("kind", ATTRIBUTES, ids=lambda kind: kind.__name__)
def test_attributes(kind):
    members = {name for name in [*dir(kind), *kind.__annotations__] if not name.startswith("_")}
    methods = {name for name in members if f"{kind.__name__}.{name}" in SIGNATURES}
    assert members - methods == set(ATTRIBUTES[kind].split())


def test_the_check_of_a_plan():
    assert {"cost", "violations", "stated_cost", "promises", "problem", "to_dict"} <= set(dir(PlanCheck))


def test_an_earlier_place():
    assert {"machine", "start", "end"} <= set(Place._fields)


def test_commands():
    assert {command.__name__ for command in COMMANDS} == set(ARGUMENTS) == set(FLAGS) - {""}


@pytest.mark.parametrize("command", ARGUMENTS)
def test_arguments(command, capsys, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    assert main([command, "--help"]) == 0
    assert re.findall(r"[A-Z]+", capsys.readouterr().out.splitlines()[0]) == ARGUMENTS[command].split()


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command, capsys, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    assert main([*command.split(), "--help"]) == 0
    declarations = re.findall(r"^  (-.*?)(?:  |$)", capsys.readouterr().out, re.MULTILINE)
    flags = re.findall(r"(?<!\S)--?[a-z][a-z-]*", " ".join(declarations))
    assert set(flags) == {"-h", "--help", *FLAGS[command].split()}
