"""Write a plan or a quote to files. The suffix of each file picks its format.

Each format loads its libraries when it is first used.
"""

import codecs
import csv
import io
import json
import os
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import dueline
from dueline.files.cells.size_limits import MOST_SHEET_ROWS
from dueline.files.formats.saving import check_targets, save
from dueline.model.errors import InputError, notify, require, warn
from dueline.model.notices import Notice, Remedy, join_parts
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.text import enquote, format_number

Answer: TypeAlias = "Result | dueline.Quote | dueline.OrderQuote"

SUFFIXES = (".csv", ".xlsx", ".json", ".ics", ".html", ".png", ".svg", ".pdf")
PLAN_SUFFIXES = (".csv", ".xlsx", ".json")
QUOTE_SUFFIXES = (".csv", ".json", ".html", ".png", ".svg", ".pdf")
ORDER_QUOTE_SUFFIXES = (".csv", ".json", ".html")
_NO_PLAN_SUFFIXES = (".json", ".html")
# JSON lets these stand bare, but they control a terminal or reorder a line.
_CONTROL_CHARACTERS = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def write(result: Result, path: str | os.PathLike[str], *, explain: bool = False, decimal: str = ".") -> None:
    """Save a result to a file, whole or not at all.

    Args:
        result: What `solve` or `replan` returned.
        path: The file to create or replace. Its suffix picks the format: .csv, .xlsx or .json for a plan that can be
            read back, .ics for a calendar, .html for a report, and .png, .svg or .pdf for a Gantt chart.
        explain: In a chart or a report, show why the plan is best, by giving for each job how much one more unit of its
            duration would add to the cost. That needs jobs with the same costs and one due date with enough room.
        decimal: "." or ",". With ",", a CSV file has decimal commas and semicolons, as Excel expects in most of Europe.

    Raises:
        InputError: The suffix is unknown, the file cannot be written, or it is one that `read` has read. Or the
            format cannot hold this result: .ics needs a clock, and only .json and .html can say that there is no plan.

    Example:
        dueline.write(dueline.solve(problem), "plan.xlsx")
    """
    require(result, Result, "write")
    if decimal not in (".", ","):
        raise InputError(f'decimal: {enquote(decimal)} is not a decimal mark. Use "." or ",".', code="bad-option")
    (target,) = check_outputs([path], result.problem)
    if _lacks_plan_for(result, target):
        raise InputError(f"{target}: there is no plan to write. {result.message}", code="no-plan")
    save(target, encode(result, target.suffix.lower(), explain=explain, decimal=decimal))


def check_outputs(
    paths: Iterable[str | os.PathLike[str]],
    problem: Problem,
    plan: str | None = None,
    suffixes: Sequence[str] = SUFFIXES,
) -> list[Path]:
    """Refuse, before any search, an output that could not be written. Return the paths, each once.

    Args:
        paths: The files to write.
        problem: The problem whose plan or quote they are to hold.
        plan: The file of an earlier plan, which must not be overwritten.
        suffixes: The formats that are on offer.
    """
    targets = check_targets(paths, suffixes, inputs=[plan] if plan else [])
    for target in targets:
        check_format(problem, target)
    return targets


def check_format(problem: Problem, target: Path) -> None:
    """Refuse a file whose format cannot hold this problem's plan."""
    suffix = target.suffix.lower()
    if suffix == ".ics" and problem.clock is None:
        advice = "Give ", Remedy("start"), ", and ", Remedy("unit"), " for bare numbers."
        raise InputError(f"{target}: a calendar needs clock times. ", advice, code="calendar-needs-clock")
    if suffix == ".xlsx" and problem.job_count >= MOST_SHEET_ROWS:
        text = f"{target}: a sheet holds at most {MOST_SHEET_ROWS - 1:,} jobs. Write a .csv file."
        raise InputError(text, code="too-many-rows")


def list_formats(result: Result) -> list[str]:
    """List the suffixes of the formats that this result can be written in."""
    if result.schedule is None:
        return list(_NO_PLAN_SUFFIXES)
    return [suffix for suffix in SUFFIXES if suffix != ".ics" or result.problem.clock is not None]


def repeat_warnings(answer: Answer) -> None:
    """Give the warnings that an answer carries, for a front end that shows them beside it."""
    for text in getattr(answer, "warnings", ()):
        warn(text, code="plan-warning")


