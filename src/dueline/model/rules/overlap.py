"""A machine runs one job at a time."""

from collections.abc import Iterator

from dueline.model.rules.placement import Breach, Placement
from dueline.model.rules.rule import Rule


def _find_breaches(plan: Placement) -> Iterator[Breach]:
    text = "starts at {start}, while job {other} runs until {limit}"
    return plan.report(plan.blocker >= 0, text, other=plan.blocker, limit=plan.end[plan.blocker])


RULE = Rule("overlap", (), _find_breaches, objection="{machine} is taken then by {other}, which is fixed too")
