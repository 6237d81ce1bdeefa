"""`read`: a planner's file or frame in, a `Problem` out."""

import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

from dueline.files.formats.decoding import decode
from dueline.files.formats.json_reading import is_json, parse_json
from dueline.files.formats.source import is_file, load
from dueline.files.tables.options import ReadOptions
from dueline.model.errors import InputError
from dueline.model.problem import Problem


def read(
    path: str | os.PathLike[str] | Any,
    *,
    machines: Any = None,
    speeds: str | Sequence[float] | None = None,
    time_factors: str | Sequence[float] | None = None,
    due: str | float | date | time | timedelta | None = None,
    early_cost: str | float | None = None,
    late_cost: str | float | None = None,
    no_late: bool = False,
    setups: Any = None,
    start: str | datetime | date | None = None,
    unit: str | None = None,
    timezone: str | None = None,
    hours: str | None = None,
    days_off: str | Iterable[str | date] | None = None,
    columns: Mapping[str, str | None] | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Problem:
    """The problem in a CSV, text, xlsx, xls, ods or JSON file, an open file, or a pandas or Polars frame.

    The keywords are the command line's options. `machines` is a count, names, `Machine` objects, a file or a
    frame; `setups` is a file or a frame. `due` and the costs apply to jobs that have none of their own.
    `columns` maps a field to its header, or to None to leave it out. How the input was understood is told
    through `DuelineWarning`.
    """
    given: dict[str, Any] = dict(locals(), columns=columns or {})
    return problem_from(given.pop("path"), ReadOptions(**given))


def problem_from(given: Any, options: ReadOptions) -> Problem:
    """Tables need far more code than JSON does, so it is imported only when one comes."""
    if not is_file(given):
        from dueline.files.formats.frames import frame_grid
        from dueline.files.problems.assembly import problem_from_grids

        return problem_from_grids("the frame", [frame_grid(given, "the frame")], options)
    source = load(given)
    if source.is_workbook:
        from dueline.files.formats.workbook import workbook_grids
        from dueline.files.problems.assembly import problem_from_grids

        return problem_from_grids(source.label, workbook_grids(source), options)
    if options.sheet is not None:
        raise InputError(f"{source.label} is not a workbook, so it has no sheets. Leave --sheet out.")
    text = decode(source, options.encoding)
    if not is_json(source.label, text):
        from dueline.files.problems.assembly import problem_from_text

        return problem_from_text(source.label, text, options)
    document = parse_json(source.label, text)
    if isinstance(document, list):
        document = {"jobs": [job if isinstance(job, dict) else {"duration": job} for job in document]}
    if isinstance(document, dict) and options != ReadOptions():
        from dueline.files.problems.overrides import with_options

        document = with_options(source.label, document, options)
    try:
        return Problem.from_dict(document)
    except InputError as error:
        raise InputError(f"{source.label}: {error}") from None