def write_outputs(answer: Answer, targets: Iterable[Path], on_written: Callable[[Path], object], **style: Any) -> None:
    """Write a plan or a quote to several files.

    Args:
        answer: What to write. With no plan, the formats that need one are passed over, with a note.
        targets: What `check_outputs` returned.
        on_written: A function that is called with each file, once it is written.
        **style: `explain` and `decimal`, as `write` takes them.

    Raises:
        InputError: A file could not be written. The others have been.
    """
    failures: list[Notice] = []
    for target in targets:
        if _lacks_plan_for(answer, target):
            notify(f"there is no plan, so {target} was not written.", code="output-skipped", file=str(target))
            continue
        try:
            save(target, encode(answer, target.suffix.lower(), **style))
        except InputError as error:
            failures.append(error.notice)
        else:
            on_written(target)
    if failures:
        raise InputError(join_parts("\n", failures), code=failures[0].code, place=failures[0].place)


def encode(answer: Answer, suffix: str, *, explain: bool = False, decimal: str = ".") -> bytes:
    """Make the content of a file with this suffix. `explain` and `decimal` are as `write` takes them."""
    if suffix == ".csv":
        # Without the byte-order mark, Excel takes UTF-8 for the local code page.
        return codecs.BOM_UTF8 + format_csv(answer, decimal).encode(errors="replace")
    if not isinstance(answer, Result):
        return _encode_quote(answer, suffix)
    if suffix == ".json":
        return _format_json(answer).encode(errors="backslashreplace")
    if suffix == ".xlsx":
        from dueline.files.plans.plan_workbook import format_workbook

        return format_workbook(answer)
    if suffix == ".ics":
        from dueline.files.plans.plan_calendar import format_calendar

        return format_calendar(answer)
    if suffix == ".html":
        from dueline.report.page import render_page

        return render_page(answer, explain=explain).encode(errors="replace")
    from dueline.report.pictures.gantt import render_picture

    return render_picture(answer, suffix, explain=explain)


def format_csv(answer: Answer, decimal: str, line_end: str = "\r\n") -> str:
    """Format a plan or a quote as CSV, with semicolons between the cells if the `decimal` mark is a comma."""
    from dueline.files.plans.plan_csv import format_plan_csv, guard_cells

    if isinstance(answer, Result):
        return format_plan_csv(answer, decimal=decimal, line_end=line_end)
    from dueline.report import order_quote, quote_text

    rows = quote_text.list_csv_rows(answer) if isinstance(answer, dueline.Quote) else order_quote.list_csv_rows(answer)
    file, separator = io.StringIO(), "," if decimal == "." else ";"

    def format_cell(key: str, value: Any) -> Any:
        if isinstance(value, str):
            # Excel reads a date with no T and no offset.
            return value[:19].replace("T", " ") if key.endswith("_at") else guard_cells([value], separator)[0]
        return format_number(value).replace(".", decimal) if isinstance(value, float) else value

    csv.writer(file, delimiter=separator).writerows([rows[0], *(map(format_cell, row, row.values()) for row in rows)])
    return file.getvalue().replace("\r\n", line_end)


def _lacks_plan_for(answer: Answer, target: Path) -> bool:
    return isinstance(answer, Result) and answer.schedule is None and target.suffix.lower() not in _NO_PLAN_SUFFIXES


def _encode_quote(quote: "dueline.Quote | dueline.OrderQuote", suffix: str) -> bytes:
    if suffix == ".json":
        return (json.dumps(quote.to_dict(), indent=1, allow_nan=False) + "\n").encode()
    if isinstance(quote, dueline.OrderQuote):
        from dueline.report import order_quote

        return order_quote.render_page(quote).encode(errors="replace")
    from dueline.report.pictures import quote_chart

    return quote_chart.render_page(quote).encode() if suffix == ".html" else quote_chart.render_picture(quote, suffix)


def _format_json(result: Result) -> str:
    """Put one job on a line: as easy to read and compare as indented JSON, and several times faster to write."""
    dump = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    document = result.to_dict()
    jobs = ",".join(f"\n  {dump(job)}" for job in document.pop("jobs"))
    head = "".join(f" {dump(key)}: {dump(value)},\n" for key, value in document.items())
    text = f'{{\n{head} "jobs": [{jobs}\n ]\n}}\n'
    return text if text.isascii() else _CONTROL_CHARACTERS.sub(lambda found: f"\\u{ord(found[0]):04x}", text)
