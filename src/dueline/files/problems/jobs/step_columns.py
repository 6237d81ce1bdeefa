"""Which columns give each row's order and step. Headers offer candidates, and the rows decide."""

from itertools import groupby

from dueline.files.cells.headers import Vocabulary
from dueline.files.cells.table import Column, Table
from dueline.files.problems.jobs.lookalikes import (
    order_by_content,
    steps_by_content,
    take_order_named_like_a_step,
    warn_if_like_steps,
)
from dueline.files.problems.jobs.step_order import rank_of
from dueline.files.problems.keys import GENERIC, JOBS, ORDERS, Key, distinct, keys_of, may_be_step, of_tier, take_name
from dueline.files.tables.columns import BY_CHOICE, BY_HEADER, ROW_ORDER
from dueline.files.tables.shapes import is_value, mostly, repeats, tells_rows_apart
from dueline.model.errors import notify, warn
from dueline.model.notices import Remedy
from dueline.model.text import enquote


def settle_keys(table: Table, vocabulary: Vocabulary) -> None:
    """Find the order and step of each row if the table has steps, and the column that names its jobs."""
    take_order_named_like_a_step(table, vocabulary)
    step = step_column(table, vocabulary)
    order = table.column("order") or (step and _order_beside(step, table, vocabulary))
    if step and order is None:
        order = order_by_content(table, vocabulary, step)
    if order is None and step is None and "step" not in vocabulary.chosen:
        order, step = steps_by_content(table, vocabulary)
    if order and step:
        _fill_down_status(table, order, step)
        fill_down(order, step)
    if order and step and repeats(order) and not _is_a_remark(step, order, table, vocabulary):
        take_order(order, BY_HEADER)
        take_step(table, vocabulary, step)
        _part_orders(table, vocabulary)
        take_name_of_steps(table, vocabulary, order)
        return
    if order is None and "order" not in vocabulary.chosen and (table.filled("after") or table.filled("before")):
        groups = [each.column for each in keys_of(table, vocabulary) if each.tier in ORDERS and repeats(each.column)]
        for column in groups[:1]:
            column.take_for("order", BY_HEADER)
    is_order = order in of_tier(keys_of(table, vocabulary), *ORDERS)
    take_name(table, vocabulary)
    if order and not table.column("name") and "name" not in vocabulary.chosen and tells_rows_apart(order):
        order.take_for("name", BY_HEADER)
    # With one step each, an order's step only serves to know it again in a later list.
    if step and order and step.field is None and (is_order or mostly(step, is_value)):
        step.take_for("step", BY_HEADER)
    if "step" not in vocabulary.chosen and not table.filled("after") and not table.filled("before"):
        warn_if_like_steps(table, vocabulary, step)


def _is_a_remark(step: Column, order: Column, table: Table, vocabulary: Vocabulary) -> bool:
    """Where each row is a job with its own name, a Stage that several of one order share says how far they are."""
    if step not in of_tier(keys_of(table, vocabulary, "step"), "vague") or order.field or mostly(step, is_value):
        return False
    names = filter(tells_rows_apart, of_tier(keys_of(table, vocabulary), *JOBS, *GENERIC, "product"))
    return any(names) and not table.filled("machine") and distinct(order, step) < len(table.rows)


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
    operations = [table.column("operation")] if "operation" in vocabulary.chosen else of_tier(keys, "operation")
    named = list(filter(None, operations))
    numbered = [column for column in named if mostly(column, str.isdigit)]
    # An export may have a Sequence that is the same in all rows, beside the true number of the step.
    others = [*of_tier(steps, "vague"), *numbered, *filter(repeats, of_tier(keys, "step_id")), *named]
    # Beside links, a step's own number is only its name.
    others += [] if table.filled("after") or table.filled("before") else of_tier(keys, "step_id")
    plain = sorted(of_tier(steps, "plain"), key=lambda column: not mostly(column, is_value))
    return next(iter(plain + [column for column in others if len(set(column.cells)) > 1] + others), None)


def add_row_order(table: Table, evidence: str) -> Column:
    """A column that numbers the rows. Each order counts its own, once its rows are known."""
    column = Column(table.origin, ROW_ORDER, ["1"] * len(table.rows), table.rows, "step", evidence=evidence)
    table.columns.append(column)
    return column


def _order_beside(step: Column, table: Table, vocabulary: Vocabulary) -> Column | None:
    if "order" in vocabulary.chosen:
        return None
    keys = [each for each in keys_of(table, vocabulary) if each.column is not step]
    chosen = table.column("name")

    def groups(column: Column) -> bool:
        return repeats(column) or ("" in column.cells and bool(column.cells[0]))

    if chosen and groups(chosen):
        return chosen
    if orders := of_tier(keys, *ORDERS):
        return max(orders, key=lambda column: (groups(column) and distinct(column, step), -orders.index(column)))
    jobs = sorted(of_tier(keys, *JOBS), key=may_be_step)
    if found := next(filter(groups, jobs), None):
        return found
    own_names = [*filter(None, [chosen]), *jobs, *filter(tells_rows_apart, of_tier(keys, *GENERIC))]
    for column in filter(groups, of_tier(keys, *GENERIC)) if not own_names else ():
        return column
    plain = of_tier(keys_of(table, vocabulary, "step"), "plain") + of_tier(keys_of(table, vocabulary), "step_id")
    is_plain = step.field == "step" or step in plain
    for column in filter(groups, of_tier(keys, "batch") + of_tier(keys, "product")):
        # One material for all rows is no order, where each row is an item of its own.
        has_items = len(set(column.cells)) == 1 and any(map(tells_rows_apart, of_tier(keys, "product")))
        if _runs_through(column, step, table, is_plain=is_plain, is_named=bool(own_names) or has_items):
            return column
    return next(iter(own_names or list(filter(tells_rows_apart, of_tier(keys, "batch")))), None)


