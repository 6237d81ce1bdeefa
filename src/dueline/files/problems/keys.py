"""Which columns name a job, its order and its step. Headers offer candidates, and the rows decide."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from dueline.files.cells.headers import Meaning, Vocabulary, tokens
from dueline.files.cells.lexicon import words
from dueline.files.cells.table import Column, Table
from dueline.files.problems.step_order import rank_of
from dueline.files.tables.columns import BY_CHOICE, BY_HEADER, ROW_ORDER, free_columns, take_best
from dueline.files.tables.shapes import ROWS_SAMPLED, is_value, mostly, repeats, sample, tells_rows_apart
from dueline.model.errors import notify, warn
from dueline.model.text import quoted

_JOBS = ("job", "job_number", "job_name")
_ORDERS = ("order_number", "order")
_GENERIC = ("name", "number")
NAMES = (*_JOBS, *_ORDERS, *_GENERIC)
_MOST_TRIED = 40


class Key(NamedTuple):
    """A column whose header could name something, and the tier of the language files that it is in."""

    meaning: Meaning
    tier: str
    column: Column


def keys_of(table: Table, vocabulary: Vocabulary, field: str = "name") -> list[Key]:
    """The free, filled columns whose headers fit the field, best first."""
    found = [(vocabulary.usual_meaning(column.header), column) for column in free_columns(table)]
    keys = [Key(each, each.tier("jobs"), column) for each, column in found if each and each.field == field]
    weakest = len(NAMES) if field == "name" else 9
    return sorted((each for each in keys if any(each.column.cells)), key=lambda each: min(each.meaning.rank, weakest))


def _name_candidates(keys: Sequence[Key]) -> list[Key]:
    """Any column that tells the rows apart will do. A product that repeats is no name at all."""
    if len(keys) == 1 and keys[0].tier in NAMES:
        return list(keys)
    found = [each for each in keys if tells_rows_apart(each.column)] or [each for each in keys if each.tier in NAMES]
    return found[:1] if found and found[0].tier not in NAMES else found


def with_likely_name(table: Table, vocabulary: Vocabulary, action: Callable[[Table], None]) -> None:
    """Call the action while the likeliest column is the name, before the rows can settle it."""
    likely = [] if table.column("name") else _name_candidates(keys_of(table, vocabulary))[:1]
    for each in likely:
        each.column.field = "name"
    action(table)
    for each in likely:
        each.column.field = None


def take_name(table: Table, vocabulary: Vocabulary) -> None:
    if "name" not in vocabulary.chosen and (found := _name_candidates(keys_of(table, vocabulary))):
        take_best(table, "name", [(each.meaning, each.column) for each in found])


def settle_keys(table: Table, vocabulary: Vocabulary) -> None:
    """Find the order and step of each row if the table has steps, and the column that names its jobs."""
    step = step_column(table, vocabulary)
    order = table.column("order") or (step and _order_beside(step, table, vocabulary))
    if order is None and step is None and "step" not in vocabulary.chosen:
        order, step = _steps_by_content(table, vocabulary)
    if order and step:
        fill_down(order, step)
    if order and step and repeats(order):
        take_order(order, BY_HEADER)
        take_step(table, vocabulary, step)
        _part_orders(table, vocabulary)
        take_name_of_steps(table, vocabulary, order)
        return
    if order is None and "order" not in vocabulary.chosen and (table.filled("after") or table.filled("before")):
        groups = [each.column for each in keys_of(table, vocabulary) if each.tier in _ORDERS and repeats(each.column)]
        for column in groups[:1]:
            column.take_for("order", BY_HEADER)
    is_order = order in _of_tier(keys_of(table, vocabulary), *_ORDERS)
    take_name(table, vocabulary)
    if order and not table.column("name") and "name" not in vocabulary.chosen and tells_rows_apart(order):
        order.take_for("name", BY_HEADER)
    # With one step each, an order's step only serves to know it again in a later list.
    if step and order and step.field is None and (is_order or mostly(step, is_value)):
        step.take_for("step", BY_HEADER)
    if "step" not in vocabulary.chosen and not table.filled("after") and not table.filled("before"):
        _warn_if_like_steps(table, vocabulary, step)


def take_linked_numbers(table: Table, vocabulary: Vocabulary) -> None:
    """Links may give the jobs' numbers, where another column gives their names."""
    links, name = table.filled("after") or table.filled("before"), table.column("name")
    if links is None or name is None:
        return
    used = {word for cell in sample(links) for word in re.split(r"[^\w.-]+", cell) if word}
    for column in _of_tier(keys_of(table, vocabulary), *_JOBS, *_GENERIC, "step_id"):
        if tells_rows_apart(column) and len(used & set(column.cells)) > len(used & set(name.cells)):
            column.take_for("other name", f"{quoted(links.header)} lists its values")
            return


