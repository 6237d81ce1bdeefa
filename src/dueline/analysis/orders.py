"""A plan, order by order."""

import numpy as np

from dueline.analysis.timetable import LATE, UNDATED, Timetable
from dueline.model.columns import Floats, Ints
from dueline.model.steps import get_arcs, group_orders, is_last


class OrderBook:
    """Columns with an entry for each order.

    An order is judged by one step, its `deciding` one: of its last steps, the latest if any is late, and else
    the one to end last. An order that only feeds others is judged by its dated steps, if it has any.
    """

    def __init__(self, plan: Timetable) -> None:
        names, self.of_job = group_orders(plan.problem)
        self.names = tuple(names)
        self.steps = np.bincount(self.of_job, minlength=len(names))
        ranked = np.lexsort((plan.end, plan.tardiness, plan.state != UNDATED, is_last(plan.problem), self.of_job))
        self.deciding: Ints = ranked[np.cumsum(self.steps) - 1]
        self.start: Floats = np.full(len(names), np.inf)
        self.end: Floats = np.full(len(names), -np.inf)
        np.minimum.at(self.start, self.of_job, plan.start)
        np.maximum.at(self.end, self.of_job, plan.end)
        self.due, self.state = plan.due[self.deciding], plan.state[self.deciding]
        self.earliness, self.tardiness = plan.earliness[self.deciding], plan.tardiness[self.deciding]
        self.cost, self.fee = (np.bincount(self.of_job, each, len(names)) for each in (plan.cost, plan.fee))
        self.late_count = int((self.state == LATE).sum())
        # The late ones first, the latest at the top; then by date.
        self.by_urgency: Ints = np.lexsort((self.end, self.due, -self.tardiness))


def build_order_book(plan: Timetable) -> OrderBook | None:
    """Group a plan's jobs into orders. None where every job stands alone."""
    if plan.problem.order is None and plan.problem.after is None:
        return None
    book = OrderBook(plan)
    return book if len(book.names) < plan.problem.job_count or plan.problem.after is not None else None


def find_order_columns(plan: Timetable, book: OrderBook) -> dict[str, list[str]]:
    """Find the user's columns that hold one value for each order, as a column of customers does."""
    shared, orders = {}, book.of_job.tolist()
    for header, cells in plan.problem.extra.items():
        entries = {(order, cell) for order, cell in zip(orders, cells, strict=True) if cell}
        by_order = dict(entries)
        if by_order and len(by_order) == len(entries):
            shared[header] = [by_order.get(order, "") for order in range(len(book.names))]
    return shared


def list_next_machines(plan: Timetable) -> list[str]:
    """List where each job's work goes next: the machines of the steps that come after it."""
    found: list[dict[str, None]] = [{} for _ in range(plan.problem.job_count)]
    for before, later in zip(*get_arcs(plan.problem), strict=True):
        found[before][plan.problem.machine_names[plan.machine[later]]] = None
    return [", ".join(machines) for machines in found]
