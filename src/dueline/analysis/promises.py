"""The warning for each promise that a plan misses, with its cause."""

from dataclasses import replace

import numpy as np

from dueline.analysis.delays import DelayAnalysis
from dueline.analysis.orders import build_order_book
from dueline.analysis.sooner import shift_left
from dueline.analysis.timetable import Timetable
from dueline.analysis.why_late import LatenessExplainer, PlainTimes
from dueline.model.errors import warn
from dueline.model.promises import compute_promised_ends
from dueline.model.result import Result
from dueline.model.steps import group_orders
from dueline.model.text import enquote


def warn_of_missed_promises(result: Result) -> Result:
    """Give a warning for each promise that the plan misses, and return the result with those among its own."""
    texts = describe_missed_promises(result)
    for order, text in texts.items():
        warn(text, code="promise-missed", order=order)
    return replace(result, problem=result.problem.replace(warnings=(*texts.values(), *result.problem.warnings)))


def describe_missed_promises(result: Result) -> dict[str, str]:
    """Say of each promise that the plan misses, by its order, when the order ends and why no sooner."""
    problem, missed = result.problem, [each for each in result.promises if not each.kept]
    if not missed or result.schedule is None or problem.due is None:
        return {}
    # With the promises as its due dates, the plan's lateness is explained as any other is.
    promised = compute_promised_ends(problem)
    dates = [None if due != due else due for due in np.where(promised < np.inf, promised, problem.due).tolist()]
    as_due = problem.replace(due=dates, due_from=None, due_at=None, margin=0, promises=None)
    # A step that starts late only because the next one cannot begin is not the cause.
    plan = Timetable(shift_left(Timetable(replace(result, problem=as_due))))
    words, orders = PlainTimes(problem), group_orders(problem)
    explainer, texts = LatenessExplainer(DelayAnalysis(plan), build_order_book(plan), words), {}
    for promise in missed:
        job = int(np.where(orders.of_job == orders.names.index(promise.order), plan.end, -np.inf).argmax())
        date = words.format_span(promise.date) if promise.date_at is None else str(promise.date_at)[:16]
        texts[promise.order] = (
            f"The promise of {enquote(promise.order)} for {date} is missed: it ends at "
            f"{words.format_moment(promise.end or 0.0, ending=True)}. {' '.join(explainer.explain(job)[:2])}"
        )
    return texts
