"""No job starts or ends while its machine is closed. It may pause across that time."""

from collections.abc import Iterator

import numpy as np

from dueline.model.rules.placement import Breach, Placement
from dueline.model.rules.rule import Rule


def _find_breaches(plan: Placement) -> Iterator[Breach]:
    for moments, event in zip(plan.at_work, ("starts at {start}", "ends at {end}"), strict=True):
        closed = np.zeros(len(moments), bool)
        for calendar, jobs in plan.calendars.items():
            closed[jobs] = calendar.is_closed(moments[jobs])
        yield from plan.report(plan.placed & (plan.duration > 0) & closed, f"{event}, while the machine is closed")


RULE = Rule("closed", ("a machine's closed", "a machine's hours"), _find_breaches, objection="{machine} is closed then")
