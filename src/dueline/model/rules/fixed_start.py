"""A job with a fixed start starts at just that time."""

from collections.abc import Iterator

from dueline.model.rules.placement import Breach, Placement
from dueline.model.rules.rule import Rule


def _find_breaches(plan: Placement) -> Iterator[Breach]:
    fixed = plan.problem.fixed_start
    moved = plan.is_before(plan.start, fixed) | plan.is_before(fixed, plan.start)
    return plan.report(moved, "starts at {start}, but is fixed at {limit}", limit=fixed)


RULE = Rule(
    "fixed_start",
    ("fixed_start",),
    _find_breaches,
    remedy="Move that start to a time when its machine is open, and its release and earlier steps allow it.",
)