def take_order(order: Column, evidence: str) -> None:
    if order.field == "name":  # chosen as the name, but it repeats
        order.field = "order"
    order.take_for("order", evidence)


def step_column(table: Table, vocabulary: Vocabulary) -> Column | None:
    if vocabulary.chosen.get("step") == ROW_ORDER:
        return add_row_order(table, BY_CHOICE)
    if "step" in vocabulary.chosen:
        return table.column("step")
    steps, keys = keys_of(table, vocabulary, "step"), keys_of(table, vocabulary)
    operations = [table.column("operation")] if "operation" in vocabulary.chosen else _of_tier(keys, "operation")
    named = list(filter(None, operations))
    numbered = [column for column in named if mostly(column, str.isdigit)]
    # An export may have a Sequence that is the same in all rows, beside the true number of the step.
    others = [*_of_tier(steps, "vague"), *numbered, *filter(repeats, _of_tier(keys, "step_id"))]
    if not (table.filled("after") or table.filled("before")):
        others += [*named, *_of_tier(keys, "step_id")]
    else:
        others += named
    plain = sorted(_of_tier(steps, "plain"), key=lambda column: not mostly(column, is_value))
    return next(iter(plain + [column for column in others if len(set(column.cells)) > 1] + others), None)


def add_row_order(table: Table, evidence: str) -> Column:
    """A column that numbers the rows. Each order counts its own, once its rows are known."""
    column = Column(table.origin, ROW_ORDER, ["1"] * len(table.rows), table.rows, "step", evidence=evidence)
    table.columns.append(column)
    return column


def _of_tier(keys: Sequence[Key], *tiers: str) -> list[Column]:
    return [each.column for each in keys if each.tier in tiers]


def _may_be_step(column: Column) -> bool:
    return _is_listed(column, "words.maybe_step")


def _is_listed(column: Column, path: str) -> bool:
    return " ".join(tokens(column.header)) in words(path)


def _distinct(*columns: Column | None) -> int:
    return len(set(zip(*(column.cells for column in columns if column), strict=True)))


def _order_beside(step: Column, table: Table, vocabulary: Vocabulary) -> Column | None:
    if "order" in vocabulary.chosen:
        return None
    keys = [each for each in keys_of(table, vocabulary) if each.column is not step]
    chosen = table.column("name")

    def groups(column: Column) -> bool:
        return repeats(column) or ("" in column.cells and bool(column.cells[0]))

    if chosen and groups(chosen):
        return chosen
    if orders := _of_tier(keys, *_ORDERS):
        return max(orders, key=lambda column: (groups(column) and _distinct(column, step), -orders.index(column)))
    jobs = sorted(_of_tier(keys, *_JOBS), key=_may_be_step)
    if found := next(filter(groups, jobs), None):
        return found
    # A product or a batch that repeats is an order only if the steps fit, or if nothing else tells the rows apart.
    is_named, plain_names = bool(jobs or chosen), _of_tier(keys, "name")
    for column in filter(groups, _of_tier(keys, *_GENERIC, "batch") + _of_tier(keys, "product")):
        fits = mostly(step, is_value) and _distinct(column, step) == len(table.rows) and column not in plain_names
        if (fits or not is_named) and _distinct(column, step) > _distinct(column):
            return column
    return chosen or next(iter(jobs or _of_tier(keys, *_GENERIC, "batch")), None)


