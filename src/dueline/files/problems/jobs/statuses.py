"""The status of each row of jobs, from a column of words, one of yes and no, or the actual times."""

import re

from dueline.files.cells.headers import ACTUAL_TIMES
from dueline.files.cells.table import BLANKS, Column, Table
from dueline.files.tables.columns import leave_out_misfit
from dueline.files.tables.shapes import is_value
from dueline.files.tables.states import parse_flag, parse_job_state
from dueline.model.errors import notify, warn
from dueline.model.notices import Remedy
from dueline.model.text import list_names, pluralize

ONLY_FOR_REPLAN = "only dueline replan reads it"
# What order systems write for a date that they do not have yet.
_NO_DATE = re.compile(
    r"(0+[-./]0+[-./]0+|0{8}|(0001|1753|1899|1900|9999)-\d+-\d+|\d+[./]\d+[./](0001|1753|1899|1900|9999))([ T].*)?"
)


def settle_actual_times(table: Table, *, is_under_way: bool) -> None:
    """Keep the columns of actual times only for work that `is_under_way`, and else say who reads them."""
    unread = []
    for column in filter(None, map(table.get_column, ACTUAL_TIMES)):
        cells = ["" if _NO_DATE.fullmatch(cell) else cell for cell in column.cells]
        if BLANKS.issuperset(cells):
            column.leave_out("it holds no times")
            continue
        if is_under_way:
            column.cells = cells
        leave_out_misfit(column, lambda cell: is_value(cell) or _NO_DATE.fullmatch(cell), "status")
        if column.field and not is_under_way:
            # Beside a status, no finished job is planned for want of them.
            has_status = table.get_filled("status", "done") is not None
            column.leave_out(ONLY_FOR_REPLAN, None if has_status else "actual times")
            unread += [column.header] * has_status
    if unread:
        text = f"{table.origin}: left out {list_names(unread)}, which only dueline replan reads."
        notify(text, code="actual-times-unread", place=table.origin.location, headers=unread)


def read_states(table: Table, *, warning: bool = False) -> list[str] | None:
    """Open, running, on_hold, done or cancelled for each row; None if the table does not say."""
    status, done = table.get_filled("status"), table.get_filled("done")
    if status is None and done is None and table.get_filled(*ACTUAL_TIMES) is None:
        return None
    known = {cell: parse_job_state(cell) for cell in dict.fromkeys(table.get_cells("status"))}
    ticked = {cell: parse_flag(cell) for cell in dict.fromkeys(table.get_cells("done"))}
    if warning and status is not None:
        _warn_of(status, known)
    if warning and done is not None and (odd := [cell for cell in ticked if cell and ticked[cell] is None]):
        text = f"{list_names(odd)} is neither yes nor no, so those rows are planned."
        warn(f"{done.describe()}: {text}", code="unknown-done-mark", place=done.locate())
    pairs = zip(table.get_cells("status"), table.get_cells("done"), strict=True)
    states = ["done" if ticked[tick] else known[cell] or "open" for cell, tick in pairs]
    return list(map(_follow_actual_times, states, *map(table.get_cells, ACTUAL_TIMES)))


def _follow_actual_times(state: str, start: str, end: str) -> str:
    if end not in BLANKS and state != "cancelled":
        return "done"
    return "running" if start not in BLANKS and state == "open" else state


def _warn_of(status: Column, known: dict[str, str | None]) -> None:
    place = f"{status.describe()}"
    remedy = "To leave them out, write Done or Cancelled; to plan all rows, give ", Remedy.for_column("status", "")
    # One word for all rows cannot mean that there is nothing to plan.
    unknown = [cell for cell, state in known.items() if state is None and len(known) > 1]
    held = [cell for cell in known if known[cell] == "on_hold"]
    for cells, kind, code in ((unknown, "is not known", "unknown-status"), (held, "may be on hold", "on-hold")):
        if cells:
            count = sum(map(set(cells).__contains__, status.cells))
            text = f"{place}: the status {list_names(cells)} {kind}, yet the plan holds its {pluralize(count, 'row')}. "
            warn(text, remedy, code=code, place=status.locate(), count=count)
