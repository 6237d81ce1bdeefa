"""A table of machines: their names, how many there are of each, which are down, and their shifts."""

import re
from collections.abc import Collection
from dataclasses import replace

from dueline.files.cells.headers import Vocabulary, split_unit, to_key
from dueline.files.cells.table import BLANKS, Column, Faults, Grid, Skip, Table
from dueline.files.problems.calendars.shifts import SHIFT_FIELDS, select_shift_columns, settle_shift_columns
from dueline.files.problems.keys import is_listed
from dueline.files.problems.machines.fleet import GROUPS, Fleet, report_repeats
from dueline.files.tables.columns import (
    BY_HEADER,
    find_candidates,
    leave_out_misfit,
    list_free,
    list_headers,
    take_best,
    take_by_header,
    take_chosen,
)
from dueline.files.tables.layout import build_table, find_filled_rows, find_header, find_table
from dueline.files.tables.shapes import has_repeats, is_mostly, is_unique, is_value
from dueline.files.tables.states import is_up, parse_flag
from dueline.files.tables.totals import drop_totals
from dueline.model.errors import InputError, notify, prefix_errors, warn
from dueline.model.machine import MOST_MACHINES, Machine, parse_machines
from dueline.model.notices import Remedy
from dueline.model.text import enquote, list_names

_ZERO = re.compile(r"0+(?:[.,]0*)? ?%?")
_COUNT = re.compile(r"([0-9]{1,7})(?:[.,]0*)?")


def find_machine_table(grid: Grid, vocabulary: Vocabulary, faults: Faults) -> Table:
    """The machines under their header, or a single column of names with none."""
    rows = [grid.rows[at] for at in find_filled_rows(grid)]
    top = find_header(grid, vocabulary)
    if top is None or any(any(row[1:]) for row in rows) or "name" in vocabulary.rank_fields(grid.rows[top]):
        return find_table(grid, vocabulary, faults)
    if vocabulary.rank_fields(grid.rows[top]) and all(is_value(row[0].strip()) for row in rows[1:]):
        return find_table(grid, vocabulary, faults)
    table = build_table(grid, ["machine"], 0, faults)
    text = f"{grid.origin} has no header, so each line names a machine: {list_names(table.columns[0].cells)}."
    notify(text, code="machines-without-header", place=grid.origin.location)
    return table


def read_fleet(
    table: Table, vocabulary: Vocabulary, left_out: Collection[str], faults: Faults
) -> tuple[Fleet, Table | None]:
    """The machines that are up, and the rows that give their shifts."""
    _settle_columns(table, vocabulary, left_out)
    numbered = (column for column in table.columns if column.field != "name" and is_mostly(column, is_value))
    if amounts := table.get_column("rate", "speed", "count") or next(numbered, None):
        drop_totals(table, amounts)
    _drop_nameless(table)
    shifts = _select_shifts(table)
    name = table.get_column("name")
    if name and shifts and has_repeats(name):
        # A row for each machine and shift.
        table = table.select_rows(sorted({cell: at for at, cell in reversed(list(enumerate(name.cells)))}.values()))
    elif name:
        report_repeats(name, "machine", faults)
    speed, factor = table.get_column("speed"), table.get_column("time_factor")
    if speed and factor:
        both = [at for at, pair in enumerate(zip(speed.cells, factor.cells, strict=True)) if all(pair)]
        faults.add(factor, both, "stands beside a speed. Keep one: each is the inverse of the other.")
    counts = _count_machines(table, faults)
    faults.raise_if_any()
    if not 1 <= sum(counts) <= MOST_MACHINES:
        working = " that work" * (0 in counts)
        text = f"{table.origin} lists {sum(counts):,} machines{working}. List 1 to {MOST_MACHINES:,}."
        raise InputError(text, code="bad-machine-count", place=table.origin.location, count=sum(counts))
    return _build_fleet(table, counts), shifts


def _drop_nameless(table: Table) -> None:
    """A row with no name and no number, among named machines, holds units or a remark."""
    if table.get_filled("name"):
        read = [column for column in table.columns if column.field]
        blank = [at for at, cell in enumerate(table.get_cells("name")) if not cell]
        remarks = [at for at in blank if not any(re.search("[0-9]", column.cells[at]) for column in read)]
        table.skipped += [Skip(table.rows[at], "a remark") for at in remarks]
        table.drop(remarks)


def _settle_columns(table: Table, vocabulary: Vocabulary, left_out: Collection[str]) -> None:
    take_chosen(table, vocabulary.chosen, left_out)
    take_by_header(table, vocabulary, skip=("name",))
    _take_count_of_centres(table, vocabulary)
    names = [rival for rival in find_candidates(table, vocabulary).get("name", ()) if any(rival[1].cells)]
    if names:
        dated = table.get_column("end") is not None
        telling = [(found, each) for found, each in names if not (dated and found.get_tier("machines") == "number")]
        take_best(table, "name", [each for each in telling if is_unique(each[1])] or names)
    for other in list_free(table):
        found = vocabulary.look_up_usual(other.header)
        if found and found.field == "name" and found.get_tier("machines") == "number" and _can_be_counts(other):
            other.leave_out("it may count machines", "capacity")
        elif found and found.field in ("name", "type"):
            other.take_for("group" if has_repeats(other) or found.field == "type" else "other name", BY_HEADER)
    if (column := table.get_column("available_from")) and column.evidence == BY_HEADER:
        rest, unit, _ = split_unit(column.header)
        if unit and len(rest) == 1:
            column.leave_out("it may be a capacity", "capacity")
        elif is_mostly(
            column, lambda cell: not is_value(cell) and parse_flag(cell) is not None
        ) and not table.get_column("status"):
            column.field = "status"
    leave_out_misfit(table.get_column("count"), _COUNT.fullmatch, "capacity")
    leave_out_misfit(table.get_column("efficiency"), lambda cell: is_value(cell.rstrip("% ")), "efficiency")
    leave_out_misfit(table.get_column("family"), lambda cell: cell.isdigit() or not is_value(cell), "setups")
    if not any(column.field for column in table.columns):
        text = f"{table.origin}: none of the columns {list_headers(table)} describes a machine. "
        advice = "Head them Machine and Speed, or give ", Remedy.for_column("machines.name"), "."
        raise InputError(text, advice, code="no-machine-columns", place=table.origin.location)


