"""Before each job, its machine has had the open time to change over to the job's family."""

from collections.abc import Iterator

import numpy as np

from dueline.model.rules.placement import Breach, Placement
from dueline.model.rules.rule import Rule
from dueline.model.times import compute_setups, get_openings


def _find_breaches(plan: Placement) -> Iterator[Breach]:
    setup = compute_setups(plan.problem, plan.previous, plan.machine)
    free = np.where(plan.previous >= 0, plan.end[plan.previous], get_openings(plan.problem)[plan.machine])
    set_up = plan.to_open_time(free) + setup
    rushed = (setup > 0) & (plan.blocker < 0) & plan.is_before(plan.to_open_time(plan.start), set_up)
    text = "starts at {start}, but its setup of {setup} lasts until {limit}"
    return plan.report(rushed, text, setup=setup, other=plan.previous, limit=plan.to_end(set_up))


RULE = Rule(
    "setup",
    ("family", "setups", "a machine's family", "a machine's setups"),
    _find_breaches,
    objection="its changeover would not be over",
)
