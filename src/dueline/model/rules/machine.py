"""Each job is on a machine that can run it."""

from collections.abc import Iterator

import numpy as np

from dueline.model.rules.placement import Breach, Placement
from dueline.model.rules.rule import Rule


def _find_breaches(plan: Placement) -> Iterator[Breach]:
    text = "is on no machine of the problem (index {index})"
    yield from plan.report(~plan.on_a_machine, text, index=plan.schedule.machine)
    yield from plan.report(plan.on_a_machine & np.isinf(plan.duration), "cannot run on that machine")


RULE = Rule("machine", ("machines",), _find_breaches, objection="{machine} cannot do this job")
