"""No job ends after its latest end."""

from collections.abc import Iterator

from dueline.model.rules.placement import Breach, Placement
from dueline.model.rules.rule import Rule


def _find_breaches(plan: Placement) -> Iterator[Breach]:
    limit = plan.problem.latest_end
    return plan.report(plan.is_before(limit, plan.end), "ends at {end}, after its latest end at {limit}", limit=limit)


RULE = Rule(
    "latest_end",
    ("latest_end",),
    _find_breaches,
    objection="it would end after its hard limit",
    remedy="Move that limit or the release.",
)
