"""A job with a fixed machine runs on that machine."""

from collections.abc import Iterator

import numpy as np

from dueline.model.rules.placement import Breach, Placement
from dueline.model.rules.rule import Rule


def _find_breaches(plan: Placement) -> Iterator[Breach]:
    fixed, names = plan.problem.fixed_machine, plan.problem.machine_names
    if fixed is not None:
        elsewhere = np.array([own not in (None, names[at]) for own, at in zip(fixed, plan.machine, strict=True)])
        yield from plan.report(elsewhere & plan.on_a_machine, "is fixed on {fixed}", fixed=fixed)


RULE = Rule(
    "fixed_machine",
    ("fixed_machine",),
    _find_breaches,
    objection="it is fixed on another machine",
    remedy="Fix it on another machine, or give it a time on that one.",
)
