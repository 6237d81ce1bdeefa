"""Each job has a start and an end."""

from collections.abc import Iterator

import numpy as np

from dueline.model.rules.placement import Breach, Placement
from dueline.model.rules.rule import Rule


def _find_breaches(plan: Placement) -> Iterator[Breach]:
    return plan.report(plan.on_a_machine & np.isfinite(plan.duration) & ~plan.placed, "has no finite start and end")


RULE = Rule("time", (), _find_breaches)
