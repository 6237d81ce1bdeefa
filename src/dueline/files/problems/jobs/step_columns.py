"""Which columns give each row's order and step. Headers offer candidates, and the rows decide."""

from itertools import groupby

from dueline.files.cells.headers import Vocabulary
from dueline.files.cells.table import Column, Table
from dueline.files.problems.jobs.step_guessing import (
    guess_order,
    guess_steps,
    take_order_named_like_a_step,
    warn_if_like_steps,
)
from dueline.files.problems.jobs.step_order import rank_step
from dueline.files.problems.keys import (
    GENERIC,
    JOBS,
    ORDERS,
    KeyColumn,
    can_be_step,
    count_distinct,
    find_keys,
    select_tier,
    take_name,
)
from dueline.files.tables.columns import BY_CHOICE, BY_HEADER, ROW_ORDER
from dueline.files.tables.shapes import has_repeats, is_mostly, is_unique, is_value
from dueline.model.errors import notify, warn
from dueline.model.notices import Remedy
from dueline.model.text import enquote


def settle_keys(table: Table, vocabulary: Vocabulary) -> None:
    """Find the order and step of each row if the table has steps, and the column that names its jobs."""
    take_order_named_like_a_step(table, vocabulary)
    step = find_step_column(table, vocabulary)
    order = table.get_column("order") or (step and _find_order_column(step, table, vocabulary))
    if step and order is None:
        order = guess_order(table, vocabulary, step)
    if order is None and step is None and "step" not in vocabulary.chosen:
        order, step = guess_steps(table, vocabulary)
    if order and step:
        _fill_down_status(table, order, step)
        fill_down(order, step)
    if order and step and has_repeats(order) and not _is_a_remark(step, order, table, vocabulary):
        take_order(order, BY_HEADER)
        take_step(table, vocabulary, step)
        _split_orders(table, vocabulary)
        take_name_of_steps(table, vocabulary, order)
        return
    if order is None and "order" not in vocabulary.chosen and table.get_filled("after", "before"):
        groups = list(filter(has_repeats, select_tier(find_keys(table, vocabulary), *ORDERS)))
        for column in groups[:1]:
            column.take_for("order", BY_HEADER)
    is_order = order in select_tier(find_keys(table, vocabulary), *ORDERS)
    take_name(table, vocabulary)
    if order and not table.get_column("name") and "name" not in vocabulary.chosen and is_unique(order):
        order.take_for("name", BY_HEADER)
    # With one step each, an order's step only serves to know it again in a later list.
    if step and order and step.field is None and (is_order or is_mostly(step, is_value)):
        step.take_for("step", BY_HEADER)
    if "step" not in vocabulary.chosen and not table.get_filled("after", "before"):
        warn_if_like_steps(table, vocabulary, step)


def _is_a_remark(step: Column, order: Column, table: Table, vocabulary: Vocabulary) -> bool:
    """Where each row is a job with its own name, a Stage that several of one order share says how far they are."""
    is_vague = step in select_tier(find_keys(table, vocabulary, "step"), "vague")
    if not is_vague or order.field or is_mostly(step, is_value):
        return False
    names = filter(is_unique, select_tier(find_keys(table, vocabulary), *JOBS, *GENERIC, "product"))
    return any(names) and not table.get_filled("machine") and count_distinct(order, step) < len(table.rows)


def take_order(order: Column, evidence: str) -> None:
    """Read a column as the order of each row."""
    if order.field == "name":  # chosen as the name, but it repeats
        order.field = "order"
    order.take_for("order", evidence)


