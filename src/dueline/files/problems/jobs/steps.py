"""Rows as the steps of orders: which rows are one step, what each is called, and what it comes after."""

from collections import Counter
from collections.abc import Collection
from itertools import groupby, pairwise

from dueline.files.cells.headers import to_key
from dueline.files.cells.table import BLANKS, Column, Faults, Table
from dueline.files.problems.jobs.links import link_steps
from dueline.files.problems.jobs.step_order import Order, OrderStep, Rank, are_numbered, rank_step
from dueline.files.tables.columns import ROW_ORDER
from dueline.files.tables.shapes import is_set_by
from dueline.model.errors import notify, warn
from dueline.model.notices import Remedy
from dueline.model.text import enquote, pluralize

_TIMES = ("duration", "piece_time", "setup_time", "rate")


def build_orders(table: Table, faults: Faults, planned: Collection[str] = ()) -> list[Order]:
    """Each order's steps in the order in which they run, named and linked. With no steps, each row is one."""
    names = _name_orders(table)
    rows_of: dict[str, list[int]] = {}
    for at, name in enumerate(names):
        rows_of.setdefault(name, []).append(at)
    if table.get_column("order") is None or not table.get_column("step", "product"):
        labels = table.get_cells("step")
        orders = [[OrderStep(name, labels[at], [at]) for at in rows] for name, rows in rows_of.items()]
        for step in (step for order in orders for step in order):
            step.name = _name_job(table.get_column("name"), step.rows[0])
        link_steps(table, orders, faults, planned)
        return orders
    grouper = _StepGrouper(table, faults)
    orders = [grouper.group_steps(name, rows) for name, rows in rows_of.items()]
    grouper.give_notices()
    link_steps(table, orders, faults, planned)
    for order in orders:
        # Names of operations say nothing of their order, so links within the order are then all that there is.
        told = any(earlier.order == step.order for step in order for earlier in step.after)
        if not (told and order[0].order in grouper.unnumbered):
            stages = [list(stage) for _, stage in groupby(order, key=lambda step: step.rank)]
            for earlier, later in pairwise(stages):
                for step in later:
                    step.after += earlier
    return orders


def _name_job(column: Column | None, at: int) -> str:
    return str(at + 1) if column is None else str(column.cells[at]) or f"row {column.rows[at]}"


def _name_orders(table: Table) -> list[str]:
    order, item = table.get_column("order"), table.get_column("item")
    if order is None:
        return [str(at) for at in range(len(table.rows))]
    names = [str(cell) or f"row {row}" for cell, row in zip(order.cells, order.rows, strict=True)]
    if item is None:
        return names
    # A job's number that belongs to one order needs no order before it.
    if item.field == "item" and "" not in item.cells and is_set_by(order, item) and _is_a_code(item):
        return list(map(str, item.cells))
    items = Counter(name for name, _ in set(zip(names, item.cells, strict=True)))
    return [f"{name} {cell}" if items[name] > 1 else name for name, cell in zip(names, item.cells, strict=True)]


def _is_a_code(column: Column) -> bool:
    return all(any(map(str.isdigit, cell)) for cell in set(column.cells))


class _StepGrouper:
    def __init__(self, table: Table, faults: Faults) -> None:
        self._table, self._faults = table, faults
        self._step, self._name = table.get_column("step"), table.get_column("name")
        self._labels, self._operations, self._names = map(table.get_cells, ("step", "operation", "name"))
        self._places = list(zip(table.get_cells("machine"), table.get_cells("machine_type"), strict=True))
        self._timed = [each for each in table.columns if each.field in _TIMES or each.is_on_machine]
        if not table.get_filled("duration"):
            self._timed += filter(None, [table.get_column("quantity")])
        self._repeated, self._choices = 0, 0
        self._revisit: OrderStep | None = None
        self.unnumbered: set[str] = set()

    def group_steps(self, order: str, rows: list[int]) -> Order:
        by_row = self._step is not None and self._step.header == ROW_ORDER
        labels = [str(at + 1) for at in range(len(rows))] if by_row else [str(self._labels[at]) for at in rows]
        if self._step is not None and "" in labels and len(rows) > 1:
            blank = [at for at, label in zip(rows, labels, strict=True) if not label]
            self._faults.add(self._step, blank, f"leaves a row of order {enquote(order)} with no step. Fill it in.")
        numbered = are_numbered(labels)
        if by_row or not numbered:
            self.unnumbered.add(order)
        steps: dict[tuple[Rank, str, str], OrderStep] = {}
        first_at: dict[Rank, OrderStep] = {}
        rank: Rank = (0,)
        for place, (at, label) in enumerate(zip(rows, labels, strict=True)):
            if numbered:
                rank = rank_step(label) or ()
            elif place and to_key(label) != to_key(labels[place - 1]):
                rank = (place,)
            operation = self._operations[at] or getattr(first_at.get(rank), "operation", "")
            step = steps.setdefault(
                (rank, to_key(operation), self._names[at]), OrderStep(order, label, [], operation, rank)
            )
            first_at.setdefault(rank, step)
            self._add_row(step, at)
        return self._name_steps(sorted(steps.values(), key=lambda step: step.rank))

    def _add_row(self, step: OrderStep, at: int) -> None:
        times = [column.cells[at] for column in self._timed]
        twin = next((row for row in step.rows if self._places[row] == self._places[at]), None)
        if step.rows and BLANKS.issuperset(times):
            self._repeated += 1
        elif twin is None:
            self._choices += len(step.rows) == 1
            step.rows.append(at)
        elif differing := [column for column in self._timed if column.cells[twin] != column.cells[at]]:
            text = f"differs from row {differing[0].rows[twin]}, which has the same order, step and machine. Keep one, "
            text += "give each its own step, or name the column that tells them apart with "
            self._faults.add(differing[0], [at], (text, Remedy.for_column("operation"), "."))
        else:
            self._repeated += 1

    def _name_steps(self, steps: Order) -> Order:
        beside = Counter(step.rank for step in steps)
        visits: dict[str, list[Rank]] = {}
        for step in steps:
            ranks = visits.setdefault(to_key(step.label), [])
            ranks += [step.rank] * (step.rank not in ranks[-1:])
            if len(ranks) > 1:
                self._revisit = self._revisit or step
                step.label += f" ({len(ranks)})"
            parts = [step.order, step.label, step.operation * (beside[step.rank] > 1)]
            step.name = _name_job(self._name, step.rows[0]) if self._name else "/".join(filter(None, parts))
        return steps

    def give_notices(self) -> None:
        origin = (self._step or self._table).origin
        if self._choices:
            text = f"rows with the same order and step give {pluralize(self._choices, 'step')} a choice of machines."
            notify(f"{origin}: {text}", code="machine-choices", place=origin.location, count=self._choices)
        if self._repeated:
            text = f"{origin}: skipped {pluralize(self._repeated, 'row')} as the same step for another component."
            notify(text, code="component-rows", place=origin.location, count=self._repeated)
        if step := self._revisit:
            text = f"{origin}: order {enquote(step.order)} comes back to an earlier operation, which is planned again "
            text += f"as {enquote(step.label)}. If it runs once, put its rows together; if twice, number the steps."
            warn(text, code="operation-repeated", place=origin.location, order=step.order, step=step.label)
