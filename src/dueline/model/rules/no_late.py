"""With `no_late`, no job ends after its due date."""

from collections.abc import Iterator

from dueline.model.cost import get_due_window
from dueline.model.rules.placement import Breach, Placement
from dueline.model.rules.rule import Rule


def _find_breaches(plan: Placement) -> Iterator[Breach]:
    if plan.problem.no_late:
        due = get_due_window(plan.problem, plan.due)[1]
        text = "ends at {end}, after its due date at {limit}, and no job may be late"
        yield from plan.report(plan.is_before(due, plan.end), text, limit=due)


RULE = Rule(
    "no_late",
    ("no_late",),
    _find_breaches,
    objection="it would be late, and no job may be",
    remedy="Move the due date, add a machine, or allow late jobs.",
)