def _take_count_of_centres(table: Table, vocabulary: Vocabulary) -> None:
    """In a row for each work centre, a 2 under "Machines" says how many it has."""
    names = find_candidates(table, vocabulary).get("name", [])
    centres = [column for meaning, column in names if meaning.get_tier("machines") == "work_centre"]
    if table.get_column("count") or "count" in vocabulary.chosen or not any(map(is_unique, centres)):
        return
    for _, column in names:
        if is_listed(column, "shared.machines") and _is_small_numbers(column):
            column.take_for("count", "its cells count the machines of a work centre")
            return


def _is_small_numbers(column: Column) -> bool:
    return all(re.fullmatch("[0-9]{1,2}", cell) for cell in column.cells)


def _can_be_counts(column: Column) -> bool:
    """Small numbers that repeat are no codes of machines."""
    return has_repeats(column) and _is_small_numbers(column) and set(column.cells) != {"1"}


def _name_rows(table: Table) -> list[str]:
    return [str(cell) or f"M{at + 1}" for at, cell in enumerate(table.get_cells("name"))]


def _select_shifts(table: Table) -> Table | None:
    name, opening = table.get_column("name"), table.get_column("available_from")
    is_calendar = name is not None and has_repeats(name)
    if opening and table.get_filled("end") and not table.get_column("start"):
        if is_calendar or BLANKS.isdisjoint(table.get_cells("end")):
            opening.field = "start"
        else:  # only some machines have an end
            pairs = [(cell, bool(end)) for cell, end in zip(opening.cells, table.get_cells("end"), strict=True)]
            table.columns.append(replace(opening, field="start", cells=[cell * ends for cell, ends in pairs]))
            opening.cells = [cell * (not ends) for cell, ends in pairs]
    if is_calendar and (status := table.get_column("status")) and not table.get_column("working"):
        status.field = "working"
    if (weekday := table.get_column("weekday")) and not is_calendar and is_mostly(weekday, str.isdigit):
        weekday.leave_out("it may count days", "shifts")
    if not settle_shift_columns(table):
        for column in table.columns:
            if column.field in SHIFT_FIELDS:
                column.leave_out("it gives no whole shift", None if column.field == "date" else "shifts")
        return None
    rows = select_shift_columns(table)
    rows.columns.append(Column(table.origin, name.header if name else "", _name_rows(table), table.rows, "machine"))
    return rows


def _count_machines(table: Table, faults: Faults) -> list[int]:
    """How many machines each row stands for. One that is down counts as none."""
    counts = [1] * len(table.rows)
    if column := table.get_column("count"):
        found = [_COUNT.fullmatch("1" if cell in BLANKS else cell) for cell in column.cells]
        faults.add(column, [at for at, each in enumerate(found) if not each], "is no count. Write a whole number.")
        counts = [int(each[1]) if each else 1 for each in found]
    states = {cell: is_up(cell) for cell in dict.fromkeys(table.get_cells("status"))}
    rows = zip(table.get_cells("status"), table.get_cells("efficiency"), counts, strict=True)
    counts = [0 if states[status] is False or _ZERO.fullmatch(share) else count for status, share, count in rows]
    names = _name_rows(table)
    table.skipped += [
        Skip(row, "down", name) for row, name, count in zip(table.rows, names, counts, strict=True) if not count
    ]
    odd = [cell for cell in states if states[cell] is None]
    if odd and len(states) > 1 and (status := table.get_column("status")):
        doubtful = [name for name, cell in zip(names, status.cells, strict=True) if states[cell] is None]
        text = f"{status.describe()}: the status {list_names(odd)} is not known, so the plan "
        text += f"uses {list_names(doubtful)}. Write Down for a machine that does not work."
        warn(text, code="unknown-machine-status", place=status.locate(), machines=doubtful)
    return counts


def _build_fleet(table: Table, counts: list[int]) -> Fleet:
    given = _name_rows(table)
    rows = [at for at, count in enumerate(counts) for _ in range(count)]
    names = [
        name if count == 1 else f"{name} {at + 1}"
        for name, count in zip(given, counts, strict=True)
        for at in range(count)
    ]
    columns = [column for column in table.columns if column.field not in (*SHIFT_FIELDS, "count", "status")]
    words = [given, *(column.cells for column in columns if column.field in GROUPS)]
    down = frozenset(to_key(cells[at]) for cells in words for at, count in enumerate(counts) if not count)
    if rows != list(range(len(counts))):
        columns = [column.select_rows(rows) for column in columns]
    if max(counts) > 1:
        example = enquote(names[rows.index(counts.index(max(counts)))])
        columns.append(Column(table.origin, "", [given[at] for at in rows], [table.rows[at] for at in rows], "group"))
        text = f"{table.origin}: a row with a count stands for that many machines, numbered as in {example}."
        notify(text, code="machines-counted", place=table.origin.location)
    with prefix_errors(str(table.origin), table.origin.location):
        return Fleet(parse_machines(map(Machine, names)), columns, down=down - {""})
