"""The table of jobs, and that of their routing: which column is which, by header and by content."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

from dueline.files.cells.durations import looks_like_duration
from dueline.files.cells.headers import ON_MACHINE, Vocabulary, key, mentions, tokens
from dueline.files.cells.lexicon import phrases, words
from dueline.files.cells.table import BLANKS, Column, Faults, Grid, Skipped, Table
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
from dueline.files.problems.jobs.statuses import row_states
from dueline.files.problems.machines.eligibility import fleet_named_by
from dueline.files.problems.machines.groups import with_paces
from dueline.files.problems.shop_tables import ShopTables
from dueline.files.tables.choices import Choices
from dueline.files.tables.columns import (
    BY_CHOICE,
    BY_HEADER,
    advise_by_place,
    column_at,
    free_columns,
    offered,
    take_by_header,
    take_chosen,
)
from dueline.files.tables.layout import filled_rows, find_table, table_below
from dueline.files.tables.options import ReadOptions
from dueline.files.tables.shapes import is_date, is_value, mostly, sample, spellings_in
from dueline.files.tables.states import FINISHED, truth
from dueline.files.tables.totals import drop_totals
from dueline.model.errors import InputError, notify
from dueline.model.notices import Part, Remedy
from dueline.model.text import enquote

_WORK = ("duration", ON_MACHINE, "piece_time", "quantity")
# The rows have a say in these.
_SETTLED_LATER = ("name", "step", "time_unit")
# Each of these has a header that other things share, so its cells must fit as well. With the topic of a doubt.
_SHAPES: dict[str, tuple[Callable[[str], bool], str]] = {
    "piece_time": (looks_like_duration, "times"),
    "setup_time": (looks_like_duration, "setups"),
    "wait": (looks_like_duration, "waits"),
    "margin": (looks_like_duration, "times"),
    "remaining": (looks_like_duration, "status"),
    "fixed_start": (is_value, "status"),
    "done": (lambda cell: truth(cell) is not None, "status"),
    "after": (lambda cell: not is_date(cell), "releases"),
    "before": (lambda cell: not is_date(cell), "steps"),
}


def job_table(grid: Grid, vocabulary: Vocabulary, faults: Faults) -> Table:
    """The jobs under their header; or with none, a lone row or column of durations, or names beside them."""
    filled = filled_rows(grid)
    rows = [[cell for cell in grid.rows[at] if cell.strip()] for at in filled]
    if not rows or any(vocabulary.chosen.values()) or not looks_like_duration(rows[0][-1].strip()):
        return find_table(grid, vocabulary, faults)
    left = grid.rows[filled[0]].index(rows[0][0])
    if len(rows) == 1 and all(map(looks_like_duration, rows[0])):
        numbers = [filled[0] + grid.first_row] * len(rows[0])
        return Table(grid.origin, [Column(grid.origin, "duration", rows[0], numbers)], numbers)
    if all(len(row) == 1 for row in rows) and not any(map(vocabulary.ranks, rows)):
        return table_below(grid, [""] * left + ["duration"], 0, faults)
    if all(len(row) == 2 and looks_like_duration(row[1].strip()) for row in rows) and not looks_like_duration(
        rows[0][0]
    ):
        text = f"{grid.origin} has no header, so its two columns were taken for name and duration."
        notify(text, code="jobs-without-header", place=grid.origin.location)
        return table_below(grid, [""] * left + ["name", "duration"], 0, faults)
    return find_table(grid, vocabulary, faults)


def understand_jobs(
    jobs: Table, routing: Table | None, shop: ShopTables, choices: Choices, options: ReadOptions
) -> None:
    """Settle the columns and rows of both tables, and with them the machines if none are given."""
    tables = [jobs] if routing is None else [jobs, routing]
    paced = with_paces(shop.fleet, options)
    vocabularies = _vocabularies(tables, choices, paced.names if paced.stated else ())
    for table, vocabulary in zip(tables, vocabularies, strict=True):
        take_chosen(table, vocabulary.chosen, choices.left_out)
        _leave_out_sizes(table, vocabulary)
        take_by_header(table, vocabulary, skip=_SETTLED_LATER)
    if shop.fleet.is_default and (named := fleet_named_by(tables) or shop.fleet_named_by_calendars()):
        shop.fleet = named
        vocabularies = _vocabularies(tables, choices, named.names)
        for table, vocabulary in zip(tables, vocabularies, strict=True):
            take_by_header(table, vocabulary, skip=_SETTLED_LATER)
    shop.fleet = with_paces(shop.fleet, options)

    for table, vocabulary in zip(tables, vocabularies, strict=True):
        if options.saved.jobs is None and (remaining := table.column("remaining")):
            remaining.leave_out("only dueline replan reads it", "remaining")
        _leave_out_misfits(table)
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
        keys.with_likely_name(table, vocabulary, _drop_totals)
    if routing is None:
        step_columns.settle_keys(jobs, vocabularies[0])
        keys.take_linked_numbers(jobs, vocabularies[0])
    else:
        settle_join(jobs, routing, *vocabularies)
    for table in tables:
        for column in (each for each in free_columns(table) if each.also):
            column.field, column.also, column.evidence = column.also[0], column.also[1:], BY_MACHINES
        _skip_finished(table)
    shop.match_machine_columns()
    shop.setups = match_family(tables, shop.setups)
    _settle_priority(tables, options)
    if not jobs.rows:
        notify(f"{jobs.origin} has a header, but no jobs below it.", code="no-jobs", place=jobs.origin.location)


def work_columns(table: Table) -> list[Column]:
    """The columns that say how long the jobs take."""
    found = (column for field in _WORK for column in table.columns if str(column.field).startswith(field))
    return list(dict.fromkeys(found))


def _vocabularies(tables: Sequence[Table], choices: Choices, machines: Sequence[str]) -> list[Vocabulary]:
    """A choice with no kind before it goes to whichever of the two tables has its header."""
    chosen = [dict(choices.columns[str(table.kind)]) for table in tables]
    for field, header in choices.columns["jobs"].items() if len(tables) > 1 else ():
        in_routing = header == "#row" or (not header.startswith("#") and column_at(tables[1], header))
        if not header or in_routing:
            chosen[1].setdefault(field, header)
        if header and in_routing and not column_at(tables[0], header):
            del chosen[0][field]
    return [Vocabulary(phrases("jobs"), each, machines) for each in chosen]


def _leave_out_sizes(table: Table, vocabulary: Vocabulary) -> None:
    """Beside a height, w is a width, a weight is a mass and a length is no duration."""
    stems = {column: _stem(column.header) for column in free_columns(table)[:1000]}
    beside = set(stems.values())
    has_sizes = not beside.isdisjoint(word for word in words("words.sizes") if len(word) > 3 or not word.isascii())
    for column, stem in stems.items() if has_sizes or {"l", "h"} <= beside else ():
        meaning = vocabulary.usual_meaning(column.header)
        if meaning and meaning.field in ("late_cost", "duration") and stem in words("words.only_alone"):
            column.leave_out("it stands among sizes", "sizes" if len(stem) > 1 else None)


def _stem(header: str) -> str:
    """The first word, or the letter of a symbol such as w_i."""
    first = next(iter(tokens(header)), "")
    return first[0] if first[1:] in ("i", "j") else first


def _leave_out_misfits(table: Table) -> None:
    has_duration = table.filled("duration") is not None
    for column in table.columns:
        on_machine = has_duration and str(column.field).startswith(ON_MACHINE)
        fits, topic = (looks_like_duration, None) if on_machine else _SHAPES.get(str(column.field), (None, None))
        if fits and column.evidence == BY_HEADER and not BLANKS.issuperset(column.cells) and not mostly(column, fits):
            column.leave_out("its cells do not fit its header", topic)
    done = table.filled("done")
    if done and done.evidence == BY_HEADER and table.column("quantity") and mostly(done, str.isdigit):
        done.leave_out("it may count pieces", "status")
    elif done and done.evidence == BY_HEADER and any(cell.isdigit() and truth(cell) is None for cell in sample(done)):
        done.leave_out("its cells do not fit its header", "status")
    for links in filter(None, map(table.filled, ("after", "before"))):
        if links.evidence == BY_HEADER and not _refers_to_rows(links, table):
            links.leave_out("its cells name no jobs", "steps")
    status = table.column("status")
    # In an address, a state is a place.
    is_state = status and status.evidence == BY_HEADER and "state" in tokens(status.header)
    if status and is_state and mostly(status, re.compile("[A-Z]{2}").fullmatch):
        status.leave_out("its cells do not fit its header")


def _refers_to_rows(links: Column, table: Table) -> bool:
    """A Prerequisite may be a remark such as "drawing approved", but After is a link even to nothing."""
    if not {"after", "predecessor", "predecessors", "successor", "successors"}.isdisjoint(tokens(links.header)):
        return True
    named = {
        key(part) for cell in sample(links) for pattern in (r"[,;|]", r"[\W_]+") for part in re.split(pattern, cell)
    }
    others = free_columns(table)[:100] + [each for each in table.columns if each.evidence == BY_CHOICE]
    return any(not named.isdisjoint(spellings_in(column)) for column in others if column is not links)


def _settle_work(tables: Sequence[Table], vocabulary: Vocabulary, shop: ShopTables) -> None:
    """A quantity counts only beside a time for each piece or a rate, and they only beside a quantity."""
    timed = tables[-1]
    if timed.filled("piece_time") and "quantity" not in vocabulary.chosen:
        _take_lot_size(tables)
    quantities = [column for table in tables if (column := table.column("quantity"))]
    if (
        quantities
        and "rate" not in vocabulary.chosen
        and not timed.column("piece_time")
        and not timed.filled("duration")
    ):
        as_machines = Vocabulary(phrases("machines"))
        for column in free_columns(timed):
            if (found := as_machines.meaning(column.header)) and found.field == "rate" and found.unit:
                column.take_for("rate", BY_HEADER, found.unit)
                break
    piece, duration = timed.column("piece_time"), timed.column("duration")
    usual = piece and vocabulary.usual_meaning(piece.header)
    is_added = usual and usual.field == "piece_time" and usual.tier("jobs") == "added"
    is_added = is_added or bool(quantities and duration and mentions(duration.header, "words.preparation"))
    if piece and is_added and duration and duration.evidence == BY_HEADER and not timed.column("setup_time"):
        duration.field, duration.evidence = "setup_time", f"it stands beside {enquote(piece.header)}"
    if piece and not quantities and timed.filled("piece_time"):
        if not timed.column("duration") or piece.evidence == BY_CHOICE:
            text = f"{piece.place()} is the time for one piece, but no column is known "
            advice: Part = (
                "as the quantity. Name it with ",
                Remedy.for_column("quantity"),
                ". If this is the whole time, give ",
            )
            whole = Remedy.for_column("duration", piece.header)
            raise InputError(text, advice, whole, ".", code="no-quantity-column", place=piece.location())
        piece.leave_out("there is no quantity", "pieces")
    elif piece and not quantities:
        piece.leave_out("it is empty")
    rates = shop.fleet.column("rate")
    if piece and piece.field and rates and len(set(rates.cells)) > 1 and BLANKS.isdisjoint(piece.cells):
        rates.leave_out(f"{enquote(piece.header)} times every job", "rates")
    if not (timed.column("piece_time") or timed.column("rate") or shop.fleet.column("rate")):
        for column in quantities:
            if column.evidence == BY_CHOICE:
                text = f"{column.place()}: a quantity needs a time for each piece, or "
                advice = "machines with a rate. Give ", Remedy.for_column("piece_time"), ", or "
                by_rate = Remedy("machines", placeholder="a file", quote=""), " with a column such as Units per hour."
                raise InputError(text, advice, by_rate, code="quantity-without-time", place=column.location())
            # A product's routing seldom holds for any quantity.
            column.leave_out("no time is for one piece", "quantities" if len(tables) > 1 else None)
    if not any(work_columns(table) for table in tables):
        advice = "Name it with ", Remedy.for_column("duration"), "."
        raise InputError(
            f"{timed.origin}: none of the columns {offered(timed)} is known as a duration. ",
            advice if timed.header_row is not None else advise_by_place(timed, "duration"),
            (" With a column for each machine, name them with ", Remedy("machines"), ". With quantities, give "),
            (Remedy.for_column("piece_time"), ", or rates in the table of machines. "),
            ("For orders of products, give ", Remedy("routing"), "."),
            code="no-duration-column",
            place=timed.origin.location,
        )


def _take_lot_size(tables: Sequence[Table]) -> None:
    """A job's lot size is its quantity, unless it has another."""
    if not any(table.column("quantity") for table in tables):
        for column in [each for each in free_columns(tables[0]) if keys.is_listed(each, "words.lot_sizes")][:1]:
            column.take_for("quantity", BY_HEADER)


def _drop_totals(table: Table) -> None:
    amounts = work_columns(table) or [each for each in table.columns if each.field == "due"] or table.columns[-1:]
    drop_totals(table, amounts[0])


def _skip_finished(table: Table) -> None:
    """They stay in the table, as the date or the quantity of an order may stand on them alone."""
    labels = table.cells("name" if table.column("name") else "order")
    for at, state in enumerate(row_states(table, warning=True) or ()):
        if state in FINISHED:
            step = table.column("step")
            label = f"{labels[at]}/{step.cells[at]}" if step and not table.column("name") else labels[at]
            table.skipped.append(Skipped(table.rows[at], state, label))


def _settle_priority(tables: Sequence[Table], options: ReadOptions) -> None:
    columns = [column for table in tables if (column := table.column("priority"))]
    if options.priority is not None and not columns:
        text = f"{tables[0].origin} has no Priority column for ", Remedy("priority"), ". Name it with "
        raise InputError(
            text, Remedy.for_column("priority"), ".", code="no-priority-column", place=tables[0].origin.location
        )
    for column in columns if options.priority is None else ():
        differs = len({key(cell) for cell in set(column.cells)}) > 1
        column.leave_out("--priority is not given", "priority" if differs else None)
