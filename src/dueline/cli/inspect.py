"""`dueline inspect`."""

import json
import shlex
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Annotated

from dueline.app.reading import InputReport, inspect_inputs
from dueline.app.values import pluralize
from dueline.cli.console import escape_controls, write_stdout
from dueline.cli.options import InputFlags, TextFormat, TextFormatFlag
from dueline.cli.parser import option
from dueline.report.monospace import clip, measure_width, pad

if TYPE_CHECKING:
    from dueline.app.values import ColumnReading, TableReading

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
    flags: InputFlags,
    more: Annotated[list[str], option("[FILE ...]", "Further files, each taken for what it holds.")],
    form: TextFormatFlag = TextFormat.TABLE,
) -> int:
    """Show how each sheet and column would be read, and what is left out."""
    inputs = flags.to_inputs()
    report = inspect_inputs(inputs._replace(jobs=[flags.jobs, *more]))
    if form == TextFormat.JSON:
        write_stdout(json.dumps(report.inspection.to_dict(), indent=1) + "\n")
    else:
        write_stdout(escape_controls("\n".join(_format_report(report, several=bool(more)))) + "\n")
    flags.write_settings()
    return 2 if inputs.options.strict and report.error else 0


def _format_report(report: InputReport, *, several: bool) -> Iterator[str]:
    found = report.inspection
    for table in found.tables:
        yield from _format_table(table)
        yield ""
    # The notes on single columns only say again what the tables show.
    yield from (f"Note: {note}" for note in found.notes if ': read "' not in note)
    yield from (f"Warning: {warning}" for warning in found.warnings)
    if (problem := found.problem) is None:
        yield f"dueline solve would refuse this: {found.error}"
        return
    yield f"This is {pluralize(problem.job_count, 'job')} on {pluralize(len(problem.machines), 'machine')}."
    if several:
        files = {table.kind: table.file for table in found.tables if table.kind}
        jobs = files.pop("jobs")
        sides = [part for kind, file in files.items() if file != jobs for part in (f"--{kind}", file)]
        yield f"To plan it: {shlex.join(['dueline', 'solve', jobs, *sides])}, with the options given here."


def _format_table(table: "TableReading") -> Iterator[str]:
    name = table.file if table.sheet is None else f'{table.file}, sheet "{table.sheet}"'
    sheet = shlex.quote(table.sheet or table.file)
    if table.kind is None:
        yield f"{name}: left out{f', as {table.evidence}' * bool(table.evidence)}. To read it: --sheet KIND={sheet}"
        if table.columns:
            yield f"  Its columns: {clip(', '.join(column.header for column in table.columns), 100)}"
        return
    because = f", by {table.evidence}" if table.evidence.startswith(("its", "--")) else ""
    header = "no header" if table.header_row is None else f"the header in row {table.header_row}"
    yield f"{name}: {table.kind}{because}. It has {pluralize(table.row_count or 0, 'row')}, and {header}."
    rows = [_format_column(column, table) for column in table.columns[:_MOST_COLUMNS]]
    yield from _align([("", "Column", "Read as", "Evidence", "Samples", "To change it"), *rows])
    if len(table.columns) > _MOST_COLUMNS:
        yield f"  ... and {len(table.columns) - _MOST_COLUMNS:,} more columns, which --format json lists."
    for reason, group in groupby(sorted(table.skipped, key=lambda row: row.reason), lambda row: row.reason):
        numbers = [str(each.row) for each in group]
        more = f" and {len(numbers) - _MOST_ROWS:,} more" * (len(numbers) > _MOST_ROWS)
        yield f"  Skipped as {reason}: row{'s' * (len(numbers) > 1)} {', '.join(numbers[:_MOST_ROWS])}{more}"


def _format_column(column: "ColumnReading", table: "TableReading") -> tuple[str, ...]:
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
    samples = clip(", ".join(" ".join(each.split()) for each in column.samples[:3]), _LONGEST_SAMPLES)
    return place, clip(column.header, _LONGEST_SAMPLES), taken, column.evidence, samples, change


def _align(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    shown = [list(map(escape_controls, row)) for row in rows]
    widths = [max(map(measure_width, cells)) for cells in zip(*shown, strict=True)]
    return ("  " + "  ".join(map(pad, row, widths)).rstrip() for row in shown)
