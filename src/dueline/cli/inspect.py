"""`dueline inspect`."""

import json
import shlex
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Annotated

from dueline.cli.check import Format
from dueline.cli.console import emit, printable
from dueline.cli.options import Inputs
from dueline.cli.parser import option
from dueline.files.problems.reading import reading_of
from dueline.model.errors import InputError
from dueline.model.text import counted
from dueline.report.monospace import cells_of, clipped, padded

if TYPE_CHECKING:
    from dueline.files.problems.inspection import ColumnReading, Inspection, TableReading

EXAMPLES = """\
Examples:
  dueline inspect orders.xlsx
  dueline inspect orders.csv routing.csv machines.csv
  dueline inspect export.csv --column duration=Hours --save-settings shop.toml

Exit status: 0 once the files are shown, even if solve would refuse them;
2 if they cannot be opened, or with --strict if they would be refused.
"""

_MOST_COLUMNS = 300
_MOST_ROWS = 12
_LONGEST_SAMPLES = 36


def inspect(
    inputs: Inputs,
    more: Annotated[list[str], option("[FILE ...]", "Further files, each taken for what it holds.")],
    form: Annotated[Format, option(None, "What to print.", "--format")] = Format.TABLE,
) -> int:
    """Show how each sheet and column would be read, and what is left out."""
    from dueline.files.problems.inspection import inspection_of

    options = inputs.options()
    found = inspection_of(reading_of([inputs.jobs, *more], options))
    if found.error is not None and not found.tables:
        raise InputError(found.error)
    if form == Format.JSON:
        emit(json.dumps(found.to_dict(), indent=1) + "\n")
    else:
        emit(printable("\n".join(_lines(found, several=bool(more)))) + "\n")
    inputs.save()
    return 2 if options.strict and found.error else 0


def _lines(found: "Inspection", *, several: bool) -> Iterator[str]:
    for table in found.tables:
        yield from _table_lines(table)
        yield ""
    # The notes on single columns only say again what the tables show.
    yield from (f"Note: {note}" for note in found.notes if ': read "' not in note)
    yield from (f"Warning: {warning}" for warning in found.warnings)
    if (problem := found.problem) is None:
        yield f"dueline solve would refuse this: {found.error}"
        return
    yield f"This is {counted(problem.job_count, 'job')} on {counted(len(problem.machines), 'machine')}."
    if several:
        files = {table.kind: table.file for table in found.tables if table.kind}
        jobs = files.pop("jobs")
        sides = [part for kind, file in files.items() if file != jobs for part in (f"--{kind}", file)]
        yield f"To plan it: {shlex.join(['dueline', 'solve', jobs, *sides])}, with the options given here."


def _table_lines(table: "TableReading") -> Iterator[str]:
    name = table.file if table.sheet is None else f'{table.file}, sheet "{table.sheet}"'
    sheet = shlex.quote(table.sheet or table.file)
    if table.kind is None:
        yield f"{name}: left out{f', as {table.evidence}' * bool(table.evidence)}. To read it: --sheet KIND={sheet}"
        if table.columns:
            yield f"  Its columns: {clipped(', '.join(column.header for column in table.columns), 100)}"
        return
    because = f", by {table.evidence}" if table.evidence.startswith(("its", "--")) else ""
    header = "no header" if table.header_row is None else f"the header in row {table.header_row}"
    yield f"{name}: {table.kind}{because}. It has {counted(table.row_count or 0, 'row')}, and {header}."
    rows = [_column_row(column, table) for column in table.columns[:_MOST_COLUMNS]]
    yield from _aligned([("", "Column", "Read as", "Evidence", "Samples", "To change it"), *rows])
    if len(table.columns) > _MOST_COLUMNS:
        yield f"  ... and {len(table.columns) - _MOST_COLUMNS:,} more columns, which --format json lists."
    for reason, group in groupby(sorted(table.skipped, key=lambda row: row.reason), lambda row: row.reason):
        numbers = [str(each.row) for each in group]
        more = f" and {len(numbers) - _MOST_ROWS:,} more" * (len(numbers) > _MOST_ROWS)
        yield f"  Skipped as {reason}: row{'s' * (len(numbers) > 1)} {', '.join(numbers[:_MOST_ROWS])}{more}"


def _column_row(column: "ColumnReading", table: "TableReading") -> tuple[str, ...]:
    fields = [field for field in column.fields if not field.startswith("unit of")]
    if not fields:
        prefix = "" if table.kind == "jobs" else f"{table.kind}."
        taken, change = "LEFT OUT" if column.doubtful else "left out", f"{prefix}FIELD={column.header}"
        change = f"--column {shlex.quote(change)}"
    else:
        taken = ", ".join(field.removeprefix(f"{table.kind}.") for field in fields)
        taken += f" ({column.unit})" if column.unit else ""
        known = fields[0] in table.choices
        change = f"--column {fields[0]}=OTHER" if known else f"--leave-out {shlex.quote(column.header)}"
    place = f"#{column.position}" if column.position else ""
    samples = clipped(", ".join(" ".join(each.split()) for each in column.samples[:3]), _LONGEST_SAMPLES)
    return place, clipped(column.header, _LONGEST_SAMPLES), taken, column.evidence, samples, change


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    shown = [list(map(printable, row)) for row in rows]
    widths = [max(map(cells_of, cells)) for cells in zip(*shown, strict=True)]
    return ("  " + "  ".join(map(padded, row, widths)).rstrip() for row in shown)
