"""A table of machines: their names, how many there are of each, which are down, and their shifts."""

import re
from collections.abc import Collection
from dataclasses import replace

from dueline.files.cells.headers import Vocabulary, key, split_unit
from dueline.files.cells.table import BLANKS, Column, Faults, Grid, Skipped, Table
from dueline.files.problems.calendars.shifts import SHIFT_FIELDS, settle_shift_columns, shift_rows
from dueline.files.problems.keys import is_listed
from dueline.files.problems.machines.groups import GROUPS, Fleet, report_repeats
from dueline.files.tables.columns import (
    BY_HEADER,
    free_columns,
    offered,
    rivals_for,
    take_best,
    take_by_header,
    take_chosen,
)
from dueline.files.tables.layout import filled_rows, find_table, header_of, table_below
from dueline.files.tables.shapes import is_value, mostly, repeats, tells_rows_apart
from dueline.files.tables.states import is_up, truth
from dueline.files.tables.totals import drop_totals
from dueline.model.errors import InputError, notify, prefix_errors, warn
from dueline.model.machine import MOST_MACHINES, Machine, parse_machines
from dueline.model.notices import Remedy
from dueline.model.text import enquote, list_names

_ZERO = re.compile(r"0+(?:[.,]0*)? ?%?")
_COUNT = re.compile(r"([0-9]{1,7})(?:[.,]0*)?")


def machine_table(grid: Grid, vocabulary: Vocabulary, faults: Faults) -> Table:
    """The machines under their header, or a single column of names with none."""
    rows = [grid.rows[at] for at in filled_rows(grid)]
    top = header_of(grid, vocabulary)
    if top is None or any(any(row[1:]) for row in rows) or "name" in vocabulary.ranks(grid.rows[top]):
        return find_table(grid, vocabulary, faults)
    if vocabulary.ranks(grid.rows[top]) and all(is_value(row[0].strip()) for row in rows[1:]):
        return find_table(grid, vocabulary, faults)
    table = table_below(grid, ["machine"], 0, faults)
    text = f"{grid.origin} has no header, so each line names a machine: {list_names(table.columns[0].cells)}."
    notify(text, code="machines-without-header", place=grid.origin.location)
    return table


def fleet_from_table(
    table: Table, vocabulary: Vocabulary, left_out: Collection[str], faults: Faults
) -> tuple[Fleet, Table | None]:
    """The machines that are up, and the rows that give their shifts."""
    _settle_columns(table, vocabulary, left_out)
    numbered = (column for column in table.columns if column.field != "name" and mostly(column, is_value))
    if amounts := table.column("rate") or table.column("speed") or table.column("count") or next(numbered, None):
        drop_totals(table, amounts)
    _drop_nameless(table)
    shifts = _shifts(table)
    name = table.column("name")
    if name and shifts and repeats(name):
        # A row for each machine and shift.
        table = table.picked(sorted({cell: at for at, cell in reversed(list(enumerate(name.cells)))}.values()))
    elif name:
        report_repeats(name, "machine", faults)
    speed, factor = table.column("speed"), table.column("time_factor")
    if speed and factor:
        both = [at for at, pair in enumerate(zip(speed.cells, factor.cells, strict=True)) if all(pair)]
        faults.add(factor, both, "stands beside a speed. Keep one: each is the inverse of the other.")
    counts = _counts(table, faults)
    faults.raise_if_any()
    if not 1 <= sum(counts) <= MOST_MACHINES:
        working = " that work" * (0 in counts)
        text = f"{table.origin} lists {sum(counts):,} machines{working}. List 1 to {MOST_MACHINES:,}."
        raise InputError(text, code="bad-machine-count", place=table.origin.location, count=sum(counts))
    return _fleet(table, counts), shifts


def _drop_nameless(table: Table) -> None:
    """A row with no name and no number, among named machines, holds units or a remark."""
    if table.filled("name"):
        read = [column for column in table.columns if column.field]
        blank = [at for at, cell in enumerate(table.cells("name")) if not cell]
        remarks = [at for at in blank if not any(re.search("[0-9]", column.cells[at]) for column in read)]
        table.skipped += [Skipped(table.rows[at], "a remark") for at in remarks]
        table.drop(remarks)


def _settle_columns(table: Table, vocabulary: Vocabulary, left_out: Collection[str]) -> None:
    take_chosen(table, vocabulary.chosen, left_out)
    take_by_header(table, vocabulary, skip=("name",))
    _take_count_of_centres(table, vocabulary)
    names = [rival for rival in rivals_for(table, vocabulary).get("name", ()) if any(rival[1].cells)]
    if names:
        dated = table.column("end") is not None
        telling = [
            rival
            for rival in names
            if tells_rows_apart(rival[1]) and not (dated and rival[0].tier("machines") == "number")
        ]
        take_best(table, "name", telling or names)
    for other in free_columns(table):
        found = vocabulary.usual_meaning(other.header)
        if found and found.field == "name" and found.tier("machines") == "number" and _may_be_counts(other):
            other.leave_out("it may count machines", "capacity")
        elif found and found.field in ("name", "type"):
            other.take_for("group" if repeats(other) or found.field == "type" else "other name", BY_HEADER)
    if (column := table.column("available_from")) and column.evidence == BY_HEADER:
        rest, unit, _ = split_unit(column.header)
        if unit and len(rest) == 1:
            column.leave_out("it may be a capacity", "capacity")
        elif mostly(column, lambda cell: not is_value(cell) and truth(cell) is not None) and not table.column("status"):
            column.field = "status"
    for field, fits, topic in (
        ("count", _COUNT.fullmatch, "capacity"),
        ("efficiency", lambda cell: is_value(cell.rstrip("% ")), "efficiency"),
        ("family", lambda cell: cell.isdigit() or not is_value(cell), "setups"),
    ):
        if (column := table.filled(field)) and column.evidence == BY_HEADER and not mostly(column, fits):
            column.leave_out("its cells do not fit its header", topic)
    if not any(column.field for column in table.columns):
        text = f"{table.origin}: none of the columns {offered(table)} describes a machine. "
        advice = "Head them Machine and Speed, or give ", Remedy.for_column("machines.name"), "."
        raise InputError(text, advice, code="no-machine-columns", place=table.origin.location)