def _runs_through(group: Column, step: Column, table: Table, *, is_plain: bool, is_named: bool) -> bool:
    """Whether each product or batch goes through steps. It repeats in a list of separate jobs too."""
    names = list(group.cells)
    for at in range(1, len(names)):
        names[at] = names[at] or names[at - 1]
    pairs, count = len(set(zip(names, step.cells, strict=True))), len(set(names))
    # Steps start anew with each order, where a place in a queue does not.
    recur = pairs > len(set(step.cells)) or (count == 1 and not is_named)
    if pairs == count or not (recur or is_plain):
        return False
    if mostly(step, is_value):
        return pairs == len(names) or not is_named
    stand_together = len(list(groupby(names))) == count
    return stand_together and not is_named and (pairs == len(names) or table.filled("machine") is not None)


def _filled(order: Column, step: Column) -> list[str]:
    """A row with no order is in the one above, unless its step starts anew."""
    cells = list(order.cells)
    for at in range(1, len(cells)) if "" in cells else ():
        if not cells[at] and cells[at - 1] and step.cells[at]:
            before, own = rank_of(step.cells[at - 1]), rank_of(step.cells[at])
            if before is None or own is None or before <= own:
                cells[at] = cells[at - 1]
    return cells


def fill_down(order: Column, step: Column) -> None:
    """An export may name an order on its first row only."""
    if (cells := _filled(order, step)) != order.cells:
        order.cells = cells
        tell = notify if mostly(step, is_value) else warn
        text = f"{order.origin}: an empty cell in {enquote(order.header)} was taken for the order above it."
        tell(text, code="order-filled-down", place=order.location())


def _fill_down_status(table: Table, order: Column, step: Column) -> None:
    """A status among the order's own columns, and only in the rows that name one, is that of all its steps."""
    status = table.filled("status")
    if status and status.position < step.position and list(map(bool, status.cells)) == list(map(bool, order.cells)):
        of_order = dict(zip(order.cells, status.cells, strict=True))
        status.cells = [own or of_order[name] for own, name in zip(status.cells, _filled(order, step), strict=True)]


def take_step(table: Table, vocabulary: Vocabulary, step: Column) -> None:
    """Take the step, and the name of its operation if another column has it."""
    step.take_for("step", BY_HEADER)
    if "operation" not in vocabulary.chosen:
        keys = keys_of(table, vocabulary)
        others = [each.column for each in keys if may_be_step(each.column) or each.tier == "name"]
        others += [each.column for each in keys_of(table, vocabulary, "step") if not mostly(each.column, is_value)]
        for column in (of_tier(keys, "operation") + list(filter(repeats, others)))[:1]:
            column.take_for("operation", BY_HEADER)


def _part_orders(table: Table, vocabulary: Vocabulary) -> None:
    """Where an order has several items, each with steps from the first on, each item is an order of its own."""
    order, step = table.column("order"), table.column("step")
    if order is None or step is None or distinct(order, step) == len(table.rows) or step.header == ROW_ORDER:
        return
    keys = keys_of(table, vocabulary)
    work = [table.column(field) for field in ("machine", "duration", "piece_time", "setup_time", "operation")]
    are_components = distinct(order, step, *work) == distinct(order, step)
    parts = [*filter(repeats, of_tier(keys, *JOBS, *ORDERS)), *of_tier(keys, "batch")]
    parts += [] if are_components else filter(None, [table.column("product"), *of_tier(keys, "product")])
    for part in parts:
        firsts: dict[object, tuple[int, ...]] = {}
        for name, item, cell in zip(order.cells, part.cells, step.cells, strict=True):
            for each in (name, (name, item)):
                firsts[each] = min(firsts.get(each, rank := rank_of(cell) or ()), rank)
        start_alike = all(firsts[pair] == firsts[pair[0]] for pair in zip(order.cells, part.cells, strict=True))
        if start_alike and distinct(order, part, step) > distinct(order, step):
            part.take_for("item", "it parts the steps of one order")
            return
    steps = [order, step, table.column("operation")]
    for part in () if are_components else of_tier(keys, "product", "thing"):
        if distinct(*steps, part) > distinct(*steps):
            text = (
                f"{table.origin}: rows with the same order and step differ in {enquote(part.header)}, and were taken "
            )
            advice = "for one step. If they are several, give ", Remedy.for_column("operation", part.header), "."
            warn(text, advice, code="rows-merged-into-step", place=part.location())
            return


def take_name_of_steps(table: Table, vocabulary: Vocabulary, order: Column) -> None:
    """A column names the steps if it has one value for each of them."""
    if "name" in vocabulary.chosen or not (step := table.column("step")):
        return
    steps = [order, table.column("item"), step, table.column("operation")]
    count = len(table.rows) if step.header == ROW_ORDER else distinct(*steps)
    keys = keys_of(table, vocabulary)
    if (usual := vocabulary.usual_meaning(step.header)) and usual.tier("jobs") == "step_id":
        keys.append(Key(usual, "step_id", step))
    for each in keys:
        if each.tier in (*JOBS, *GENERIC, "step_id") and "" not in each.column.cells:
            one_each = distinct(each.column) == count == distinct(each.column, *steps)
            if one_each or (each.tier in JOBS and tells_rows_apart(each.column)):
                each.column.take_for("name", BY_HEADER)
                return
