"""What a front end must know of a plan's jobs and orders, to point at them and to make an edit."""

from datetime import datetime
from typing import Any

import numpy as np

from dueline.app.work.moments import to_moments
from dueline.model.problem import Problem
from dueline.model.steps import group_orders
from dueline.report.plan import ReportPlan


def describe_jobs(plan: ReportPlan) -> dict[str, Any]:
    """List each job's name, order, start, due date, time left and able machines, in the chart's order."""
    problem, jobs = plan.problem, plan.sequence
    orders, of_job = group_orders(problem)
    due = to_moments(problem, plan.due, ending=True)
    for job, stated in enumerate(problem.due_at or ()):
        if isinstance(stated, datetime):
            due[job] = stated.isoformat()[:19]
    begun = problem.basis.standing.begun if problem.basis else {}
    left = {name: each.left for name, each in begun.items() if each.running}
    able = np.isfinite(problem.durations[jobs]) if problem.durations.ndim == 2 else None
    return {
        "name": [problem.name[job] for job in jobs.tolist()],
        "order": [orders[order] for order in of_job[jobs].tolist()],
        "start": to_moments(problem, plan.start[jobs]),
        "due": [due[job] for job in jobs.tolist()],
        "left": [left.get(problem.name[job]) for job in jobs.tolist()],
        "able": None if able is None else [np.flatnonzero(row).tolist() for row in able],
    }


def count_orders(problem: Problem) -> int:
    """Count the orders. A job that is no step of an order counts as one."""
    return len(group_orders(problem).names)
