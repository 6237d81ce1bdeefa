"""How the commands that make a plan or a quote print it and save it."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from enum import StrEnum
from pathlib import Path
from typing import Annotated, ClassVar

from dueline.app.planning import PlanTask, solve_task
from dueline.app.values import Result
from dueline.app.writing import SUFFIXES, Answer, check_outputs, encode, format_csv, repeat_warnings, write_outputs
from dueline.cli.console import escape_controls, is_terminal, measure_width, say, show_progress, write_stdout
from dueline.cli.options import PlanSearchFlags
from dueline.cli.parser import Declaration, option


class OutputFormat(StrEnum):
    """What `solve`, `replan` and `quote` can print."""

    TABLE = "table"
    CSV = "csv"
    JSON = "json"


OutputFormatFlag = Annotated[OutputFormat, option(None, "What to print on standard output.", "--format")]


def declare_outputs(suffixes: Sequence[str]) -> Declaration:
    """Declare the flag -o, for a command that can write these formats."""
    return option("FILE", f"Also write {' '.join(suffixes)}; may be repeated.", "-o", "--output")


@dataclass(frozen=True)
class PlanOutputFlags:
    """How to print a plan, and which files to write."""

    TITLE: ClassVar = "the output"

    form: OutputFormatFlag = OutputFormat.TABLE
    explain: Annotated[bool, option(None, "Show why the plan is best.", "--explain")] = False
    full: Annotated[bool, option(None, "List every job of a large plan.", "--all")] = False
    outputs: Annotated[list[str] | None, declare_outputs(SUFFIXES)] = None


def solve_and_print(
    task: PlanTask, plan: str | None, limits: PlanSearchFlags, output: PlanOutputFlags, decimal: str | None
) -> int:
    """Solve a task, print its plan, write the files and return the exit status. `plan` is the earlier plan's file."""
    targets, has_chart = check_outputs(output.outputs or [], task.problem, plan), is_terminal(sys.stdout)
    with show_progress() as show:
        result = solve_task(task, **asdict(limits), on_progress=show)
    if result.interrupted:
        say("Note: stopped by Ctrl-C. This is the best that was found so far.")
    repeat_warnings(result)
    if output.form != OutputFormat.TABLE or not has_chart:  # else the table says so
        _note_lateness_by_choice(result)
    if output.form != OutputFormat.TABLE and result.schedule is None:
        say(f"No plan: {result.message}")

    def format_table() -> str:
        from dueline.report.terminal import render

        return render(result, explain=output.explain, full=output.full, chart=has_chart, width=measure_width())

    print_and_write(result, output.form, format_table, targets, decimal, explain=output.explain)
    return int(result.schedule is None or bool(result.changes and result.changes.past_limit))


def print_and_write(
    answer: Answer,
    form: OutputFormat,
    table: Callable[[], str],
    targets: list[Path],
    decimal: str | None,
    **style: bool,
) -> None:
    """Print a plan or a quote, and then write it to the targets. `table` makes its text for people to read."""
    # Printing comes first, so that a disk that has filled up during the search does not lose the answer.
    try:
        if form == OutputFormat.TABLE:
            write_stdout(table().rstrip("\n") + "\n")
        elif form == OutputFormat.JSON:
            write_stdout(encode(answer, ".json"))
        elif not isinstance(answer, Result) or answer.schedule is not None:
            text = format_csv(answer, decimal or ".", "\n")
            write_stdout(escape_controls(text) if is_terminal(sys.stdout) else text)
    finally:
        write_outputs(answer, targets, lambda target: say(f"Wrote {target}."), decimal=decimal or ".", **style)


def _note_lateness_by_choice(result: Result) -> None:
    if result.problem.due is not None and result.tardiness.any():
        from dueline.report.lateness import describe_late_by_choice
        from dueline.report.plan import ReportPlan

        for text in describe_late_by_choice(ReportPlan(result)):
            say(f"Note: {text}")
