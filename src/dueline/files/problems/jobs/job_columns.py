"""The table of jobs, and that of their routing: which column is which, by header and by content."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

from dueline.files.cells.durations import is_duration
from dueline.files.cells.headers import Vocabulary, has_word, to_key, tokenize
from dueline.files.cells.lexicon import get_phrases, get_words
from dueline.files.cells.table import BLANKS, ON_MACHINE, Column, Faults, Grid, Skip, Table, make_file_error
from dueline.files.problems import keys
from dueline.files.problems.jobs import step_columns
from dueline.files.problems.jobs.by_content import (
    BY_MACHINES,
    match_family,
    match_machines,
    match_units,
    warn_of_routes,
)
from dueline.files.problems.jobs.routing import settle_join
from dueline.files.problems.jobs.statuses import ONLY_FOR_REPLAN, read_states, settle_actual_times
from dueline.files.problems.machines.eligibility import infer_fleet
from dueline.files.problems.machines.fleet import apply_speeds
from dueline.files.problems.shop_tables import ShopTables
from dueline.files.tables.choices import Choices
from dueline.files.tables.columns import (
    BY_CHOICE,
    BY_HEADER,
    advise_by_place,
    find_column,
    leave_out_misfit,
    list_free,
    list_headers,
    take_by_header,
    take_chosen,
)
from dueline.files.tables.layout import build_table, find_filled_rows, find_table
from dueline.files.tables.options import ReadOptions
from dueline.files.tables.shapes import collect_keys, is_date, is_mostly, is_value, sample
from dueline.files.tables.states import FINISHED, parse_flag
from dueline.files.tables.totals import drop_totals
from dueline.model.errors import InputError, notify
from dueline.model.notices import Part, Remedy
from dueline.model.text import enquote

_WORK = ("duration", ON_MACHINE, "piece_time", "quantity")
# The rows have a say in these.
_SETTLED_LATER = ("name", "step", "time_unit")
# Each of these has a header that other things share, so its cells must fit as well. With the topic of a doubt.
_SHAPES: dict[str, tuple[Callable[[str], bool], str]] = {
    "piece_time": (is_duration, "times"),
    "setup_time": (is_duration, "setups"),
    "wait": (is_duration, "waits"),
    "margin": (is_duration, "times"),
    "remaining": (is_duration, "status"),
    "fixed_start": (is_value, "status"),
    "done": (lambda cell: parse_flag(cell) is not None, "status"),
    "after": (lambda cell: not is_date(cell), "releases"),
    "before": (lambda cell: not is_date(cell), "steps"),
}


def find_job_table(grid: Grid, vocabulary: Vocabulary, faults: Faults) -> Table:
    """The jobs under their header; or with none, a lone row or column of durations, or names beside them."""
    filled = find_filled_rows(grid)
    rows = [[cell for cell in grid.rows[at] if cell.strip()] for at in filled]
    if not rows or any(vocabulary.chosen.values()) or not is_duration(rows[0][-1].strip()):
        return find_table(grid, vocabulary, faults)
    left = grid.rows[filled[0]].index(rows[0][0])
    if len(rows) == 1 and all(map(is_duration, rows[0])):
        numbers = [filled[0] + grid.first_row] * len(rows[0])
        return Table(grid.origin, [Column(grid.origin, "duration", rows[0], numbers)], numbers)
    if all(len(row) == 1 for row in rows) and not any(map(vocabulary.rank_fields, rows)):
        return build_table(grid, [""] * left + ["duration"], 0, faults)
    if all(len(row) == 2 and is_duration(row[1].strip()) for row in rows) and not is_duration(rows[0][0]):
        text = f"{grid.origin} has no header, so its two columns were taken for name and duration."
        notify(text, code="jobs-without-header", place=grid.origin.location)
        return build_table(grid, [""] * left + ["name", "duration"], 0, faults)
    return find_table(grid, vocabulary, faults)


def settle_jobs(jobs: Table, routing: Table | None, shop: ShopTables, choices: Choices, options: ReadOptions) -> None:
    """Settle the columns and rows of both tables, and with them the machines if none are given."""
    tables = [jobs] if routing is None else [jobs, routing]
    paced = apply_speeds(shop.fleet, options)
    vocabularies = _build_vocabularies(tables, choices, paced.names if paced.stated else ())
    for table, vocabulary in zip(tables, vocabularies, strict=True):
        take_chosen(table, vocabulary.chosen, choices.left_out)
        _leave_out_sizes(table, vocabulary)
        take_by_header(table, vocabulary, skip=_SETTLED_LATER)
    if shop.fleet.is_default and (named := infer_fleet(tables) or shop.infer_fleet_from_calendars()):
        shop.fleet = named
        vocabularies = _build_vocabularies(tables, choices, named.names)
        for table, vocabulary in zip(tables, vocabularies, strict=True):
            take_by_header(table, vocabulary, skip=_SETTLED_LATER)
    shop.fleet = apply_speeds(shop.fleet, options)

    for table, vocabulary in zip(tables, vocabularies, strict=True):
        if options.saved.jobs is None and (remaining := table.get_column("remaining")):
            remaining.leave_out(ONLY_FOR_REPLAN, "remaining")
        _leave_out_misfits(table)
        settle_actual_times(table, is_under_way=options.saved.jobs is not None)
        match_machines(table, shop.fleet, vocabulary)
    try:
        _settle_work(tables, vocabularies[-1], shop)
    except InputError:
        # The reading of a refused table is shown too, and should not pass its orders and steps for unknown columns.
        if routing is None:
            with suppress(InputError):
                step_columns.settle_keys(jobs, vocabularies[0])
        raise
    for table, vocabulary in zip(tables, vocabularies, strict=True):
        match_units(table, vocabulary)
        warn_of_routes(table, shop.fleet)
        keys.call_with_name(table, vocabulary, _drop_totals)
    if routing is None:
        step_columns.settle_keys(jobs, vocabularies[0])
        keys.take_linked_numbers(jobs, vocabularies[0])
    else:
        settle_join(jobs, routing, *vocabularies)
    for table in tables:
        for column in (each for each in list_free(table) if each.also):
            column.field, column.also, column.evidence = column.also[0], column.also[1:], BY_MACHINES
        _skip_finished(table)
    shop.match_machine_columns()
    shop.setups = match_family(tables, shop.setups)
    _settle_priority(tables, options)
    if not jobs.rows:
        notify(f"{jobs.origin} has a header, but no jobs below it.", code="no-jobs", place=jobs.origin.location)


def list_work_columns(table: Table) -> list[Column]:
    """The columns that say how long the jobs take."""
    found = (column for field in _WORK for column in table.columns if str(column.field).startswith(field))
    return list(dict.fromkeys(found))


def _build_vocabularies(tables: Sequence[Table], choices: Choices, machines: Sequence[str]) -> list[Vocabulary]:
    """A choice with no kind before it goes to whichever of the two tables has its header."""
    chosen = [dict(choices.columns[str(table.kind)]) for table in tables]
    for field, header in choices.columns["jobs"].items() if len(tables) > 1 else ():
        in_routing = header == "#row" or (not header.startswith("#") and find_column(tables[1], header))
        if not header or in_routing:
            chosen[1].setdefault(field, header)
        if header and in_routing and not find_column(tables[0], header):
            del chosen[0][field]
    return [Vocabulary(get_phrases("jobs"), each, machines) for each in chosen]


def _leave_out_sizes(table: Table, vocabulary: Vocabulary) -> None:
    """Beside a height, w is a width, a weight is a mass and a length is no duration."""
    stems = {column: _get_stem(column.header) for column in list_free(table)[:1000]}
    beside = set(stems.values())
    has_sizes = not beside.isdisjoint(word for word in get_words("words.sizes") if len(word) > 3 or not word.isascii())
    for column, stem in stems.items() if has_sizes or {"l", "h"} <= beside else ():
        meaning = vocabulary.look_up_usual(column.header)
        if meaning and meaning.field in ("late_cost", "duration") and stem in get_words("words.only_alone"):
            column.leave_out("it stands among sizes", "sizes" if len(stem) > 1 else None)


def _get_stem(header: str) -> str:
    """The first word, or the letter of a symbol such as w_i."""
    first = next(iter(tokenize(header)), "")
    return first[0] if first[1:] in ("i", "j") else first


def _leave_out_misfits(table: Table) -> None:
    has_duration = table.get_filled("duration") is not None
    for column in table.columns:
        if has_duration and column.is_on_machine:
            leave_out_misfit(column, is_duration, None)
        elif column.field in _SHAPES:
            leave_out_misfit(column, *_SHAPES[column.field])
    if (done := table.get_filled("done")) and done.evidence == BY_HEADER:
        if table.get_column("quantity") and is_mostly(done, str.isdigit):
            done.leave_out("it may count pieces", "status")
        elif any(cell.isdigit() and parse_flag(cell) is None for cell in sample(done)):
            done.leave_out("its cells do not fit its header", "status")
    for links in filter(None, map(table.get_filled, ("after", "before"))):
        if links.evidence == BY_HEADER and not _has_row_names(links, table):
            links.leave_out("its cells name no jobs", "steps")
    status = table.get_column("status")
    # In an address, a state is a place.
    is_state = status and status.evidence == BY_HEADER and "state" in tokenize(status.header)
    if status and is_state and is_mostly(status, re.compile("[A-Z]{2}").fullmatch):
        status.leave_out("its cells do not fit its header")


def _has_row_names(links: Column, table: Table) -> bool:
    """A Prerequisite may be a remark such as "drawing approved", but After is a link even to nothing."""
    if not {"after", "predecessor", "predecessors", "successor", "successors"}.isdisjoint(tokenize(links.header)):
        return True
    named = {
        to_key(part) for cell in sample(links) for pattern in (r"[,;|]", r"[\W_]+") for part in re.split(pattern, cell)
    }
    others = list_free(table)[:100] + [each for each in table.columns if each.evidence == BY_CHOICE]
    return any(not named.isdisjoint(collect_keys(column)) for column in others if column is not links)


def _settle_work(tables: Sequence[Table], vocabulary: Vocabulary, shop: ShopTables) -> None:
    """A quantity counts only beside a time for each piece or a rate, and they only beside a quantity."""
    timed = tables[-1]
    if timed.get_filled("piece_time") and "quantity" not in vocabulary.chosen:
        _take_lot_size(tables)
    quantities = [column for table in tables if (column := table.get_column("quantity"))]
    is_timed = timed.get_column("piece_time") or timed.get_filled("duration")
    if quantities and "rate" not in vocabulary.chosen and not is_timed:
        as_machines = Vocabulary(get_phrases("machines"))
        for column in list_free(timed):
            if (found := as_machines.look_up(column.header)) and found.field == "rate" and found.unit:
                column.take_for("rate", BY_HEADER, found.unit)
                break
    piece, duration = timed.get_column("piece_time"), timed.get_column("duration")
    usual = piece and vocabulary.look_up_usual(piece.header)
    is_added = usual and usual.field == "piece_time" and usual.get_tier("jobs") == "added"
    is_added = is_added or bool(quantities and duration and has_word(duration.header, "words.preparation"))
    if piece and is_added and duration and duration.evidence == BY_HEADER and not timed.get_column("setup_time"):
        duration.field, duration.evidence = "setup_time", f"it stands beside {enquote(piece.header)}"
    if piece and not quantities and timed.get_filled("piece_time"):
        if not timed.get_column("duration") or piece.evidence == BY_CHOICE:
            text = f"{piece.describe()} is the time for one piece, but no column is known "
            advice: Part = "as the quantity. Name it with ", Remedy.for_column("quantity"), ". "
            whole = "If this is the whole time, give ", Remedy.for_column("duration", piece.header)
            raise InputError(text, advice, whole, ".", code="no-quantity-column", place=piece.locate())
        piece.leave_out("there is no quantity", "pieces")
    elif piece and not quantities:
        piece.leave_out("it is empty")
    rates = shop.fleet.get_column("rate")
    if piece and piece.field and rates and len(set(rates.cells)) > 1 and BLANKS.isdisjoint(piece.cells):
        rates.leave_out(f"{enquote(piece.header)} times every job", "rates")
    if not (timed.get_column("piece_time", "rate") or shop.fleet.get_column("rate")):
        for column in quantities:
            if column.evidence == BY_CHOICE:
                text = f"{column.describe()}: a quantity needs a time for each piece, or "
                advice = "machines with a rate. Give ", Remedy.for_column("piece_time"), ", or "
                by_rate = Remedy("machines", placeholder="a file", quote=""), " with a column such as Units per hour."
                raise InputError(text, advice, by_rate, code="quantity-without-time", place=column.locate())
            # A product's routing seldom holds for any quantity.
            column.leave_out("no time is for one piece", "quantities" if len(tables) > 1 else None)
    if not any(list_work_columns(table) for table in tables):
        advice = "Name it with ", Remedy.for_column("duration"), "."
        raise InputError(
            f"{timed.origin}: none of the columns {list_headers(timed)} is known as a duration. ",
            advice if timed.header_row is not None else advise_by_place(timed, "duration"),
            (" With a column for each machine, name them with ", Remedy("machines"), ". With quantities, give "),
            (Remedy.for_column("piece_time"), ", or rates in the table of machines. "),
            ("For orders of products, give ", Remedy("routing"), "."),
            code="no-duration-column",
            place=timed.origin.location,
        )


def _take_lot_size(tables: Sequence[Table]) -> None:
    """A job's lot size is its quantity, unless it has another."""
    if not any(table.get_column("quantity") for table in tables):
        for column in [each for each in list_free(tables[0]) if keys.is_listed(each, "words.lot_sizes")][:1]:
            column.take_for("quantity", BY_HEADER)


def _drop_totals(table: Table) -> None:
    amounts = list_work_columns(table) or [each for each in table.columns if each.field == "due"] or table.columns[-1:]
    drop_totals(table, amounts[0])


def _skip_finished(table: Table) -> None:
    """They stay in the table, as the date or the quantity of an order may stand on them alone."""
    labels = table.get_cells("name" if table.get_column("name") else "order")
    for at, state in enumerate(read_states(table, warning=True) or ()):
        if state in FINISHED:
            step = table.get_column("step")
            label = f"{labels[at]}/{step.cells[at]}" if step and not table.get_column("name") else labels[at]
            table.skipped.append(Skip(table.rows[at], state, label))


def _settle_priority(tables: Sequence[Table], options: ReadOptions) -> None:
    columns = [column for table in tables if (column := table.get_column("priority"))]
    if options.priority is not None and not columns:
        text = " has no Priority column for ", Remedy("priority"), ". Name it with ", Remedy.for_column("priority"), "."
        raise make_file_error(tables[0].origin, text, code="no-priority-column")
    for column in columns if options.priority is None else ():
        differs = len({to_key(cell) for cell in set(column.cells)}) > 1
        column.leave_out("--priority is not given", "priority" if differs else None)