def find_step_column(table: Table, vocabulary: Vocabulary) -> Column | None:
    """Find the column that most likely numbers or names the steps."""
    if vocabulary.chosen.get("step") == ROW_ORDER:
        return add_row_order(table, BY_CHOICE)
    if "step" in vocabulary.chosen:
        return table.get_column("step")
    steps, keys = find_keys(table, vocabulary, "step"), find_keys(table, vocabulary)
    operations = [table.get_column("operation")] if "operation" in vocabulary.chosen else select_tier(keys, "operation")
    named = list(filter(None, operations))
    numbered = [column for column in named if is_mostly(column, str.isdigit)]
    # An export may have a Sequence that is the same in all rows, beside the true number of the step.
    others = [*select_tier(steps, "vague"), *numbered, *filter(has_repeats, select_tier(keys, "step_id")), *named]
    # Beside links, a step's own number is only its name.
    others += [] if table.get_filled("after", "before") else select_tier(keys, "step_id")
    plain = sorted(select_tier(steps, "plain"), key=lambda column: not is_mostly(column, is_value))
    return next(iter(plain + [column for column in others if len(set(column.cells)) > 1] + others), None)


def add_row_order(table: Table, evidence: str) -> Column:
    """A column that numbers the rows. Each order counts its own, once its rows are known."""
    column = Column(table.origin, ROW_ORDER, ["1"] * len(table.rows), table.rows, "step", evidence=evidence)
    table.columns.append(column)
    return column


def _find_order_column(step: Column, table: Table, vocabulary: Vocabulary) -> Column | None:
    if "order" in vocabulary.chosen:
        return None
    keys = [each for each in find_keys(table, vocabulary) if each.column is not step]
    chosen = table.get_column("name")

    def groups(column: Column) -> bool:
        return has_repeats(column) or ("" in column.cells and bool(column.cells[0]))

    if chosen and groups(chosen):
        return chosen
    if orders := select_tier(keys, *ORDERS):
        return max(orders, key=lambda column: (groups(column) and count_distinct(column, step), -orders.index(column)))
    jobs = sorted(select_tier(keys, *JOBS), key=can_be_step)
    if found := next(filter(groups, jobs), None):
        return found
    own_names = [*filter(None, [chosen]), *jobs, *filter(is_unique, select_tier(keys, *GENERIC))]
    for column in filter(groups, select_tier(keys, *GENERIC)) if not own_names else ():
        return column
    plain = select_tier(find_keys(table, vocabulary, "step") + find_keys(table, vocabulary), "plain", "step_id")
    is_plain = step.field == "step" or step in plain
    for column in filter(groups, select_tier(keys, "batch") + select_tier(keys, "product")):
        # One material for all rows is no order, where each row is an item of its own.
        has_items = len(set(column.cells)) == 1 and any(map(is_unique, select_tier(keys, "product")))
        if _has_steps(column, step, table, is_plain=is_plain, is_named=bool(own_names) or has_items):
            return column
    return next(iter(own_names or list(filter(is_unique, select_tier(keys, "batch")))), None)


def _has_steps(group: Column, step: Column, table: Table, *, is_plain: bool, is_named: bool) -> bool:
    """Whether each product or batch goes through steps. It repeats in a list of separate jobs too."""
    names = list(group.cells)
    for at in range(1, len(names)):
        names[at] = names[at] or names[at - 1]
    pairs, count = len(set(zip(names, step.cells, strict=True))), len(set(names))
    # Steps start anew with each order, where a place in a queue does not.
    recur = pairs > len(set(step.cells)) or (count == 1 and not is_named)
    if pairs == count or not (recur or is_plain):
        return False
    if is_mostly(step, is_value):
        return pairs == len(names) or not is_named
    stand_together = len(list(groupby(names))) == count
    return stand_together and not is_named and (pairs == len(names) or table.get_filled("machine") is not None)


def _fill_orders(order: Column, step: Column) -> list[str]:
    """A row with no order is in the one above, unless its step starts anew."""
    cells = list(order.cells)
    for at in range(1, len(cells)) if "" in cells else ():
        if not cells[at] and cells[at - 1] and step.cells[at]:
            before, own = rank_step(step.cells[at - 1]), rank_step(step.cells[at])
            if before is None or own is None or before <= own:
                cells[at] = cells[at - 1]
    return cells


def fill_down(order: Column, step: Column) -> None:
    """An export may name an order on its first row only."""
    if (cells := _fill_orders(order, step)) != order.cells:
        order.cells = cells
        tell = notify if is_mostly(step, is_value) else warn
        text = f"{order.origin}: an empty cell in {enquote(order.header)} was taken for the order above it."
        tell(text, code="order-filled-down", place=order.locate())


