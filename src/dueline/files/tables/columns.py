"""Gives each field of a table its column: the one that the user chose, or else the one with the best header."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import NoReturn

from dueline.files.cells.headers import (
    MOMENTS,
    RATES,
    Meaning,
    Vocabulary,
    find_header_unit,
    is_english,
    to_key,
    tokenize,
)
from dueline.files.cells.table import ON_MACHINE, Column, Table, make_file_error
from dueline.files.tables.choices import qualify_field
from dueline.files.tables.shapes import is_mostly, is_value, sample
from dueline.model.errors import InputError
from dueline.model.notices import Part, Remedy
from dueline.model.text import enquote, list_names

BY_CHOICE, BY_HEADER = "--column", "its header"
ROW_ORDER = "#row"
"""In the place of a header: steps have no column, and run in the order of their rows."""

_MOST_OFFERED = 60
_LONGEST_CODE = 3
# One column may fill these beside another field: a product is often its own family.
_SHAREABLE = ("family", "machine_type", "order", "step", "operation", "product")
# Where two columns fit one of the others equally, the first is read and the second is judged as left out.
_NO_GUESSING = {*MOMENTS, *RATES, "duration", "time", "piece_time", "quantity", "family", "machine", "machine_type"}
_NO_GUESSING |= {"name", "speed", "time_factor", "type", "from", "to"}

Candidate = tuple[Meaning, Column]


def find_column(table: Table, header: str) -> Column | None:
    """The column that a header, or a place such as #3, stands for."""
    named = [column for column in table.columns if to_key(column.header) == to_key(header)]
    named = named or [column for column in table.columns if f"#{column.position}" == header]
    if len(named) > 1:
        places = [f"#{column.position}" for column in named[:5]]
        advice = "Give ", Remedy("columns"), f" its place: {' or '.join(places)}."
        found = f"{table.origin} has several columns {enquote(header)}. "
        raise InputError(found, advice, code="repeated-header", place=named[0].locate(), places=places)
    return named[0] if named else None


def take_chosen(table: Table, chosen: Mapping[str, str], left_out: Collection[str] = ()) -> None:
    """Give each field the column that the user chose, and leave out those that the user declined."""
    for column in table.columns if left_out else ():
        if to_key(column.header) in left_out or (table.kind == "jobs" and f"#{column.position}" in left_out):
            column.leave_out("--leave-out")
    for field, header in sorted(chosen.items(), key=lambda choice: choice[0] in _SHAREABLE):
        if not header or (field, header) == ("step", ROW_ORDER):
            continue
        if (found := find_column(table, header)) is None:
            absent = ": ", Remedy("columns"), f" names {enquote(header)} for {field}, but there is no such column. "
            advice = (
                f"Use one of {list_headers(table)}." if table.header_row is not None else advise_by_place(table, field)
            )
            raise make_file_error(table.origin, absent, advice, code="no-such-column", field=field, header=header)
        if found.field is not None and field not in _SHAREABLE:
            text = Remedy("columns"), " names one header for two fields. A column cannot be both."
            raise InputError(text, code="column-chosen-twice", place=found.locate(), fields=[found.field, field])
        found.take_for(field, BY_CHOICE, find_header_unit(found.header))


def list_free(table: Table) -> list[Column]:
    """Those that nothing has been decided about."""
    return [column for column in table.columns if column.field is None and not column.evidence]


def find_candidates(table: Table, vocabulary: Vocabulary) -> dict[str, list[Candidate]]:
    """For each field that the user left open, the free columns whose headers fit it, best first."""
    rivals: dict[str, list[Candidate]] = {}
    for column in list_free(table):
        if (found := vocabulary.look_up_usual(column.header)) and found.field not in vocabulary.chosen:
            rivals.setdefault(found.field, []).append((found, column))
    return {field: sorted(found, key=lambda rival: rival[0].rank) for field, found in rivals.items()}


def take_by_header(table: Table, vocabulary: Vocabulary, *, skip: Collection[str] = ()) -> None:
    """Give each field that has no column the one whose header fits best, except the fields to `skip`."""
    _leave_out_false_friend(table, vocabulary)
    taken = {column.field for column in table.columns}
    for field, rivals in find_candidates(table, vocabulary).items():
        if field not in skip and field not in taken:
            take_best(table, field, rivals)


