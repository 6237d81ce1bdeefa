"""Rows that look like steps, though no header says so: read as steps where nothing else fits, and else warned of."""

from collections.abc import Sequence
from itertools import groupby, pairwise, product

from dueline.files.cells.headers import Vocabulary, is_english, mentions, tokens
from dueline.files.cells.table import Column, Table
from dueline.files.problems.keys import (
    GENERIC,
    JOBS,
    ORDERS,
    Key,
    distinct,
    is_listed,
    keys_of,
    may_be_step,
    name_candidates,
    of_tier,
)
from dueline.files.tables.columns import BY_HEADER, ROW_ORDER, free_columns
from dueline.files.tables.shapes import ROWS_SAMPLED, is_value, mostly, repeats
from dueline.model.errors import warn
from dueline.model.notices import Remedy
from dueline.model.text import enquote

_MOST_TRIED = 40


def steps_by_content(table: Table, vocabulary: Vocabulary) -> tuple[Column | None, Column | None]:
    """With no column of steps: the tasks of a job that repeats, or a number that rises where the names repeat."""
    if "order" in vocabulary.chosen or len(table.columns) < 3:
        return None, None
    keys = keys_of(table, vocabulary)
    tasks = [each.column for each in keys if may_be_step(each.column)]
    # Tasks that come again in each project or product name no job, unless another column does.
    others = set(of_tier(keys, *JOBS, *ORDERS, *GENERIC)) - set(tasks)
    for group, task in product(of_tier(keys, "batch", "product"), tasks) if not others else ():
        if repeats(group) and repeats(task) and distinct(group, task) == len(table.rows):
            return group, task
    for each in keys:
        has_tasks = each.tier in JOBS and each.column not in tasks
        own = tasks + of_tier(keys, "name") if is_listed(each.column, "words.holds_steps") else tasks * has_tasks
        if own and repeats(each.column):
            return each.column, own[0]
    names = [chosen] if (chosen := table.column("name")) else [each.column for each in name_candidates(keys)]
    order = min(names, key=may_be_step, default=None)
    numbers = [each for each in free_columns(table)[:_MOST_TRIED] if each is not order and mostly(each, str.isdigit)]
    if order is None or not (tasks or numbers) or not repeats(order):
        return None, None
    for column in (each for each in tasks if each is not order):
        return order, column
    for column in numbers:
        if not vocabulary.usual_meaning(column.header) and _rises_within(order, column):
            column.take_for("step", f"its numbers rise within each {enquote(order.header)}")
            text = f"{table.origin}: {enquote(column.header)} was taken for the number of a step, as it rises within "
            confirm = f"each {enquote(order.header)}. Confirm it with ", Remedy.for_column("step", column.header)
            reject = Remedy.for_column("step", ""), " ", Remedy.for_column("name", ""), " for separate jobs."
            warn(text, confirm, ", or give ", reject, code="step-guessed", place=column.location())
            return order, column
    return None, None


def take_order_named_like_a_step(table: Table, vocabulary: Vocabulary) -> None:
    """OP is an operation in English and an order in Portuguese, where its rows stand together and hold steps."""
    keys = keys_of(table, vocabulary)
    known = [column for column in table.columns[:_MOST_TRIED] if vocabulary.usual_meaning(column.header)]
    if "order" in vocabulary.chosen or all(is_english(tokens(column.header)) for column in known):
        return
    steps = [each.column for each in keys_of(table, vocabulary, "step")] + of_tier(keys, "operation")
    for column in steps if not any(map(repeats, of_tier(keys, *JOBS, *ORDERS))) else ():
        together = len(list(groupby(column.cells))) == distinct(column)
        holds_steps = any(distinct(column, step) > distinct(column) for step in steps)
        if is_listed(column, "words.maybe_order") and together and holds_steps:
            column.take_for("order", "its rows hold steps")
            return


