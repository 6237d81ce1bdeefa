"""A pandas or Polars frame as a grid."""

from datetime import datetime, time
from typing import Any

import narwhals.stable.v1 as nw

from dueline.files.cells.table import Grid, Origin
from dueline.files.cells.typed_values import cell_text
from dueline.model.errors import InputError
from dueline.model.text import quoted


def frame_grid(given: Any, label: str) -> Grid:
    """The frame as rows of text. Errors count its rows from 1, below the header."""
    if hasattr(given, "reset_index") and hasattr(given, "columns"):
        # In pandas, a named index is a column in all but name, and so is one of text.
        if any(given.index.names) or given.index.inferred_type == "string":
            given = given.reset_index(allow_duplicates=True, names=None if any(given.index.names) else "id")
        headers = [cell_text(header) for header in given.columns]
        given = given.set_axis([str(place) for place in range(len(headers))], axis="columns")
    else:
        headers = []
    frame = nw.from_native(given, pass_through=True)
    frame = frame.collect() if isinstance(frame, nw.LazyFrame) else frame
    if not isinstance(frame, nw.DataFrame):
        raise InputError(f"{quoted(given)} is not a file or a table. Give a path, or a pandas or Polars frame.")
    columns = [_cells(frame[name]) for name in frame.columns]
    return Grid(Origin(label), [headers or frame.columns, *zip(*columns, strict=True)], first_row=0)


def _cells(series: Any) -> list[str]:
    missing = series.is_null().to_list()
    values = [None if absent else value for value, absent in zip(series.to_list(), missing, strict=True)]
    # pandas has no type for a date without a time, so a column of midnights is a column of dates.
    if all(value is None or (isinstance(value, datetime) and value.time() == time()) for value in values):
        values = [value and value.date() for value in values]
    return list(map(cell_text, values))
