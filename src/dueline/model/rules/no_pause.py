"""A job with `no_pause` runs in one stretch, in which neither its machine nor the shop closes."""

from collections.abc import Iterator

import numpy as np

from dueline.model.calendars import list_shop_breaks
from dueline.model.rules.placement import Breach, Placement
from dueline.model.rules.rule import Rule


def _find_breaches(plan: Placement) -> Iterator[Breach]:
    unbroken = plan.placed & (plan.duration > 0) & plan.problem.no_pause
    if unbroken.any():
        breaks, (first, last) = list_shop_breaks(plan.problem, float(plan.end[unbroken].max())), plan.at_work
        spans_a_break = np.searchsorted(breaks, last) > np.searchsorted(breaks, first)
        paused = unbroken & (spans_a_break | plan.is_before(plan.worked, plan.end - plan.start))
        yield from plan.report(paused, "pauses between {start} and {end}, but may not pause")


RULE = Rule(
    "no_pause",
    ("no_pause",),
    _find_breaches,
    objection="it must not pause, and {machine} would close before it ends",
    remedy="Let it pause, split it, or lengthen a shift.",
)
