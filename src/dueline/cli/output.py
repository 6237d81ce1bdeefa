"""How the commands that make a plan print it and save it."""

import sys
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Annotated, ClassVar

from dueline import writing
from dueline.cli.console import emit, is_terminal, printable, say, terminal_width
from dueline.cli.parser import option
from dueline.files.formats.saving import check_targets, save
from dueline.model.errors import notify, warn
from dueline.model.problem import Problem
from dueline.model.result import Result


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


FormatOption = Annotated[Format, option(None, "What to print on standard output.", "--format")]


@dataclass(frozen=True)
class Output:
    TITLE: ClassVar = "the output"

    form: FormatOption = Format.TABLE
    explain: Annotated[bool, option(None, "Show why the plan is best.", "--explain")] = False
    full: Annotated[bool, option(None, "List every job of a large plan.", "--all")] = False
    outputs: Annotated[
        list[str] | None,
        option("FILE", f"Also write {' '.join(writing.SUFFIXES)}; may be repeated.", "-o", "--output"),
    ] = None

    def targets(self, problem: Problem, earlier_plan: str | None) -> list[Path]:
        """Refuses, before any solving, a file that could not be written."""
        targets = check_targets(self.outputs or [], writing.SUFFIXES, inputs=[earlier_plan] if earlier_plan else [])
        for target in targets:
            writing.check_fit(problem, target)
        return targets

    def give(self, result: Result, targets: list[Path], decimal: str | None) -> int:
        """Returns the exit status."""
        if result.interrupted:
            say("Note: stopped by Ctrl-C. This is the best that was found so far.")
        for text in result.warnings:
            warn(text)
        if self.form != Format.TABLE or not is_terminal(sys.stdout):  # else the table says so
            _note_lateness_by_choice(result)
        # The plan is printed first, so that a disk that has filled up meanwhile does not lose it.
        try:
            _print(result, self.form, decimal, explain=self.explain, full=self.full)
        finally:
            _save(result, targets, decimal, explain=self.explain)
        return int(result.schedule is None or bool(result.changes and result.changes.past_limit))


def _note_lateness_by_choice(result: Result) -> None:
    if result.problem.due is not None and result.tardiness.any():
        from dueline.report.lateness import late_by_choice
        from dueline.report.plan import Plan

        for text in late_by_choice(Plan(result)):
            notify(text)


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
