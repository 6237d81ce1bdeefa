"""A job starts only once each job that it comes after has ended, and that job's wait is over."""

from collections.abc import Iterator
from heapq import merge

import numpy as np

from dueline.model.rules.placement import Breach, Placement
from dueline.model.rules.rule import Rule
from dueline.model.steps import compute_ready_times, get_arcs


def _find_breaches(plan: Placement) -> Iterator[Breach]:
    before, later = get_arcs(plan.problem)
    if not len(before):
        return
    ready = compute_ready_times(plan.problem, np.where(plan.placed, plan.end, -np.inf))
    allowed, last_ready = np.full(len(ready), -np.inf), np.zeros(len(ready), np.int64)
    latest_last = np.argsort(ready[before], kind="stable")
    last_ready[later[latest_last]] = before[latest_last]
    allowed[later] = ready[last_ready[later]]
    early, waits = plan.is_before(plan.start, allowed), plan.problem.wait[last_ready] > 0
    texts = ("must wait for job {other}", "must wait for job {other} and its wait")
    breaches = (
        plan.report(early & jobs, f"starts at {{start}}, but {text} until {{limit}}", other=last_ready, limit=allowed)
        for jobs, text in zip((~waits, waits), texts, strict=True)
    )
    yield from merge(*breaches)


RULE = Rule(
    "after",
    ("after", "wait"),
    _find_breaches,
    objection="it would be out of turn with {other}, a step of its order that is fixed too",
)
