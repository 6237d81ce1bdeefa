"""The plan as text. Every `dueline solve` runs this, so it imports nothing heavy."""

import numpy as np

from dueline.model.columns import Ints
from dueline.model.result import Result
from dueline.report import answer
from dueline.report.monospace import blocks, clipped, table, wrapped
from dueline.report.plan import Plan
from dueline.report.strip import strip_chart

MOST_ROWS = 60
MOST_MACHINES = 6
LONGEST_NAME = 40
LESS_LATENESS = "Raise --late-cost or use --no-late to change that."


def render(result: Result, *, explain: bool = False, full: bool = False, chart: bool = False, width: int = 80) -> str:
    """The cost and what is proven, the jobs by machine in time order, and notes. Has no final newline.

    A large plan is cut short unless `full`. `chart` puts a chart of `width` columns above the table.
    """
    if result.schedule is None:
        return blocks([answer.headline(result)], wrapped(answer.reasons(result), width))
    plan = Plan(result, explain=explain)
    jobs = plan.order if full else sample(plan)
    timing = answer.timing(plan)
    notes = [answer.tally(plan), " ".join(timing[:2]), *timing[2:], *plan.times.notes()]
    if len(jobs) < len(plan.order):
        notes.append(f"Only {len(jobs)} jobs are shown. Use --all or -o plan.csv for the whole plan.")
    return blocks(
        [answer.headline(result)],
        strip_chart(plan, width) if chart and len(jobs) else [],
        _rows(plan, jobs, full),
        wrapped(notes, width),
        wrapped([f"{line} {LESS_LATENESS}" for line in answer.late_by_choice(plan)], width),
        wrapped(answer.explanation(plan), width),
    )


def sample(plan: Plan) -> Ints:
    """All jobs of a small plan; else the first and last few on each of the first machines."""
    if len(plan.order) <= MOST_ROWS:
        return plan.order
    busy = np.flatnonzero(np.diff(plan.bounds))[:MOST_MACHINES].tolist()
    few = 18 // max(len(busy), 2)
    runs = (plan.jobs_on(machine) for machine in busy)
    return np.concatenate([run if len(run) <= 2 * few + 1 else np.append(run[:few], run[-few:]) for run in runs])


def _rows(plan: Plan, jobs: Ints, full: bool) -> list[str]:
    if not len(jobs):
        return []
    columns = plan.columns(jobs)
    if not full:
        columns = [each._replace(cells=[clipped(cell, LONGEST_NAME) for cell in each.cells]) for each in columns]
    header, *rows = table(columns)
    if len(jobs) == len(plan.order):
        return [header, *rows]
    ranks = plan.bounds[plan.machine[jobs]] + plan.position[jobs]
    skipped = (np.diff(ranks, append=len(plan.order) + 1) - 1).tolist()
    lines = [header]
    for row, count in zip(rows, skipped, strict=True):
        lines += [row, f"... {count:,} more"] if count else [row]
    return lines
