"""The notes that a table's reading gives rise to: which rows were skipped, and which column became what."""

from itertools import groupby

from dueline.files.cells.table import Column, Table
from dueline.files.tables.choices import get_word_table
from dueline.model.errors import notify, warn
from dueline.model.text import enquote, list_names, pluralize

_MOST_SHOWN = 20
_MOST_ROWS_SHOWN = 5


def announce(table: Table) -> None:
    """Say which rows were skipped, which column became what, and which were left out."""
    _announce_rows(table)
    used = [column for column in table.columns if column.field and column.header]
    is_matrix = any("matrix" in column.evidence for column in used[:3])
    if not used or is_matrix or table.headers == ["duration"] or (table.kind != "jobs" and not table.rows):
        return
    shown = ", ".join(f"{enquote(column.header)} as {_describe(column)}" for column in used[:_MOST_SHOWN])
    shown += f" and {len(used) - _MOST_SHOWN:,} more" * (len(used) > _MOST_SHOWN)
    others = [column.header for column in table.columns if not column.field]
    fate = " of the solving, and kept with the jobs" * (get_word_table(str(table.kind)) == "jobs")
    kind = f" as {table.kind}" * (table.kind not in ("jobs", "machines", "setups"))
    text = f"{table.origin}{kind}: read {shown}." + f" Left out{fate}: {list_names(others, _MOST_SHOWN)}." * bool(
        others
    )
    notify(text, code="columns-read", place=table.origin.location, kind=table.kind)


def _describe(column: Column) -> str:
    fields = [str(column.field), *(each for each in column.also if not each.startswith("unit of"))]
    return " and ".join(fields) + (f" ({column.unit})" if column.unit else "")


def _announce_rows(table: Table) -> None:
    origin, place = table.origin, table.origin.location
    for reason, group in groupby(sorted(table.skipped, key=lambda each: each.reason), lambda each: each.reason):
        rows = list(group)
        if reason == "a title":
            where = f"the header is in row {table.header_row}. S" if table.header_row else "s"
            text = f"{origin}: {where}kipped {pluralize(len(rows), 'row')} above it."
            notify(text, code="title-rows", place=place, count=len(rows))
        elif reason in ("done", "cancelled", "down"):
            noun = "machine" if reason == "down" else "row"
            names = [each.label or f"row {each.row}" for each in rows]
            text = f"{origin}: left out {pluralize(len(rows), noun)} as {reason}: {list_names(names)}."
            notify(text, code="rows-left-out", place=place, reason=reason, count=len(rows))
        else:
            for each in rows[:_MOST_ROWS_SHOWN]:
                text = f"{origin}: skipped row {each.row} as {reason}{f' ({enquote(each.label)})' * bool(each.label)}."
                notify(text, code="row-skipped", place=place._replace(row=each.row), reason=reason)
            if (more := len(rows) - _MOST_ROWS_SHOWN) > 0:
                notify(f"{origin}: skipped {more:,} more such rows.", code="more-rows-skipped", place=place, count=more)
    hidden = table.hidden_rows.intersection(table.rows if table.hidden_rows else ())
    if hidden := hidden - {each.row for each in table.skipped}:
        text = (
            f"{origin}: the sheet hides {pluralize(len(hidden), 'row')}, from row {min(hidden)} on. Hidden rows count "
        )
        text += "like the others. To leave them out, delete them, or copy the visible rows to a new sheet."
        warn(text, code="hidden-rows", place=place._replace(row=min(hidden)), count=len(hidden))
