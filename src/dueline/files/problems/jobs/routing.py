"""Orders in one table and their steps in another, joined on the column that they share."""

import re
from dataclasses import replace

from dueline.files.cells.headers import ACTUAL_TIMES, Vocabulary, to_key
from dueline.files.cells.size_limits import MOST_STEPS
from dueline.files.cells.table import BLANKS, Column, Faults, Table
from dueline.files.problems import keys
from dueline.files.problems.jobs import step_columns
from dueline.files.problems.jobs.statuses import read_states
from dueline.files.tables.columns import BY_HEADER, ROW_ORDER, list_free, list_headers
from dueline.files.tables.shapes import collect_keys, has_repeats, is_mostly, is_unique, is_value
from dueline.files.tables.states import FINISHED
from dueline.model.errors import InputError, notify, warn
from dueline.model.notices import Remedy
from dueline.model.text import enquote, list_names, pluralize

_MOST_TRIED = 60
_JOIN = "product"


def settle_join(orders: Table, routing: Table, our_words: Vocabulary, their_words: Vocabulary) -> None:
    """Find the shared column, the name of each order, and the number of each step."""
    step = step_columns.find_step_column(routing, their_words)
    ours, theirs = _find_join_columns(orders, routing, our_words, their_words, step)
    theirs.take_for(_JOIN, f"the orders name its values under {enquote(ours.header)}")
    if step is not None:
        step_columns.fill_down(theirs, step)

    our_keys = keys.find_keys(orders, our_words)
    names = keys.select_tier(our_keys, *keys.NAMES) or list(filter(is_unique, keys.select_tier(our_keys, "batch")))
    order = orders.get_column("order", "name")
    order = order or next(filter(is_unique, names), None) or next(iter(names), None)
    order = order or (ours if ours.position and is_unique(ours) else None)
    if order is not None:
        step_columns.take_order(order, BY_HEADER)
    ours.take_for(_JOIN, f"the routing lists its values under {enquote(theirs.header)}")
    if order is not None and order is not ours and has_repeats(order):
        ours.also += ("item",)

    if step is None and "step" not in their_words.chosen and has_repeats(theirs):
        step = step_columns.add_row_order(routing, "no column numbers the steps")
        text = f"{routing.origin} has no column of steps, so the rows of each {enquote(theirs.header)} run in their "
        confirm = "order. Confirm it with ", Remedy.for_column("step", ROW_ORDER, quote="'")
        reject = ". If they are a choice of machines, give ", Remedy.for_column("step", "")
        warn(text, confirm, reject, code="steps-in-row-order", place=routing.origin.location)
    if step is not None:
        step_columns.take_step(routing, their_words, step)
    _warn_of_near_misses(theirs, ours)
    if order is ours:
        step_columns.take_name_of_steps(routing, their_words, theirs)
        _note_unlisted(theirs, ours)
        for column in orders.columns:
            # Times that are listed order by order are for the whole order.
            column.doubt = None if column.doubt == "quantities" and _is_order(ours, our_words) else column.doubt
    if (quantity := routing.get_filled("quantity")) and orders.get_filled("quantity"):
        quantity.leave_out("the orders have their own", "base quantities" if set(quantity.cells) != {"1"} else None)


def _is_order(column: Column, vocabulary: Vocabulary) -> bool:
    found = vocabulary.look_up_usual(column.header)
    return found is not None and found.get_tier("jobs") in keys.NAMES


def _find_join_columns(
    orders: Table, routing: Table, our_words: Vocabulary, their_words: Vocabulary, step: Column | None
) -> tuple[Column, Column]:
    """The pair that gives the most orders a routing, and among equals the one whose headers agree."""

    def candidates(table: Table) -> dict[Column, set[str]]:
        chosen = table.get_column(_JOIN)
        usable = [*list_free(table), *filter(None, map(table.get_column, ("order", "name", "family")))]
        return {each: collect_keys(each) for each in ([chosen] if chosen else usable[:_MOST_TRIED]) if each is not step}

    def find_tier(column: Column, vocabulary: Vocabulary) -> str:
        found = vocabulary.look_up_usual(column.header)
        return "product" if column.field == _JOIN else found.get_tier("jobs") if found and found.field == "name" else ""

    merits = {}
    offers = candidates(routing)
    for ours, values in candidates(orders).items():
        for theirs, listing in offers.items():
            tiers = find_tier(ours, our_words), find_tier(theirs, their_words)
            same = to_key(ours.header) == to_key(theirs.header)
            generic = set(tiers) <= {"name", "number"}
            agree = 2 * (same and not generic) + (tiers[0] == tiers[1] != "" and not generic)
            share = len(values & listing) / max(1, len(values))
            # Numbers coincide by chance, unless the headers have something in common.
            if (share or (agree and not orders.rows)) and (agree or all(tiers) or not is_mostly(ours, is_value)):
                merits[ours, theirs] = (all(tiers) or agree > 0, share, all(tiers), agree, len(values))
    if not merits and step is not None and is_unique(step) and not _has_products(routing, their_words):
        text = f"{routing.origin} names no product or order, so every order has these steps."
        notify(text, code="one-routing-for-all", place=routing.origin.location)
        return _add_constant_column(orders), _add_constant_column(routing)
    if not merits:
        text = f"{orders.origin} and {routing.origin} share no column: no value under {list_headers(orders)} "
        text += f"is listed under {list_headers(routing)}. Name the two with "
        advice = Remedy.for_column("product"), " ", Remedy.for_column("routing.product"), "."
        raise InputError(text, advice, code="no-shared-column", place=routing.origin.location)
    return max(merits, key=merits.__getitem__)


