"""Rows that look like steps, though no header says so: read as steps where nothing else fits, and else warned of."""

from collections.abc import Sequence
from itertools import groupby, pairwise, product

from dueline.files.cells.headers import Vocabulary, has_word, is_english, tokenize
from dueline.files.cells.table import Column, Table
from dueline.files.problems.keys import (
    GENERIC,
    JOBS,
    ORDERS,
    KeyColumn,
    can_be_step,
    count_distinct,
    find_keys,
    is_listed,
    list_name_columns,
    select_tier,
)
from dueline.files.tables.columns import BY_HEADER, ROW_ORDER, list_free
from dueline.files.tables.shapes import ROWS_SAMPLED, has_repeats, is_mostly, is_value
from dueline.model.errors import warn
from dueline.model.notices import Remedy
from dueline.model.text import enquote

_MOST_TRIED = 40


def guess_steps(table: Table, vocabulary: Vocabulary) -> tuple[Column | None, Column | None]:
    """With no column of steps: the tasks of a job that repeats, or a number that rises where the names repeat."""
    if "order" in vocabulary.chosen or len(table.columns) < 3:
        return None, None
    keys = find_keys(table, vocabulary)
    tasks = [each.column for each in keys if can_be_step(each.column)]
    # Tasks that come again in each project or product name no job, unless another column does.
    others = set(select_tier(keys, *JOBS, *ORDERS, *GENERIC)) - set(tasks)
    for group, task in product(select_tier(keys, "batch", "product"), tasks) if not others else ():
        if has_repeats(group) and has_repeats(task) and count_distinct(group, task) == len(table.rows):
            return group, task
    for each in keys:
        has_tasks = each.tier in JOBS and each.column not in tasks
        own = tasks + select_tier(keys, "name") if is_listed(each.column, "words.holds_steps") else tasks * has_tasks
        if own and has_repeats(each.column):
            return each.column, own[0]
    names = [chosen] if (chosen := table.get_column("name")) else [each.column for each in list_name_columns(keys)]
    order = min(names, key=can_be_step, default=None)
    numbers = [each for each in list_free(table)[:_MOST_TRIED] if each is not order and is_mostly(each, str.isdigit)]
    if order is None or not (tasks or numbers) or not has_repeats(order):
        return None, None
    for column in (each for each in tasks if each is not order):
        return order, column
    for column in numbers:
        if not vocabulary.look_up_usual(column.header) and _is_rising_within(order, column):
            column.take_for("step", f"its numbers rise within each {enquote(order.header)}")
            text = f"{table.origin}: {enquote(column.header)} was taken for the number of a step, as it rises within "
            confirm = f"each {enquote(order.header)}. Confirm it with ", Remedy.for_column("step", column.header)
            reject = Remedy.for_column("step", ""), " ", Remedy.for_column("name", ""), " for separate jobs."
            warn(text, confirm, ", or give ", reject, code="step-guessed", place=column.locate())
            return order, column
    return None, None


def take_order_named_like_a_step(table: Table, vocabulary: Vocabulary) -> None:
    """OP is an operation in English and an order in Portuguese, where its rows stand together and hold steps."""
    keys = find_keys(table, vocabulary)
    known = [column for column in table.columns[:_MOST_TRIED] if vocabulary.look_up_usual(column.header)]
    if "order" in vocabulary.chosen or all(is_english(tokenize(column.header)) for column in known):
        return
    steps = [each.column for each in find_keys(table, vocabulary, "step")] + select_tier(keys, "operation")
    for column in steps if not any(map(has_repeats, select_tier(keys, *JOBS, *ORDERS))) else ():
        together = len(list(groupby(column.cells))) == count_distinct(column)
        holds_steps = any(count_distinct(column, step) > count_distinct(column) for step in steps)
        if is_listed(column, "words.maybe_order") and together and holds_steps:
            column.take_for("order", "its rows hold steps")
            return


