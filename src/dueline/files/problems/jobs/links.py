"""The columns After and Before. A cell names steps of its own order, jobs, or whole orders."""

import re
from collections.abc import Collection, Sequence

from dueline.files.cells.headers import to_key
from dueline.files.cells.table import BLANKS, Column, Faults, Table
from dueline.files.problems.jobs.step_order import Order, OrderStep
from dueline.model.notices import Part, Remedy
from dueline.model.text import enquote

_BETWEEN_JOBS = r"\s*(?:[,;|+&\n]| and )\s*"
_NONE = BLANKS | {"0", "-1", "[]"}


def link_steps(table: Table, orders: Sequence[Order], faults: Faults, planned: Collection[str]) -> None:
    """Add the links of After and Before to the steps. A link to a `planned` job whose row is gone is no fault."""
    gone = set(map(to_key, planned))
    for column in filter(None, map(table.get_filled, ("after", "before"))):
        _link(column, _StepIndex(table, orders, last=column.field == "after"), orders, faults, gone)


def _link(column: Column, directory: "_StepIndex", orders: Sequence[Order], faults: Faults, gone: set[str]) -> None:
    unknown: dict[int, str] = {}
    for step, at in ((each, row) for order in orders for each in order for row in each.rows):
        for word in directory.split_cell(column.cells[at], step):
            if not (others := directory.find_steps(word, step)) and gone.isdisjoint(
                map(to_key, (word, f"{step.order}/{word}"))
            ):
                unknown.setdefault(at, word)
            for other in others:
                earlier, later = (other, step) if column.field == "after" else (step, other)
                later.after.append(earlier)

    def reason(at: int) -> Part:
        which = "is" if unknown[at] == column.cells[at] else f"names {enquote(unknown[at])}, which is"
        text = f"{which} no job or step of this list. Mend it, or leave the column out with "
        return text, Remedy.for_column(str(column.field), "")

    faults.add(column, sorted(unknown), reason)


class _StepIndex:
    """The steps that a word stands for. A whole order stands for its `last` steps, or else its first."""

    def __init__(self, table: Table, orders: Sequence[Order], *, last: bool) -> None:
        steps = [step for order in orders for step in order]
        self._exact = {step.name: [step] for step in steps} if table.get_column("name") else {}
        self._within: dict[tuple[str, str], list[OrderStep]] = {}
        self._anywhere: dict[str, list[OrderStep]] = {}
        for order in orders if table.get_column("order") else ():
            self._anywhere[to_key(order[0].order)] = [step for step in order if step.rank == order[-last].rank]
            for step in order:
                self._anywhere[to_key(f"{step.order}/{step.label}")] = [
                    each for each in order[:100] if each.label == step.label
                ] or [step]
                for word in {_normalize_step(step.label), to_key(step.operation)} - {""}:
                    self._within.setdefault((step.order, word), []).append(step)
        self._anywhere |= {to_key(step.name): [step] for step in steps}
        # Links may give a job's number where the plan shows its name.
        if numbers := table.get_column("other name"):
            self._anywhere |= {to_key(numbers.cells[step.rows[0]]): [step] for step in steps}

    def find_steps(self, word: str, step: OrderStep) -> list[OrderStep]:
        found = self._exact.get(word) or self._within.get((step.order, _normalize_step(word)))
        return found or self._anywhere.get(to_key(word)) or self._anywhere.get(_normalize_step(word)) or []

    def split_cell(self, cell: str, step: OrderStep) -> list[str]:
        if cell and self.find_steps(cell, step):
            return [cell]
        found: list[str] = []
        for piece in () if cell in _NONE else re.split(_BETWEEN_JOBS, cell.strip("[](){}")):
            word = piece.strip("'\" ")
            spaced = not self.find_steps(word, step) and all(self.find_steps(each, step) for each in word.split())
            found += word.split() if spaced else [word]
        return found


def _normalize_step(step: str) -> str:
    """Step 0010 is step 10."""
    return to_key(step).removesuffix(".0").lstrip("0") or to_key(step)[:1]
