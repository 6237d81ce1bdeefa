"""The jobs that are left to plan, each with its own cells: after the routing, the steps and the statuses."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dueline.files.cells.table import BLANKS, Column, Faults, Origin, Table
from dueline.files.problems.jobs.routing import joined
from dueline.files.problems.jobs.statuses import row_states
from dueline.files.problems.jobs.step_order import Order, Step
from dueline.files.problems.jobs.steps import orders_in
from dueline.files.problems.machines.groups import report_repeats
from dueline.files.tables.shapes import are_alike
from dueline.files.tables.states import FINISHED
from dueline.model.errors import notify
from dueline.model.text import pluralize

# What an order has once, and which of its steps it holds for.
_OF_THE_LAST = ("due", "due_from", "latest_end", "early_cost", "late_cost", "late_fee", "margin")
_OF_THE_FIRST = ("release",)
_OF_ALL = ("quantity", "priority")


class Finished(NamedTuple):
    """A job that is left out as done or cancelled, with its cell for the `wait` and the steps that it `frees`."""

    name: str
    order: str | None
    step: str | None
    state: str
    origin: Origin
    row: int
    family: str
    wait: Column | None = None
    frees: tuple[str, ...] = ()


@dataclass
class Work:
    """`jobs` has a row for each job, and each of its columns knows the file's rows.

    `ways` has a row for each machine and time that a job may have, and `job_of_way` says whose each is. It is the
    same table unless a step is listed once for each of its machines. `states` are open, running or on_hold.
    """

    jobs: Table
    ways: Table
    names: list[str] | None
    job_of_way: list[int] | None = None
    states: list[str] | None = None
    finished: list[Finished] = field(default_factory=list)
    order: list[str] | None = None
    step: list[str] | None = None
    after: list[tuple[str, ...]] | None = None
    is_last: list[bool] | None = None

    def keywords(self) -> dict[str, Any]:
        return {"name": self.names, "order": self.order, "step": self.step, "after": self.after}


def work_in(jobs: Table, routing: Table | None, faults: Faults, planned: Collection[str] = ()) -> Work:
    """Links may name the `planned` jobs of an earlier plan, whose rows are gone."""
    table, states = (jobs, row_states(jobs)) if routing is None else joined(jobs, routing, faults)
    if not (table.column("order") or table.filled("after") or table.filled("before")):
        return _separate_jobs(table, states, faults)
    orders = orders_in(table, faults, planned)
    finished = _finished(table, orders, states)
    kept = [[step for step in order if step not in finished] for order in orders]
    freed: dict[Step, list[Step]] = {step: [] for step in finished}
    for order in kept:
        for step in order:
            for before in filter(finished.__contains__, step.after):
                freed[before].append(step)
            step.after = _unfinished_before(step, finished)
    has_steps = any(len(order) > 1 for order in kept)
    steps = _in_file_order(kept)
    if not has_steps and table.column("order") and not table.column("name"):
        for step in steps:
            step.name = step.order

    sources = _Sources(table, orders, steps)
    firsts = [step.rows[0] for step in steps]
    own = _picked(table, [sources.of(column) for column in table.columns], firsts)
    work = Work(own, own, [step.name for step in steps], states=states and [states[at] for at in firsts])
    if any(len(step.rows) > 1 for step in steps):
        rows = [at for step in steps for at in step.rows]
        work.job_of_way = [job for job, step in enumerate(steps) for _ in step.rows]
        picks = [rows] * len(table.columns)
        for place, column in enumerate(table.columns):
            if column.field == "quantity":
                of_jobs = sources.of(column)
                picks[place] = [of_jobs[job] for job in work.job_of_way]
        work.ways = _picked(table, picks, rows)
    work.finished = [each._replace(frees=tuple(later.name for later in freed[step])) for step, each in finished.items()]
    if table.column("step"):
        work.step = [step.label for step in steps]
    if table.column("order") and (has_steps or table.column("name")):
        work.order = [step.order for step in steps]
    if any(step.after for step in steps):
        earlier = {each for step in steps for each in step.after}
        work.after = [tuple(dict.fromkeys(each.name for each in step.after)) for step in steps]
        work.is_last = [step not in earlier for step in steps]
    if has_steps and table.column("step"):
        count = sum(map(bool, kept))
        text = f"{jobs.origin}: read {pluralize(len(steps), 'step')} of {pluralize(count, 'order')}."
        notify(text, code="steps-read", place=jobs.origin.location, steps=len(steps), orders=count)
    if name := own.column("name"):
        report_repeats(name, "job", faults)
    return work


def _separate_jobs(table: Table, states: list[str] | None, faults: Faults) -> Work:
    name, step = table.column("name"), table.column("step")
    names = None if name is None else name.cells
    if name is not None and "" in name.cells:
        names = [cell or f"row {row}" for cell, row in zip(name.cells, name.rows, strict=True)]
    finished = []
    if states and not set(states).isdisjoint(FINISHED):
        # Numbers stay those of the whole list, so that a job keeps its own as others are finished.
        every = names or [str(at + 1) for at in range(len(states))]
        families = table.cells("family")
        finished = [
            Finished(
                every[at], None, step.cells[at] if step else None, state, table.origin, table.rows[at], families[at]
            )
            for at, state in enumerate(states)
            if state in FINISHED
        ]
        kept = [at for at, state in enumerate(states) if state not in FINISHED]
        table, names, states = table.picked(kept), [every[at] for at in kept], [states[at] for at in kept]
    if name := table.column("name"):
        report_repeats(name, "job", faults)
    return Work(table, table, names, states=states, finished=finished, step=table.cells("step") if step else None)


def _finished(table: Table, orders: Sequence[Order], states: list[str] | None) -> dict[Step, Finished]:
    """A step is finished once any of its rows is done, or all are cancelled."""
    finished, families, waits = {}, table.cells("family"), table.column("wait")
    for step in (step for order in orders for step in order) if states else ():
        own = [(states or [])[at] for at in step.rows]
        if "done" in own or set(own) == {"cancelled"}:
            order = step.order if table.column("order") else None
            state = "done" if "done" in own else "cancelled"
            at = step.rows[0]
            wait = waits and waits.picked([at])
            finished[step] = Finished(
                step.name, order, step.label or None, state, table.origin, table.rows[at], families[at], wait
            )
        else:
            step.rows = [at for at, state in zip(step.rows, own, strict=True) if state != "cancelled"]
    return finished


def _unfinished_before(step: Step, finished: dict[Step, Finished]) -> list[Step]:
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


def _in_file_order(orders: Sequence[Order]) -> list[Step]:
    """The steps of an order take the places of its rows, in the order in which they run."""
    placed = [pair for order in orders for pair in zip(sorted(step.rows[0] for step in order), order, strict=True)]
    return [step for _, step in sorted(placed, key=lambda pair: pair[0])]


def _picked(table: Table, picks: Sequence[Sequence[int]], rows: Sequence[int]) -> Table:
    columns = [column.picked(indices) for column, indices in zip(table.columns, picks, strict=True)]
    own_rows = [table.rows[at] for at in rows]
    for column, source, indices in zip(columns, table.columns, picks, strict=True):
        if -1 in indices:  # an empty cell is still in its job's row
            column.rows = [row or source.rows[at] for row, at in zip(column.rows, rows, strict=True)]
    return Table(table.origin, columns, own_rows, table.header_row, kind=table.kind)


class _Sources:
    """For each job, the row that a column's value comes from; -1 for none."""

    def __init__(self, table: Table, orders: Sequence[Order], steps: Sequence[Step]) -> None:
        self._steps = steps
        rows = {order[0].order: [at for step in order for at in step.rows] for order in orders}
        self._rows = {name: each for name, each in rows.items() if len(each) > 1}
        self._earlier = {each for step in steps for each in step.after if each.order == step.order}
        dates = table.cells("due")
        self._own_dates = {name for name, each in self._rows.items() if _different(dates, each) > 1}

    def of(self, column: Column) -> list[int]:
        cells = column.cells
        own = [step.rows[0] if len(step.rows) == 1 else _first_filled(cells, step.rows) for step in self._steps]
        if column.field not in (*_OF_THE_LAST, *_OF_THE_FIRST, *_OF_ALL):
            return own
        once = {
            name: _first_filled(cells, rows)
            for name, rows in self._rows.items()
            if _different(cells, rows) == 1 and not (name in self._own_dates and column.field in _OF_THE_LAST)
        }
        for job, step in enumerate(self._steps):
            if step.order in once:
                source = once[step.order] if cells[own[job]] in BLANKS else own[job]
                own[job] = source if self._holds_for(column, step) else -1
        return own

    def _holds_for(self, column: Column, step: Step) -> bool:
        if column.field in _OF_THE_FIRST:
            return all(each.order != step.order for each in step.after)
        return column.field in _OF_ALL or step not in self._earlier


def _different(cells: Sequence[str], rows: Sequence[int]) -> int:
    values = {cells[at] for at in rows} - BLANKS
    return 1 if len(values) > 1 and are_alike(values) else len(values)


def _first_filled(cells: Sequence[str], rows: Sequence[int]) -> int:
    return next((at for at in rows if cells[at] not in BLANKS), rows[0])