def guess_order(table: Table, vocabulary: Vocabulary, step: Column) -> Column | None:
    """With steps but no known order: the first column of an unknown header within which they rise."""
    for column in list_free(table)[:_MOST_TRIED] if "order" not in vocabulary.chosen and has_repeats(step) else ():
        if not vocabulary.look_up_usual(column.header) and not _is_harmless(column) and _is_rising_within(column, step):
            text = f"{table.origin}: {enquote(column.header)} was taken for the order, as {enquote(step.header)} rises "
            confirm = "within it. Confirm it with ", Remedy.for_column("order", column.header)
            reject = ", or give ", Remedy.for_column("step", ""), " for separate jobs."
            warn(text, confirm, reject, code="order-guessed", place=column.locate())
            return column
    return None


def warn_if_like_steps(table: Table, vocabulary: Vocabulary, step: Column | None) -> None:
    """The rows are planned as separate jobs. Say so if some of them seem to belong together."""
    keys, name = find_keys(table, vocabulary), table.get_column("name")
    if (order := _find_likely_order(table, keys, step, vocabulary)) and not (name and has_repeats(name)):
        text = f"{table.origin}: rows with the same {enquote(order.header)} look like steps of one order, but are "
        text += "planned as separate jobs. If they are steps, give "
        steps = Remedy.for_column("step", step.header if step else ROW_ORDER)
        advice = Remedy.for_column("order", order.header), " ", steps, "; if not, ", Remedy.for_column("step", "")
        warn(text, advice, code="rows-like-steps", place=order.locate())
    elif step and step.field is None and len(set(step.cells)) > 1 and is_mostly(step, is_value):
        step.doubt = "lone steps"
    elif step and step.field is None and step in select_tier(keys, "step_id") and has_repeats(step) and name is None:
        step.doubt = "repeated steps"
    elif step and step.evidence == BY_HEADER and _is_row_number(step, vocabulary):
        step.leave_out("no order repeats", "lone steps")


def _find_likely_order(
    table: Table, keys: Sequence[KeyColumn], step: Column | None, vocabulary: Vocabulary
) -> Column | None:
    """A column that repeats beside a rising number; or an order that repeats beside other steps or machines."""
    name, free = table.get_column("name"), list_free(table)[:_MOST_TRIED]
    machine = table.get_filled("machine", "machine_type")
    task = name if name and can_be_step(name) else None
    orders = [*filter(None, [table.get_column("order")]), *select_tier(keys, *JOBS, *ORDERS, "batch")]
    # A customer is no order, and a price or a quantity numbers no steps.
    free = [column for column in free if not _is_harmless(column)]
    meanings = {column: vocabulary.look_up_usual(column.header) for column in free}
    counters = [column for column, found in meanings.items() if found is None or found.field in ("name", "step")]
    for column in dict.fromkeys([*orders, *free]):
        signs = [step, machine, task] if column in orders else [step] if column in select_tier(keys, "product") else []
        numbers = [other for other in [*counters, *filter(None, [step])] if other is not column]
        if name and column not in orders and count_distinct(column) + 2 > len(table.rows):
            numbers = [other for other in numbers if other is step]  # one rise may be chance
        if column is not step and (
            any(count_distinct(column, sign) > count_distinct(column) for sign in signs if sign)
            or any(_is_rising_within(column, other) for other in numbers)
        ):
            return column
    return None


def _is_harmless(column: Column) -> bool:
    return has_word(column.header, "hints.harmless") and not has_word(column.header, "jobs.name.order")


def _is_row_number(step: Column, vocabulary: Vocabulary) -> bool:
    """Steps 1, 2, 3 may be those of one order, and a Sequence of 2, 1, 3 may be meant to be kept."""
    counting = [str(at + 1) for at in range(len(step.cells))]
    found = vocabulary.look_up_usual(step.header)
    in_any_order = found is not None and found.get_tier("jobs") == "vague" and set(step.cells) == set(counting)
    return len(counting) > 2 and (step.cells == counting or in_any_order)


def _is_rising_within(key: Column, column: Column) -> bool:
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