def leave_out_misfit(column: Column | None, fits: Callable[[str], object], doubt: str | None) -> None:
    """Leave out a column that was taken by its header alone, if most of its values do not fit."""
    if column and column.evidence == BY_HEADER and sample(column) and not is_mostly(column, fits):
        column.leave_out("its cells do not fit its header", doubt)


def _leave_out_false_friend(table: Table, vocabulary: Vocabulary) -> None:
    """Among English headers, a lone "TR" is no German setup time, and a lone "Termin" no match for a "Due"."""
    known = [(found, each) for each in table.columns if (found := vocabulary.look_up_usual(each.header))]
    known = [rival for rival in known if not rival[0].field.startswith(ON_MACHINE)]
    english = [found for found, each in known if is_english(tokenize(each.header))]
    if len(english) < 2 or len(known) != len(english) + 1:
        return
    found, column = next(rival for rival in known if not is_english(tokenize(rival[1].header)))
    if column.field or column.evidence or not (column.header.isascii() and column.header.isalpha()):
        return
    if any(found[:2] == other[:2] for other in english):
        column.leave_out("an English header says the same", "twins")
    elif len(column.header) <= _LONGEST_CODE and found.field != "name":
        column.leave_out("the other headers are in English")


def take_best(table: Table, field: str, rivals: list[Candidate]) -> None:
    """Give a field the best of its candidates. A tie raises `InputError` where a guess could change the plan."""
    rivals = [rival for rival in rivals if any(rival[1].cells)] or rivals[:1]
    if field == "duration":
        # An export's time spent so far is all zeros, and may have the plainer header.
        rivals = [rival for rival in rivals if re.search("[1-9]", "".join(sample(rival[1])))] or rivals
    tied = [column for meaning, column in rivals if meaning.rank == rivals[0][0].rank]
    if len(tied) > 1 and (dates := _join_date_and_time(table, tied)):
        rivals = [rival for rival in rivals if rival[1] is dates]
    elif len(tied) > 1 and (field in _NO_GUESSING or field.startswith(ON_MACHINE)):
        _refuse_tie(table, field, tied)
    rivals[0][1].take_for(field, BY_HEADER, rivals[0][0].unit)


def _refuse_tie(table: Table, field: str, tied: list[Column]) -> NoReturn:
    headers = [column.header for column in tied]
    found = f"{table.origin}: the columns {enquote(headers[0])} and {enquote(headers[1])} could each be the {field}. "
    advice = "Choose with ", Remedy.for_column(qualify_field(str(table.kind), field)), ", or rename one."
    raise InputError(found, advice, code="tied-columns", place=table.origin.location, field=field, headers=headers)


def _join_date_and_time(table: Table, pair: list[Column]) -> Column | None:
    """Make one column of a "Due date" and a "Due time" beside it."""
    time_of_day = re.compile(r"([0-9]{1,2}:[0-9:]+ ?([ap]m)?)?", re.I)
    times = [column for column in pair if all(map(time_of_day.fullmatch, column.cells))]
    dates = [column for column in pair if re.match(r"\w+[-./ ]\w+[-./, ]+\w+$", max(column.cells, key=len))]
    if not len(pair) - 1 == len(times) == len(dates) == 1:
        return None
    dates[0].cells = [" ".join(both).strip() for both in zip(dates[0].cells, times[0].cells, strict=True)]
    dates[0].header += f" + {times[0].header}"
    table.columns.remove(times[0])
    return dates[0]


def list_headers(table: Table) -> str:
    """The headers to choose from. Where there are too many to show, those with numbers below them come first."""
    columns = table.columns
    if len(columns) > _MOST_OFFERED:
        columns = [*sorted(columns[:1000], key=lambda column: not is_mostly(column, is_value)), *columns[1000:]]
    return list_names([column.header for column in columns], _MOST_OFFERED)


def advise_by_place(table: Table, field: str) -> Part:
    """Tell how to choose a field's column in a table with no header, with a column of numbers as the example."""
    example = next((column for column in table.columns[:1000] if is_mostly(column, is_value)), table.columns[0])
    remedy = Remedy.for_column(qualify_field(table.kind or "jobs", field), f"#{example.position}", quote="'")
    return "It has no header, so name its columns by their places, as in ", remedy, "."
