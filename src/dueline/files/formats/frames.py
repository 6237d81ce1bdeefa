"""A pandas or Polars frame as a grid."""

from datetime import datetime, time
from typing import Any

import narwhals.stable.v1 as nw
import numpy as np

from dueline.files.cells.table import Grid, Origin
from dueline.files.cells.typed_values import format_cell
from dueline.model.errors import InputError
from dueline.model.text import enquote
from dueline.model.zones import get_zone_name


def read_frame(given: Any, label: str) -> Grid:
    """The frame as rows of text. Errors count its rows from 1, below the header."""
    if hasattr(given, "reset_index") and hasattr(given, "columns"):
        # In pandas, a named index is a column in all but name, and so is one of text.
        if any(given.index.names) or given.index.inferred_type == "string":
            given = given.reset_index(allow_duplicates=True, names=None if any(given.index.names) else "id")
        headers = [format_cell(header) for header in given.columns]
        given = given.set_axis([str(place) for place in range(len(headers))], axis="columns")
    else:
        headers = []
    frame = nw.from_native(given, pass_through=True)
    frame = frame.collect() if isinstance(frame, nw.LazyFrame) else frame
    if not isinstance(frame, nw.DataFrame):
        text = f"{enquote(given)} is not a file or a table. Give a path, or a pandas or Polars frame."
        raise InputError(text, code="not-a-table")
    headers = headers or frame.columns
    columns = [_list_values(frame[name]) for name in frame.columns]
    firsts = (next((value for value in values if value is not None), None) for values in columns)
    zones = tuple(
        (" ".join(header.split()), get_zone_name(first))
        for header, first in zip(headers, firsts, strict=True)
        if isinstance(first, datetime) and first.tzinfo is not None
    )
    cells = [list(map(_format_value, values)) for values in columns]
    return Grid(Origin(label, zones=zones), [headers, *zip(*cells, strict=True)], first_row=0)


def _list_values(series: Any) -> list[Any]:
    missing = series.is_null().to_list()
    values = [None if absent else value for value, absent in zip(series.to_list(), missing, strict=True)]
    # pandas has no type for a date without a time, so a column of midnights is a column of dates.
    if all(value is None or _is_plain_midnight(value) for value in values):
        return [value and value.date() for value in values]
    return values


def _is_plain_midnight(value: object) -> bool:
    """A time with a zone is an instant, whatever its clock shows."""
    return isinstance(value, datetime) and value.tzinfo is None and value.time() == time()


def _format_value(value: object) -> str:
    if isinstance(value, list | tuple | np.ndarray):
        return ", ".join(map(format_cell, value))
    return "" if isinstance(value, float) and value != value else format_cell(value)
