"""The warning for each promise that a plan misses, with its cause."""

from collections.abc import Sequence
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
from dueline.model.schedule import Schedule, number_positions
from dueline.model.steps import find_reachable, group_orders
from dueline.model.text import enquote
from dueline.model.transforms import select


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
    orders, words, texts = group_orders(problem), PlainTimes(problem), {}
    for promise in missed:
        own = orders.of_job == orders.names.index(promise.order)
        last = int(np.where(own, result.schedule.end, -np.inf).argmax())
        needed = {problem.name[last], *find_reachable(problem, [problem.name[last]], backwards=True)}
        # What would make it miss the date in an empty shop comes first: no other job is to blame for that.
        alone = [job for job, name in enumerate(problem.name) if name in needed]
        causes = _explain_end(replace(result, problem=as_due), alone, last)
        causes = causes or _explain_end(replace(result, problem=as_due), range(problem.job_count), last)
        date = words.format_span(promise.date) if promise.date_at is None else str(promise.date_at)[:16]
        end = words.format_moment(promise.end or 0.0, ending=True)
        texts[promise.order] = " ".join(
            [f"The promise of {enquote(promise.order)} for {date} is missed: it ends at {end}.", *causes]
        )
    return texts


def _explain_end(result: Result, jobs: Sequence[int], last: int) -> list[str]:
    """Say why the job `last` is late among these jobs, each as soon as it can be. Empty if it is not."""
    whole, rows = result.schedule, np.array(jobs)
    assert whole is not None
    order = np.lexsort((whole.position[rows], whole.machine[rows]))
    part = Schedule(
        whole.machine[rows], whole.start[rows], whole.end[rows], number_positions(order, whole.machine[rows])
    )
    plan = Timetable(shift_left(Timetable(replace(result, problem=select(result.problem, jobs), schedule=part))))
    if not plan.tardiness[job := jobs.index(last)]:
        return []
    return LatenessExplainer(DelayAnalysis(plan), build_order_book(plan), PlainTimes(plan.problem)).explain(job)[:2]
