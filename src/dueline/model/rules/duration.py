"""Between a job's start and its end, its machine is open for just as long as the job takes there."""

from collections.abc import Iterator

import numpy as np

from dueline.model.rules.placement import Breach, Placement
from dueline.model.rules.rule import Rule


def _find_breaches(plan: Placement) -> Iterator[Breach]:
    took = np.where(plan.duration > 0, plan.worked, plan.end - plan.start)
    wrong = np.isfinite(plan.duration) & (plan.is_before(took, plan.duration) | plan.is_before(plan.duration, took))
    return plan.report(wrong, "runs for {took}, but needs {needs}", took=took, needs=plan.duration)


RULE = Rule("duration", ("durations", "a machine's speed", "a machine's time_factor"), _find_breaches)