def fill_down(order: Column, step: Column) -> None:
    """An export may name an order on its first row only. A row whose step starts anew is an order of its own."""
    if "" not in order.cells:
        return
    cells, filled = list(order.cells), 0
    for at in range(1, len(cells)):
        if not cells[at] and cells[at - 1] and step.cells[at]:
            before, own = rank_of(step.cells[at - 1]), rank_of(step.cells[at])
            if before is None or own is None or before <= own:
                cells[at], filled = cells[at - 1], filled + 1
    if filled:
        order.cells = cells
        tell = notify if mostly(step, is_value) else warn
        tell(f"{order.origin}: an empty cell in {quoted(order.header)} was taken for the order above it.")


def take_step(table: Table, vocabulary: Vocabulary, step: Column) -> None:
    """Take the step, and the name of its operation if another column has it."""
    step.take_for("step", BY_HEADER)
    if "operation" not in vocabulary.chosen:
        keys = keys_of(table, vocabulary)
        others = [each.column for each in keys if _may_be_step(each.column) or each.tier == "name"]
        others += [each.column for each in keys_of(table, vocabulary, "step") if not mostly(each.column, is_value)]
        for column in (_of_tier(keys, "operation") + list(filter(repeats, others)))[:1]:
            column.take_for("operation", BY_HEADER)


def _part_orders(table: Table, vocabulary: Vocabulary) -> None:
    """Where an order has several items, each with steps from the first on, each item is an order of its own."""
    order, step = table.column("order"), table.column("step")
    if order is None or step is None or _distinct(order, step) == len(table.rows) or step.header == ROW_ORDER:
        return
    keys = keys_of(table, vocabulary)
    work = [table.column(field) for field in ("machine", "duration", "piece_time", "setup_time", "operation")]
    are_components = _distinct(order, step, *work) == _distinct(order, step)
    parts = [*filter(repeats, _of_tier(keys, *_JOBS, *_ORDERS)), *_of_tier(keys, "batch")]
    parts += [] if are_components else filter(None, [table.column("product"), *_of_tier(keys, "product")])
    for part in parts:
        firsts: dict[object, tuple[int, ...]] = {}
        for name, item, cell in zip(order.cells, part.cells, step.cells, strict=True):
            for each in (name, (name, item)):
                firsts[each] = min(firsts.get(each, rank := rank_of(cell) or ()), rank)
        start_alike = all(firsts[pair] == firsts[pair[0]] for pair in zip(order.cells, part.cells, strict=True))
        if start_alike and _distinct(order, part, step) > _distinct(order, step):
            part.take_for("item", "it parts the steps of one order")
            return


def take_name_of_steps(table: Table, vocabulary: Vocabulary, order: Column) -> None:
    """A column names the steps if it has one value for each of them."""
    if "name" in vocabulary.chosen or not (step := table.column("step")):
        return
    steps = [order, table.column("item"), step, table.column("operation")]
    count = len(table.rows) if step.header == ROW_ORDER else _distinct(*steps)
    keys = keys_of(table, vocabulary)
    if (usual := vocabulary.usual_meaning(step.header)) and usual.tier("jobs") == "step_id":
        keys.append(Key(usual, "step_id", step))
    for each in keys:
        if each.tier in (*_JOBS, *_GENERIC, "step_id") and "" not in each.column.cells:
            one_each = _distinct(each.column) == count == _distinct(each.column, *steps)
            if one_each or (each.tier in _JOBS and tells_rows_apart(each.column)):
                each.column.take_for("name", BY_HEADER)
                return


