"""No job starts before its release, or before time 0."""

from collections.abc import Iterator

from dueline.model.rules.placement import Breach, Placement
from dueline.model.rules.rule import Rule


def _find_breaches(plan: Placement) -> Iterator[Breach]:
    release = plan.problem.release
    early = plan.is_before(plan.start, release)
    origin = "time 0" if plan.problem.clock is None else "the plan's start at {limit}"
    yield from plan.report(early & (release == 0), f"starts at {{start}}, before {origin}", limit=release)
    yield from plan.report(early & (release > 0), "starts at {start}, before its release at {limit}", limit=release)


RULE = Rule("release", ("release",), _find_breaches, objection="it may not start before {limit}")