def _fill_down_status(table: Table, order: Column, step: Column) -> None:
    """A status among the order's own columns, and only in the rows that name one, is that of all its steps."""
    status = table.get_filled("status")
    if status and status.position < step.position and list(map(bool, status.cells)) == list(map(bool, order.cells)):
        of_order = dict(zip(order.cells, status.cells, strict=True))
        status.cells = [
            own or of_order[name] for own, name in zip(status.cells, _fill_orders(order, step), strict=True)
        ]


def take_step(table: Table, vocabulary: Vocabulary, step: Column) -> None:
    """Take the step, and the name of its operation if another column has it."""
    step.take_for("step", BY_HEADER)
    if "operation" not in vocabulary.chosen:
        keys = find_keys(table, vocabulary)
        others = [each.column for each in keys if can_be_step(each.column) or each.tier == "name"]
        others += [each.column for each in find_keys(table, vocabulary, "step") if not is_mostly(each.column, is_value)]
        for column in (select_tier(keys, "operation") + list(filter(has_repeats, others)))[:1]:
            column.take_for("operation", BY_HEADER)


def _split_orders(table: Table, vocabulary: Vocabulary) -> None:
    """Where an order has several items, each with steps from the first on, each item is an order of its own."""
    order, step = table.get_column("order"), table.get_column("step")
    if order is None or step is None or count_distinct(order, step) == len(table.rows) or step.header == ROW_ORDER:
        return
    keys = find_keys(table, vocabulary)
    work = [table.get_column(field) for field in ("machine", "duration", "piece_time", "setup_time", "operation")]
    are_components = count_distinct(order, step, *work) == count_distinct(order, step)
    parts = [*filter(has_repeats, select_tier(keys, *JOBS, *ORDERS)), *select_tier(keys, "batch")]
    parts += [] if are_components else filter(None, [table.get_column("product"), *select_tier(keys, "product")])
    for part in parts:
        firsts: dict[object, tuple[int, ...]] = {}
        for name, item, cell in zip(order.cells, part.cells, step.cells, strict=True):
            for each in (name, (name, item)):
                firsts[each] = min(firsts.get(each, rank := rank_step(cell) or ()), rank)
        start_alike = all(firsts[pair] == firsts[pair[0]] for pair in zip(order.cells, part.cells, strict=True))
        if start_alike and count_distinct(order, part, step) > count_distinct(order, step):
            part.take_for("item", "it parts the steps of one order")
            return
    steps = [order, step, table.get_column("operation")]
    for part in () if are_components else select_tier(keys, "product", "thing"):
        if count_distinct(*steps, part) > count_distinct(*steps):
            text = (
                f"{table.origin}: rows with the same order and step differ in {enquote(part.header)}, and were taken "
            )
            advice = "for one step. If they are several, give ", Remedy.for_column("operation", part.header), "."
            warn(text, advice, code="rows-merged-into-step", place=part.locate())
            return


def take_name_of_steps(table: Table, vocabulary: Vocabulary, order: Column) -> None:
    """A column names the steps if it has one value for each of them."""
    if "name" in vocabulary.chosen or not (step := table.get_column("step")):
        return
    steps = [order, table.get_column("item"), step, table.get_column("operation")]
    count = len(table.rows) if step.header == ROW_ORDER else count_distinct(*steps)
    keys = find_keys(table, vocabulary)
    if (usual := vocabulary.look_up_usual(step.header)) and usual.get_tier("jobs") == "step_id":
        keys.append(KeyColumn(usual, "step_id", step))
    for each in keys:
        if each.tier in (*JOBS, *GENERIC, "step_id") and "" not in each.column.cells:
            one_each = count_distinct(each.column) == count == count_distinct(each.column, *steps)
            if one_each or (each.tier in JOBS and is_unique(each.column)):
                each.column.take_for("name", BY_HEADER)
                return
