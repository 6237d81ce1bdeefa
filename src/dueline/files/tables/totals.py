"""Rows that sum a job list up or sign it off, and so are not jobs."""

import re
from contextlib import suppress

import numpy as np

from dueline.files.cells.durations import is_duration, parse_duration
from dueline.files.cells.phrases import AVERAGES, TOTALS
from dueline.files.cells.table import CellError, Column, Skip, Table
from dueline.model.columns import Floats

_MOST_FOOTNOTES = 20


def drop_totals(table: Table, amounts: Column) -> None:
    """Drop total rows and footnotes, and record them. `amounts` is the column that a total would add up."""
    totals = _find_totals(table, amounts) or _find_bare_total(table, amounts)
    dropped = {index: ("a total", label) for index, label in totals.items()}
    # Lone words below a gap or a total are a footnote. Right below the jobs they are a job with no duration.
    first = len(table.rows)
    while first > 1 and not amounts.cells[first - 1] and len(_list_filled(table, first - 1)) == 1:
        first -= 1
    for index in range(first, len(table.rows)):
        after_gap = table.rows[index] > table.rows[index - 1] + 1
        if index - 1 in dropped or (after_gap and " " in _list_filled(table, index)[0]):
            dropped.setdefault(index, ("a footnote", _list_filled(table, index)[0]))
    table.skipped += [Skip(table.rows[index], *why) for index, why in dropped.items()]
    table.drop(dropped)


def _list_filled(table: Table, index: int) -> list[str]:
    return [column.cells[index] for column in table.columns if column.cells[index]]


def _find_totals(table: Table, amounts: Column) -> dict[int, str]:
    """A job may be called "Total rebuild", and a customer "Total", so the sum has a say too."""
    labels = _find_labels(table, amounts)
    if not labels:
        return {}
    # A spreadsheet's subtotal is named after its group, as in "B-7 Total".
    of_groups = {at for at, label in labels.items() if at and label.rpartition(" ")[0] in _list_filled(table, at - 1)}
    totals: dict[int, str] = {}
    for mark in ".,":
        totals |= _select_sums(labels, amounts.cells, _parse_amounts(amounts, mark), of_groups)
    return dict(sorted(totals.items()))


def _find_bare_total(table: Table, amounts: Column) -> dict[int, str]:
    """A last row with no amount and no words, in which some other column adds up."""
    last = len(table.rows) - 1
    if last < 2 or amounts.cells[last] or not all(map(is_duration, _list_filled(table, last))):
        return {}
    for column in table.columns:
        for mark in ".," if column.cells[last] and column.field != "name" else "":
            values = _parse_amounts(column, mark)
            if abs(values[last] - np.nansum(values[:last])) <= 0.005 * values[last]:
                return {last: column.cells[last]}
    return {}


def _select_sums(labels: dict[int, str], cells: list[str], values: Floats, of_groups: set[int]) -> dict[int, str]:
    above = np.append(0, np.nancumsum(values))
    totals: dict[int, str] = {}
    group, counted_twice = 0, 0.0
    for index, label in labels.items():
        value, plain = values[index], bool(re.fullmatch(rf"(?:{TOTALS})\W*", label, re.I))
        sums = ((index - group, above[index] - above[group]), (index, above[index] - counted_twice))
        if re.fullmatch(rf"(?:{AVERAGES})\W*", label, re.I):
            sums = (sums[0], (index, sums[1][1] / max(1, index - len(totals))))
        # With only one row above it, a job of the same duration would add up too.
        fewest = 1 if plain or index in of_groups else 2
        adds_up = any(abs(value - total) <= 0.005 * value for rows, total in sums if rows >= fewest)
        # A closing "Total" counts even when it is out of date, unless it is smaller than one of its parts.
        closing = index >= len(cells) - _MOST_FOOTNOTES and all(
            later in labels or not cells[later] for later in range(index + 1, len(cells))
        )
        unreadable = np.isnan(value) and not is_duration(cells[index])
        closing = closing and (unreadable or value >= np.nanmax(values[:index], initial=0))
        if adds_up or (plain and index and (closing or not cells[index])):
            totals[index], group = label, index + 1
            counted_twice += np.nan_to_num(value)
    return totals


def _find_labels(table: Table, amounts: Column) -> dict[int, str]:
    """The rows that may be totals: a word for it in place of a name, or a last row with no name."""
    name = table.get_column("name")
    wording = re.compile(rf"\b(?:{TOTALS}|{AVERAGES})\b", re.I)
    stems = [word.rstrip("?s").rpartition("?")[2] for word in f"{TOTALS}|{AVERAGES}".split("|")]
    labels = {}
    for column in table.columns:
        if column is not amounts and any(map("\n".join(column.cells).casefold().__contains__, stems)):
            for index, cell in enumerate(column.cells):
                if (name is None or column is name or not name.cells[index]) and wording.search(cell):
                    labels[index] = cell
    if name is not None and len(name.cells) > 2 and not name.cells[-1] and name.cells[-2]:
        labels.setdefault(len(name.cells) - 1, amounts.cells[-1])
    return dict(sorted(labels.items()))


def _parse_amounts(column: Column, mark: str) -> Floats:
    """Rough values, as the decimal mark and unit are not decided yet. Bare numbers count as minutes."""
    values = dict.fromkeys(column.cells, np.nan)
    for cell in values:
        with suppress(CellError):
            value, has_unit = parse_duration(cell, mark)
            values[cell] = value / 60 if has_unit else value
    return np.array([values[cell] for cell in column.cells])