def order_by_content(table: Table, vocabulary: Vocabulary, step: Column) -> Column | None:
    """With steps but no known order: the first column of an unknown header within which they rise."""
    for column in free_columns(table)[:_MOST_TRIED] if "order" not in vocabulary.chosen and repeats(step) else ():
        if not vocabulary.usual_meaning(column.header) and not _is_harmless(column) and _rises_within(column, step):
            text = f"{table.origin}: {enquote(column.header)} was taken for the order, as {enquote(step.header)} rises "
            confirm = "within it. Confirm it with ", Remedy.for_column("order", column.header)
            reject = ", or give ", Remedy.for_column("step", ""), " for separate jobs."
            warn(text, confirm, reject, code="order-guessed", place=column.location())
            return column
    return None


def warn_if_like_steps(table: Table, vocabulary: Vocabulary, step: Column | None) -> None:
    """The rows are planned as separate jobs. Say so if some of them seem to belong together."""
    keys, name = keys_of(table, vocabulary), table.column("name")
    if (order := _seeming_order(table, keys, step, vocabulary)) and not (name and repeats(name)):
        text = f"{table.origin}: rows with the same {enquote(order.header)} look like steps of one order, but are "
        text += "planned as separate jobs. If they are steps, give "
        steps = Remedy.for_column("step", step.header if step else ROW_ORDER)
        advice = Remedy.for_column("order", order.header), " ", steps, "; if not, ", Remedy.for_column("step", "")
        warn(text, advice, code="rows-like-steps", place=order.location())
    elif step and step.field is None and len(set(step.cells)) > 1 and mostly(step, is_value):
        step.doubt = "lone steps"
    elif step and step.field is None and step in of_tier(keys, "step_id") and repeats(step) and name is None:
        step.doubt = "repeated steps"
    elif step and step.evidence == BY_HEADER and _numbers_the_rows(step, vocabulary):
        step.leave_out("no order repeats", "lone steps")


def _seeming_order(table: Table, keys: Sequence[Key], step: Column | None, vocabulary: Vocabulary) -> Column | None:
    """A column that repeats beside a rising number; or an order that repeats beside other steps or machines."""
    name, free = table.column("name"), free_columns(table)[:_MOST_TRIED]
    machine = table.filled("machine") or table.filled("machine_type")
    task = name if name and may_be_step(name) else None
    orders = [*filter(None, [table.column("order")]), *of_tier(keys, *JOBS, *ORDERS, "batch")]
    # A customer is no order, and a price or a quantity numbers no steps.
    free = [column for column in free if not _is_harmless(column)]
    meanings = {column: vocabulary.usual_meaning(column.header) for column in free}
    counters = [column for column, found in meanings.items() if found is None or found.field in ("name", "step")]
    for column in dict.fromkeys([*orders, *free]):
        signs = [step, machine, task] if column in orders else [step] if column in of_tier(keys, "product") else []
        numbers = [other for other in [*counters, *filter(None, [step])] if other is not column]
        if name and column not in orders and distinct(column) + 2 > len(table.rows):
            numbers = [other for other in numbers if other is step]  # one rise may be chance
        if column is not step and (
            any(distinct(column, sign) > distinct(column) for sign in signs if sign)
            or any(_rises_within(column, other) for other in numbers)
        ):
            return column
    return None


def _is_harmless(column: Column) -> bool:
    return mentions(column.header, "hints.harmless") and not mentions(column.header, "jobs.name.order")


def _numbers_the_rows(step: Column, vocabulary: Vocabulary) -> bool:
    """Steps 1, 2, 3 may be those of one order, and a Sequence of 2, 1, 3 may be meant to be kept."""
    counting = [str(at + 1) for at in range(len(step.cells))]
    found = vocabulary.usual_meaning(step.header)
    in_any_order = found is not None and found.tier("jobs") == "vague" and set(step.cells) == set(counting)
    return len(counting) > 2 and (step.cells == counting or in_any_order)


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
