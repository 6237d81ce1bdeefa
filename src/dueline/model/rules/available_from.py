"""No job starts before its machine is available."""

from collections.abc import Iterator

from dueline.model.rules.placement import Breach, Placement
from dueline.model.rules.rule import Rule
from dueline.model.times import get_openings


def _find_breaches(plan: Placement) -> Iterator[Breach]:
    opens = get_openings(plan.problem)[plan.machine]
    text = "starts at {start}, before the machine is available at {limit}"
    return plan.report(plan.is_before(plan.start, opens) & (opens > 0), text, limit=opens)


RULE = Rule(
    "available_from", ("a machine's available_from",), _find_breaches, objection="{machine} is not available yet"
)
