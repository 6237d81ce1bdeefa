"""A result as a file. The suffix picks the format."""

import codecs
import json
import os
import re
from pathlib import Path

from dueline.files.cells.size_limits import MOST_SHEET_ROWS
from dueline.files.formats.saving import check_targets, save
from dueline.model.errors import InputError, require
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.text import quoted

SUFFIXES = (".csv", ".xlsx", ".json", ".ics", ".html", ".png", ".svg", ".pdf")
WITHOUT_A_PLAN = (".json", ".html")
# JSON lets these stand bare, but they steer a terminal or reorder a line.
_STEERING = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def write(result: Result, path: str | os.PathLike[str], *, explain: bool = False, decimal: str = ".") -> None:
    """Save a result as .csv, .xlsx, .json, .ics, .html, .png, .svg or .pdf, whole or not at all.

    `explain` adds the multipliers to a chart or a page. With `decimal=","`, a CSV file has decimal commas
    and semicolons, as Excel expects in most of Europe. A file that `read` has read is never overwritten.
    """
    require(result, Result, "write")
    if decimal not in (".", ","):
        raise InputError(f'decimal: {quoted(decimal)} is not a decimal mark. Use "." or ",".')
    (target,) = check_targets([path], SUFFIXES)
    check_fit(result.problem, target)
    if result.schedule is None and target.suffix.lower() not in WITHOUT_A_PLAN:
        raise InputError(f"{target}: there is no plan to write. {result.message}")
    save(target, encoded(result, target.suffix.lower(), explain=explain, decimal=decimal))


def check_fit(problem: Problem, target: Path) -> None:
    """Refuse, before any solving, a format that cannot hold this problem's plan."""
    suffix = target.suffix.lower()
    if suffix == ".ics" and problem.clock is None:
        raise InputError(f"{target}: a calendar needs clock times. Give --start, and --unit for bare numbers.")
    if suffix == ".xlsx" and problem.job_count >= MOST_SHEET_ROWS:
        raise InputError(f"{target}: a sheet holds at most {MOST_SHEET_ROWS - 1:,} jobs. Write a .csv file.")


def encoded(result: Result, suffix: str, *, explain: bool = False, decimal: str = ".") -> bytes:
    """The content of a file with one of the `SUFFIXES`. Each format loads its libraries when first used."""
    if suffix == ".json":
        return _json(result).encode(errors="backslashreplace")
    if suffix == ".csv":
        from dueline.files.plans.plan_csv import plan_csv

        # Without the byte-order mark, Excel takes UTF-8 for the local code page.
        return codecs.BOM_UTF8 + plan_csv(result, decimal=decimal).encode(errors="replace")
    if suffix == ".xlsx":
        from dueline.files.plans.plan_workbook import plan_workbook

        return plan_workbook(result)
    if suffix == ".ics":
        from dueline.files.plans.plan_calendar import plan_calendar

        return plan_calendar(result)
    if suffix == ".html":
        from dueline.report.page import page

        return page(result, explain=explain).encode(errors="replace")
    from dueline.report.pictures.gantt import picture

    return picture(result, suffix, explain=explain)


def _json(result: Result) -> str:
    """One job to a line: as easy to read and compare as indented JSON, and several times faster to write."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    document = result.to_dict()
    jobs = ",".join(f"\n  {encode(job)}" for job in document.pop("jobs"))
    head = "".join(f" {encode(key)}: {encode(value)},\n" for key, value in document.items())
    text = f'{{\n{head} "jobs": [{jobs}\n ]\n}}\n'
    return text if text.isascii() else _STEERING.sub(lambda found: f"\\u{ord(found[0]):04x}", text)