def _has_products(routing: Table, vocabulary: Vocabulary) -> bool:
    tiers = {each.tier for each in keys.find_keys(routing, vocabulary)}
    return routing.get_column(_JOIN) is not None or not tiers <= {"operation", "step_id", "name", "thing"}


def _add_constant_column(table: Table) -> Column:
    """A column to join on that is in no file, and so has no place."""
    table.columns.append(Column(table.origin, "", ["*"] * len(table.rows), table.rows))
    return table.columns[-1]


def _warn_of_near_misses(theirs: Column, ours: Column) -> None:
    """A step under "Gate." or under no product at all would drop out of the routing of "Gate"."""
    known = collect_keys(ours)
    letters = {re.sub(r"\W", "", each) for each in known} | {""}
    near = {
        cell for cell in set(theirs.cells) if to_key(cell) not in known and re.sub(r"\W", "", to_key(cell)) in letters
    }
    if near:
        at = next(at for at, cell in enumerate(theirs.cells) if cell in near)
        found = enquote(theirs.cells[at]) if theirs.cells[at] else "an empty cell"
        text = f"{theirs.describe(at)}: {found} matches no order, so its step was left out. "
        text += f"Spell it as {ours.origin} does."
        warn(text, code="step-matches-no-order", place=theirs.locate(at), value=theirs.cells[at])


def _note_unlisted(theirs: Column, ours: Column) -> None:
    known = collect_keys(ours)
    if strays := [cell for cell in dict.fromkeys(theirs.cells) if cell not in BLANKS and to_key(cell) not in known]:
        text = f"{theirs.origin}: left out the steps of {list_names(strays)}, which {ours.origin} does not list."
        notify(text, code="steps-of-unlisted-orders", place=theirs.locate(), count=len(strays))


def join_routing(orders: Table, routing: Table, faults: Faults) -> tuple[Table, list[str] | None]:
    """A row for each order and step, and its status. Where both tables have a field, the routing's cell wins."""
    ours, theirs = orders.get_column(_JOIN), routing.get_column(_JOIN)
    assert ours is not None
    assert theirs is not None
    rows_of: dict[str, list[int]] = {}
    for at, cell in enumerate(theirs.cells):
        rows_of.setdefault(to_key(cell), []).append(at)
    rows_of.pop("", None)
    order_states, step_states = read_states(orders), read_states(routing)
    steps = [rows_of.get(to_key(cell), [-1]) for cell in ours.cells]
    if (count := sum(map(len, steps))) > MOST_STEPS:
        text = f"{orders.origin} comes to {pluralize(count, 'step')}, over the limit of {MOST_STEPS:,}. Plan fewer."
        raise InputError(text, code="too-many-steps", place=orders.origin.location, count=count, limit=MOST_STEPS)
    own_times = orders.get_cells("duration")
    lacking = [at for at, found in enumerate(steps) if found == [-1] and own_times[at] in BLANKS]
    lacking = [at for at in lacking if not order_states or order_states[at] not in FINISHED]
    faults.add(ours, lacking, f"has no steps in {routing.origin}. Add them there, or take the order out.")
    if order := orders.get_column("order"):
        _report_repeats(orders, order, faults)
    faults.raise_if_any()

    left = [at for at, found in enumerate(steps) for _ in found]
    right = [at for found in steps for at in found]
    table = orders.select_rows(left)
    for column in filter(None, map(table.get_column, ACTUAL_TIMES)):
        column.leave_out("an order's times say nothing of any one step")
    if duration := table.get_column("duration"):
        duration.cells = [cell if at < 0 else "" for cell, at in zip(duration.cells, right, strict=True)]
    if order is None:
        table.columns.append(Column(orders.origin, "", [str(at + 1) for at in left], table.rows, "order"))
    for column in [each.select_rows(right) for each in routing.columns if each is not theirs or each.also]:
        _add(table, column)
    states = None
    if order_states or step_states:
        wholes = [order_states[at] if order_states else "open" for at in left]
        parts = [step_states[at] if step_states and at >= 0 else "open" for at in right]
        # An order that is under way says nothing of any one step.
        states = [whole if whole in FINISHED else part for whole, part in zip(wholes, parts, strict=True)]
    return table, states


def _add(table: Table, column: Column) -> None:
    """Put a column of the routing beside those of the orders."""
    twin = next((each for each in table.columns if each.field == column.field), None) if column.field else None
    if twin is None or column.field in (_JOIN, "status", "done"):
        table.columns.append(column)
    elif BLANKS.issuperset(twin.cells) or BLANKS.isdisjoint(column.cells):
        table.columns[table.columns.index(twin)] = column
    elif not BLANKS.issuperset(column.cells):
        if twin.unit != column.unit:
            text = f"{twin.describe()} and {column.describe()} "
            text += f"are both the {column.field}, in different units. Use one unit, or give "
            raise InputError(text, Remedy("leave_out"), " for one of them.", code="units-differ", place=twin.locate())
        cells = [ours if theirs in BLANKS else theirs for ours, theirs in zip(twin.cells, column.cells, strict=True)]
        table.columns[table.columns.index(twin)] = replace(column, cells=cells)


def _report_repeats(orders: Table, order: Column, faults: Faults) -> None:
    first: dict[tuple[str, str], int] = {}
    pairs = list(zip(order.cells, orders.get_cells("item"), strict=True))
    again = [at for at, pair in enumerate(pairs) if pair[0] and first.setdefault(pair, at) != at]
    remedy = "Give each order its own name."
    faults.add(order, again, lambda at: f"is also in row {order.rows[first[pairs[at]]]}. {remedy}")
