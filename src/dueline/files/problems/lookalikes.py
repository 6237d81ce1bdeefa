"""Rows that look like steps, though no header says so: read as steps where nothing else fits, and else warned of."""

from collections.abc import Sequence
from itertools import pairwise

from dueline.files.cells.headers import Vocabulary
from dueline.files.cells.table import Column, Table
from dueline.files.problems.keys import (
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
from dueline.model.text import quoted

_MOST_TRIED = 40


def steps_by_content(table: Table, vocabulary: Vocabulary) -> tuple[Column | None, Column | None]:
    """With no column of steps: the tasks of a job that repeats, or a number that rises where the names repeat."""
    if "order" in vocabulary.chosen or len(table.columns) < 3:
        return None, None
    keys = keys_of(table, vocabulary)
    tasks = [each.column for each in keys if may_be_step(each.column)]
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
            column.take_for("step", f"its numbers rise within each {quoted(order.header)}")
            warn(
                f"{table.origin}: {quoted(column.header)} was taken for the number of a step, as it rises within each "
                f"{quoted(order.header)}. Confirm it with --column {quoted('step=' + column.header)}, or give "
                "--column step= --column name= for separate jobs."
            )
            return order, column
    return None, None


def warn_if_like_steps(table: Table, vocabulary: Vocabulary, step: Column | None) -> None:
    """The rows are planned as separate jobs. Say so if some of them seem to belong together."""
    keys, name = keys_of(table, vocabulary), table.column("name")
    if (order := _seeming_order(table, keys, step)) and not (name and repeats(name)):
        options = (f"order={order.header}", f"step={step.header if step else ROW_ORDER}")
        warn(
            f"{table.origin}: rows with the same {quoted(order.header)} look like steps of one order, but are "
            f"planned as separate jobs. If they are steps, give --column {quoted(options[0])} "
            f"--column {quoted(options[1])}; if not, --column step="
        )
    elif step and step.field is None and len(set(step.cells)) > 1 and mostly(step, is_value):
        step.doubt = "lone steps"
    elif step and step.field is None and step in of_tier(keys, "step_id") and repeats(step) and name is None:
        step.doubt = "repeated steps"
    elif step and step.evidence == BY_HEADER and _numbers_the_rows(step, vocabulary):
        step.leave_out("no order repeats", "lone steps")


def _seeming_order(table: Table, keys: Sequence[Key], step: Column | None) -> Column | None:
    """A column that repeats beside a rising number; or an order that repeats beside other steps or machines."""
    name, free = table.column("name"), free_columns(table)[:_MOST_TRIED]
    machine = table.filled("machine") or table.filled("machine_type")
    task = name if name and may_be_step(name) else None
    orders = [*filter(None, [table.column("order")]), *of_tier(keys, *JOBS, *ORDERS, "batch")]
    for column in dict.fromkeys([*orders, *free]):
        signs = [step, machine, task] if column in orders else [step] if column in of_tier(keys, "product") else []
        numbers = [other for other in [*free, *filter(None, [step])] if other is not column]
        if column is not step and (
            any(distinct(column, sign) > distinct(column) for sign in signs if sign)
            or any(_rises_within(column, other) for other in numbers)
        ):
            return column
    return None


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