def _take_count_of_centres(table: Table, vocabulary: Vocabulary) -> None:
    """In a row for each work centre, a 2 under "Machines" says how many it has."""
    names = rivals_for(table, vocabulary).get("name", [])
    centres = [column for meaning, column in names if meaning.tier("machines") == "work_centre"]
    if table.column("count") or "count" in vocabulary.chosen or not any(map(tells_rows_apart, centres)):
        return
    for _, column in names:
        if is_listed(column, "shared.machines") and all(re.fullmatch("[0-9]{1,2}", cell) for cell in column.cells):
            column.take_for("count", "its cells count the machines of a work centre")
            return


def _may_be_counts(column: Column) -> bool:
    """Small numbers that repeat are no codes of machines."""
    return (
        repeats(column)
        and all(re.fullmatch("[0-9]{1,2}", cell) for cell in column.cells)
        and set(column.cells) != {"1"}
    )


def _shifts(table: Table) -> Table | None:
    name, opening = table.column("name"), table.column("available_from")
    is_calendar = name is not None and repeats(name)
    if opening and table.filled("end") and not table.column("start"):
        if is_calendar or BLANKS.isdisjoint(table.cells("end")):
            opening.field = "start"
        else:  # only some machines have an end
            pairs = [(cell, bool(end)) for cell, end in zip(opening.cells, table.cells("end"), strict=True)]
            table.columns.append(replace(opening, field="start", cells=[cell * ends for cell, ends in pairs]))
            opening.cells = [cell * (not ends) for cell, ends in pairs]
    if is_calendar and (status := table.column("status")) and not table.column("working"):
        status.field = "working"
    if (weekday := table.column("weekday")) and not is_calendar and mostly(weekday, str.isdigit):
        weekday.leave_out("it may count days", "shifts")
    if not settle_shift_columns(table):
        for column in table.columns:
            if column.field in SHIFT_FIELDS:
                column.leave_out("it gives no whole shift", None if column.field == "date" else "shifts")
        return None
    rows = shift_rows(table)
    names = table.cells("name") if name else [""] * len(table.rows)
    cells = [cell or f"M{at + 1}" for at, cell in enumerate(names)]
    rows.columns.append(Column(table.origin, name.header if name else "", cells, table.rows, "machine"))
    return rows


def _counts(table: Table, faults: Faults) -> list[int]:
    """How many machines each row stands for. One that is down counts as none."""
    counts = [1] * len(table.rows)
    if column := table.column("count"):
        found = [_COUNT.fullmatch("1" if cell in BLANKS else cell) for cell in column.cells]
        faults.add(column, [at for at, each in enumerate(found) if not each], "is no count. Write a whole number.")
        counts = [int(each[1]) if each else 1 for each in found]
    states = {cell: is_up(cell) for cell in dict.fromkeys(table.cells("status"))}
    rows = zip(table.cells("status"), table.cells("efficiency"), counts, strict=True)
    counts = [0 if states[status] is False or _ZERO.fullmatch(share) else count for status, share, count in rows]
    names = [cell or f"M{at + 1}" for at, cell in enumerate(table.cells("name"))]
    table.skipped += [
        Skipped(row, "down", name) for row, name, count in zip(table.rows, names, counts, strict=True) if not count
    ]
    if (
        (status := table.column("status"))
        and len(states) > 1
        and (odd := [cell for cell in states if states[cell] is None])
    ):
        doubtful = [name for name, cell in zip(names, status.cells, strict=True) if states[cell] is None]
        text = f"{status.place()}: the status {list_names(odd)} is not known, so the plan "
        text += f"uses {list_names(doubtful)}. Write Down for a machine that does not work."
        warn(text, code="unknown-machine-status", place=status.location(), machines=doubtful)
    return counts


def _fleet(table: Table, counts: list[int]) -> Fleet:
    given = [str(cell) or f"M{at + 1}" for at, cell in enumerate(table.cells("name"))]
    rows = [at for at, count in enumerate(counts) for _ in range(count)]
    names = [
        name if count == 1 else f"{name} {at + 1}"
        for name, count in zip(given, counts, strict=True)
        for at in range(count)
    ]
    columns = [
        column for column in table.columns if not (column.field in SHIFT_FIELDS or column.field in ("count", "status"))
    ]
    words = [given, *(column.cells for column in columns if column.field in GROUPS)]
    down = frozenset(key(cells[at]) for cells in words for at, count in enumerate(counts) if not count)
    if rows != list(range(len(counts))):
        columns = [column.picked(rows) for column in columns]
    if max(counts) > 1:
        example = enquote(names[rows.index(counts.index(max(counts)))])
        columns.append(Column(table.origin, "", [given[at] for at in rows], [table.rows[at] for at in rows], "group"))
        text = f"{table.origin}: a row with a count stands for that many machines, numbered as in {example}."
        notify(text, code="machines-counted", place=table.origin.location)
    with prefix_errors(str(table.origin), table.origin.location):
        return Fleet(parse_machines(map(Machine, names)), columns, down=down - {""})
