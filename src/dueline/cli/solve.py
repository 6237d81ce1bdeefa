"""`dueline solve`."""

import sys
from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import dueline
from dueline import writing
from dueline.cli.console import emit, is_terminal, printable, progress_shown, say, terminal_width
from dueline.cli.options import Inputs, Limits
from dueline.cli.parser import option
from dueline.files.formats.saving import check_targets, save
from dueline.model.errors import warn
from dueline.model.result import Result

EXAMPLES = """\
Examples:
  echo 20 18 16 7 3 | dueline solve - --machines 2 --explain
  dueline solve jobs.csv --speeds 1,2 --due 40 --late-cost 5
  dueline solve dinner.csv --start 15:00 --due 18:00 --no-late
  dueline solve orders.xlsx --hours 'Mon-Fri 08:00-16:00' -o plan.xlsx

Exit status: 0 for a plan, 1 for no plan, 2 for bad input.
"""


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


FormatOption = Annotated[Format, option(None, "What to print on standard output.", "--format")]


def solve(
    inputs: Inputs,
    limits: Limits,
    gap: Annotated[float, option("SHARE", "Stop once proven within this share, such as 0.01.")] = 0,
    max_iterations: Annotated[int | None, option("N", "A limit on work that repeats exactly.")] = None,
    start_from: Annotated[str | None, option("PLAN", "Begin from an earlier plan.")] = None,
    form: FormatOption = Format.TABLE,
    explain: Annotated[bool, option(None, "Show why the plan is best.", "--explain")] = False,
    full: Annotated[bool, option(None, "List every job of a large plan.", "--all")] = False,
    outputs: Annotated[
        list[str] | None,
        option("FILE", f"Also write {' '.join(writing.SUFFIXES)}; may be repeated.", "-o", "--output"),
    ] = None,
) -> int:
    """Find the plan of least cost, with a proof or a bound."""
    options = inputs.options()
    problem, decimal = inputs.read(options), options.decimal
    earlier = None
    if start_from is not None:
        from dueline.files.plans.plan_loading import load_plan
        from dueline.files.plans.plan_reading import as_start

        earlier = as_start(load_plan(start_from, options), problem)
    targets = check_targets(outputs or [], writing.SUFFIXES, inputs=[start_from] if start_from else [])
    for target in targets:
        writing.check_fit(problem, target)

    with progress_shown() as show:
        result = dueline.solve(
            problem,
            **asdict(limits),
            gap=gap,
            max_iterations=max_iterations,
            start_from=earlier,
            on_progress=show,
        )
    if result.interrupted:
        say("Note: stopped by Ctrl-C. This is the best that was found so far.")
    for text in result.warnings:
        warn(text)

    # The plan is printed first, so that a disk that has filled up meanwhile does not lose it.
    try:
        _print(result, form, decimal, explain=explain, full=full)
    finally:
        _save(result, targets, decimal, explain=explain)
    return 1 if result.schedule is None else 0


def _save(result: Result, targets: list[Path], decimal: str | None, *, explain: bool) -> None:
    for target in targets:
        suffix = target.suffix.lower()
        if result.schedule is None and suffix not in writing.WITHOUT_A_PLAN:
            say(f"Note: there is no plan, so {target} was not written.")
        else:
            save(target, writing.encoded(result, suffix, explain=explain, decimal=decimal or "."))
            say(f"Wrote {target}.")


def _print(result: Result, form: Format, decimal: str | None, *, explain: bool, full: bool) -> None:
    if form == Format.TABLE:
        from dueline.report.terminal import render

        text = render(result, explain=explain, full=full, chart=is_terminal(sys.stdout), width=terminal_width())
        emit(text.rstrip("\n") + "\n")
        return
    if result.schedule is None:
        say(f"No plan: {result.message}")
    if form == Format.JSON:
        emit(writing.encoded(result, ".json"))
    elif result.schedule is not None:
        from dueline.files.plans.plan_csv import plan_csv

        text = plan_csv(result, decimal=decimal or ".", line_end="\n")
        emit(printable(text) if is_terminal(sys.stdout) else text)
