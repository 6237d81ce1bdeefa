"""The jobs that are left to plan, each with its own cells: after the routing, the steps and the statuses."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dueline.files.cells.table import BLANKS, Column, Faults, Table
from dueline.files.problems.jobs.routing import join_routing
from dueline.files.problems.jobs.statuses import read_states
from dueline.files.problems.jobs.step_order import Order, OrderStep
from dueline.files.problems.jobs.steps import build_orders
from dueline.files.problems.machines.fleet import report_repeats
from dueline.files.tables.shapes import are_alike
from dueline.files.tables.states import FINISHED
from dueline.model.errors import notify
from dueline.model.fields import JOB_COLUMNS
from dueline.model.text import pluralize

# What an order has once, and which of its steps it holds for.
_OF_THE_LAST = ("latest_end", *(name for name, each in JOB_COLUMNS.items() if each.goes_with_due))
_OF_THE_FIRST = ("release",)
_OF_ALL = ("quantity", "priority")


class FinishedRow(NamedTuple):
    """A job that is left out as done or cancelled, with its cell for the `wait` and the steps that it `frees`.

    `rows` are its places in the whole list.
    """

    name: str
    order: str | None
    step: str | None
    state: str
    family: str
    wait: Column | None = None
    frees: tuple[str, ...] = ()
    rows: Sequence[int] = ()


@dataclass
class JobRows:
    """`jobs` has a row for each job, and each of its columns knows the file's rows.

    `ways` has a row for each machine and time that a job may have, and `job_of_way` says whose each is. It is the
    same table unless a step is listed once for each of its machines. `states` are open, running or on_hold.
    `whole` is the list with its finished rows, and `rows` has each job's places in it.
    """

    jobs: Table
    ways: Table
    names: list[str] | None
    job_of_way: list[int] | None = None
    states: list[str] | None = None
    finished: list[FinishedRow] = field(default_factory=list)
    order: list[str] | None = None
    step: list[str] | None = None
    after: list[tuple[str, ...]] | None = None
    is_last: list[bool] | None = None
    whole: Table | None = None
    rows: Sequence[Sequence[int]] = ()

    def build_keywords(self) -> dict[str, Any]:
        """Return the names, orders, steps and links as keywords of `Problem`."""
        return {"name": self.names, "order": self.order, "step": self.step, "after": self.after}


def collect_jobs(jobs: Table, routing: Table | None, faults: Faults, planned: Collection[str] = ()) -> JobRows:
    """Links may name the `planned` jobs of an earlier plan, whose rows are gone."""
    table, states = (jobs, read_states(jobs)) if routing is None else join_routing(jobs, routing, faults)
    if not (table.get_column("order") or table.get_filled("after", "before")):
        return _collect_separate_jobs(table, states, faults)
    orders = build_orders(table, faults, planned)
    finished = _find_finished(table, orders, states)
    kept = [[step for step in order if step not in finished] for order in orders]
    freed: dict[OrderStep, list[OrderStep]] = {step: [] for step in finished}
    for order in kept:
        for step in order:
            for before in filter(finished.__contains__, step.after):
                freed[before].append(step)
            step.after = _find_open_before(step, finished)
    has_steps = any(len(order) > 1 for order in kept)
    steps = _sort_as_in_file(kept)
    if not has_steps and table.get_column("order") and not table.get_column("name"):
        for step in steps:
            step.name = step.order

    sources = _SourceRows(table, orders, steps)
    firsts = [step.rows[0] for step in steps]
    own = _select_cells(table, [sources.find_rows(column) for column in table.columns], firsts)
    work = JobRows(own, own, [step.name for step in steps], whole=table, rows=[step.rows for step in steps])
    if states:
        work.states = [
            "running" if any(states[at] == "running" for at in step.rows) else states[step.rows[0]] for step in steps
        ]
    if any(len(step.rows) > 1 for step in steps):
        rows = [at for step in steps for at in step.rows]
        work.job_of_way = [job for job, step in enumerate(steps) for _ in step.rows]
        picks = [rows] * len(table.columns)
        for place, column in enumerate(table.columns):
            if column.field == "quantity":
                of_jobs = sources.find_rows(column)
                picks[place] = [of_jobs[job] for job in work.job_of_way]
        work.ways = _select_cells(table, picks, rows)
    work.finished = [each._replace(frees=tuple(later.name for later in freed[step])) for step, each in finished.items()]
    if table.get_column("step"):
        work.step = [step.label for step in steps]
    if table.get_column("order") and (has_steps or table.get_column("name")):
        work.order = [step.order for step in steps]
    if any(step.after for step in steps):
        earlier = {each for step in steps for each in step.after}
        work.after = [tuple(dict.fromkeys(each.name for each in step.after)) for step in steps]
        work.is_last = [step not in earlier for step in steps]
    if has_steps and table.get_column("step"):
        count = sum(map(bool, kept))
        text = f"{jobs.origin}: read {pluralize(len(steps), 'step')} of {pluralize(count, 'order')}."
        notify(text, code="steps-read", place=jobs.origin.location, steps=len(steps), orders=count)
    if name := own.get_column("name"):
        report_repeats(name, "job", faults)
    return work


def _collect_separate_jobs(table: Table, states: list[str] | None, faults: Faults) -> JobRows:
    name, step = table.get_column("name"), table.get_column("step")
    names = None if name is None else name.cells
    if name is not None and "" in name.cells:
        names = [cell or f"row {row}" for cell, row in zip(name.cells, name.rows, strict=True)]
    finished, whole, kept = [], table, list(range(len(states or ())))
    if states and not set(states).isdisjoint(FINISHED):
        # Numbers stay those of the whole list, so that a job keeps its own as others are finished.
        every = names or [str(at + 1) for at in range(len(states))]
        labels = step.cells if step else [None] * len(states)
        finished = [
            FinishedRow(every[at], None, labels[at], state, family, rows=[at])
            for at, (state, family) in enumerate(zip(states, table.get_cells("family"), strict=True))
            if state in FINISHED
        ]
        kept = [at for at, state in enumerate(states) if state not in FINISHED]
        table, names, states = table.select_rows(kept), [every[at] for at in kept], [states[at] for at in kept]
    if name := table.get_column("name"):
        report_repeats(name, "job", faults)
    work = JobRows(table, table, names, states=states, finished=finished, whole=whole, rows=[[at] for at in kept])
    work.step = table.get_cells("step") if step else None
    return work


def _find_finished(table: Table, orders: Sequence[Order], states: list[str] | None) -> dict[OrderStep, FinishedRow]:
    """A step is finished once any of its rows is done, or all are cancelled."""
    finished, families, waits = {}, table.get_cells("family"), table.get_column("wait")
    for step in (step for order in orders for step in order) if states else ():
        own = [(states or [])[at] for at in step.rows]
        if "done" in own or set(own) == {"cancelled"}:
            order = step.order if table.get_column("order") else None
            state = "done" if "done" in own else "cancelled"
            at = step.rows[0]
            wait = waits and waits.select_rows([at])
            finished[step] = FinishedRow(
                step.name, order, step.label or None, state, families[at], wait, rows=step.rows
            )
        else:
            step.rows = [at for at, state in zip(step.rows, own, strict=True) if state != "cancelled"]
    return finished


def _find_open_before(step: OrderStep, finished: dict[OrderStep, FinishedRow]) -> list[OrderStep]:
    """What a step comes after, looking through the steps that are left out."""
    found, seen, waiting = [], set(), step.after[::-1]
    while waiting:
        if (earlier := waiting.pop()) not in seen:
            seen.add(earlier)
            if earlier in finished:
                waiting += earlier.after[::-1]
            else:
                found.append(earlier)
    return found


def _sort_as_in_file(orders: Sequence[Order]) -> list[OrderStep]:
    """The steps of an order take the places of its rows, in the order in which they run."""
    placed = [pair for order in orders for pair in zip(sorted(step.rows[0] for step in order), order, strict=True)]
    return [step for _, step in sorted(placed, key=lambda pair: pair[0])]


def _select_cells(table: Table, picks: Sequence[Sequence[int]], rows: Sequence[int]) -> Table:
    columns = [column.select_rows(indices) for column, indices in zip(table.columns, picks, strict=True)]
    own_rows = [table.rows[at] for at in rows]
    for column, source, indices in zip(columns, table.columns, picks, strict=True):
        if -1 in indices:  # an empty cell is still in its job's row
            column.rows = [row or source.rows[at] for row, at in zip(column.rows, rows, strict=True)]
    return Table(table.origin, columns, own_rows, table.header_row, kind=table.kind)


class _SourceRows:
    """For each job, the row that a column's value comes from; -1 for none."""

    def __init__(self, table: Table, orders: Sequence[Order], steps: Sequence[OrderStep]) -> None:
        self._steps = steps
        rows = {order[0].order: [at for step in order for at in step.rows] for order in orders}
        self._rows = {name: each for name, each in rows.items() if len(each) > 1}
        self._earlier = {each for step in steps for each in step.after if each.order == step.order}
        dates = table.get_cells("due")
        self._own_dates = {name for name, each in self._rows.items() if _count_values(dates, each) > 1}

    def find_rows(self, column: Column) -> list[int]:
        cells = column.cells
        own = [step.rows[0] if len(step.rows) == 1 else _find_filled(cells, step.rows) for step in self._steps]
        if column.field not in (*_OF_THE_LAST, *_OF_THE_FIRST, *_OF_ALL):
            return own
        once = {
            name: _find_filled(cells, rows)
            for name, rows in self._rows.items()
            if _count_values(cells, rows) == 1 and not (name in self._own_dates and column.field in _OF_THE_LAST)
        }
        for job, step in enumerate(self._steps):
            if step.order in once:
                source = once[step.order] if cells[own[job]] in BLANKS else own[job]
                own[job] = source if self._is_held_by(column, step) else -1
        return own

    def _is_held_by(self, column: Column, step: OrderStep) -> bool:
        if column.field in _OF_THE_FIRST:
            return all(each.order != step.order for each in step.after)
        return column.field in _OF_ALL or step not in self._earlier


def _count_values(cells: Sequence[str], rows: Sequence[int]) -> int:
    values = {cells[at] for at in rows} - BLANKS
    return 1 if len(values) > 1 and are_alike(values) else len(values)


def _find_filled(cells: Sequence[str], rows: Sequence[int]) -> int:
    return next((at for at in rows if cells[at] not in BLANKS), rows[0])