def _rises_within(key: Column, column: Column) -> bool:
    """Whether whole numbers rise within each value of the key, and start anew with the next."""
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 5 for cell in column.cells[:ROWS_SAMPLED]):
        return False
    runs: dict[str, list[int]] = {}
    for name, cell in zip(key.cells[:ROWS_SAMPLED], column.cells, strict=False):
        runs.setdefault(name, []).append(int(cell))
    strides = {later - earlier for run in runs.values() for earlier, later in pairwise(run)}
    starts = {run[0] for run in runs.values()}
    regular = len(strides) == 1 or all(stride % 5 == 0 for stride in strides)
    return bool(strides) and min(strides) > 0 and regular and len(starts) == 1 and starts <= {0, 1, 10, 100}


def _steps_by_content(table: Table, vocabulary: Vocabulary) -> tuple[Column | None, Column | None]:
    """With no column of steps: the tasks of a job that repeats, or a number that rises where the names repeat."""
    if "order" in vocabulary.chosen or len(table.columns) < 3:
        return None, None
    keys = keys_of(table, vocabulary)
    tasks = [each.column for each in keys if _may_be_step(each.column)]
    for each in keys:
        has_tasks = each.tier in _JOBS and each.column not in tasks
        own = tasks + _of_tier(keys, "name") if _is_listed(each.column, "words.holds_steps") else tasks * has_tasks
        if own and repeats(each.column):
            return each.column, own[0]
    names = [chosen] if (chosen := table.column("name")) else [each.column for each in _name_candidates(keys)]
    order = min(names, key=_may_be_step, default=None)
    if order is None or not repeats(order):
        return None, None
    for column in (each for each in tasks if each is not order):
        return order, column
    for column in free_columns(table)[:_MOST_TRIED]:
        if column is not order and not vocabulary.usual_meaning(column.header) and _rises_within(order, column):
            column.take_for("step", f"its numbers rise within each {quoted(order.header)}")
            warn(
                f"{table.origin}: {quoted(column.header)} was taken for the number of a step, as it rises within each "
                f"{quoted(order.header)}. Confirm it with --column {quoted('step=' + column.header)}, or give "
                "--column step= --column name= for separate jobs."
            )
            return order, column
    return None, None


def _warn_if_like_steps(table: Table, vocabulary: Vocabulary, step: Column | None) -> None:
    """The rows are planned as separate jobs. Say so if some of them seem to belong together."""
    if (name := table.column("name")) and len(table.columns) < 3:
        return
    free, keys = free_columns(table)[:_MOST_TRIED], keys_of(table, vocabulary)
    machine = table.filled("machine") or table.filled("machine_type")
    grouping = _of_tier(keys, *_JOBS, *_ORDERS, "batch")
    for column in filter(None, [table.column("order"), *free]):
        if column is step or (
            column not in grouping and not repeats(column.picked(range(min(len(column.cells), ROWS_SAMPLED))))
        ):
            continue
        is_key = column in grouping or column.field == "order"
        varying = [each for each in (step, machine, name if name and _may_be_step(name) else None) if each and is_key]
        varying += [step] if step and column in _of_tier(keys, "product") else []
        rising = any(_rises_within(column, other) for other in [*free, *filter(None, [step])] if other is not column)
        if (
            repeats(column)
            and (name is None or not repeats(name))
            and (rising or any(_distinct(column, each) > _distinct(column) for each in varying))
        ):
            by = "step=" + (step.header if step else ROW_ORDER)
            warn(
                f"{table.origin}: rows with the same {quoted(column.header)} look like steps of one order, but are "
                f"planned as separate jobs. If they are steps, give --column {quoted('order=' + column.header)} "
                f"--column {quoted(by)}; if not, --column step="
            )
            return
    if step and step.field is None and len(set(step.cells)) > 1 and mostly(step, is_value):
        step.doubt = "lone steps"
    elif step and step.field is None and step in _of_tier(keys, "step_id") and repeats(step) and name is None:
        step.doubt = "repeated steps"
    elif step and step.field and step.cells == [str(at + 1) for at in range(len(step.cells))] and len(step.cells) > 2:
        step.leave_out("no order repeats", "lone steps")
