"""The answer in plain words: what the plan costs, what is proven, when to start and what is late."""

import numpy as np

from dueline.model.columns import Ints, shared_value
from dueline.model.result import Result
from dueline.model.text import counted, listed
from dueline.model.times import available_from
from dueline.report.plan import LATE, STATE_NAMES, Plan
from dueline.report.wording import down, figure, percent, plain, up


def headline(result: Result) -> str:
    """The cost and what is proven of it, on one line."""
    if result.cost is None:
        if result.status == "infeasible":
            return "No plan: it is proven that none keeps every hard limit."
        return "No plan found in time. It is not proven that there is none."
    if result.status == "optimal":
        return f"Cost {figure(result.cost)}, proven best: no plan costs less."
    return (
        f"Cost {figure(result.cost)}, not proven best: no plan costs less than "
        f"{figure(result.lower_bound, down)} ({percent(result.gap or 0)} lower)."
    )


def reasons(result: Result) -> list[str]:
    """Why there is no plan."""
    lines = [plain(line) for line in result.message.splitlines()]
    return [*lines, f"Jobs in conflict: {listed(result.conflicts, 20)}."] if result.conflicts else lines


def certainty(result: Result) -> tuple[str, str]:
    """How sure we are that no plan is better, in short and in full, for one who has not met a lower bound."""
    cost = f"Ending early or late costs {figure(result.cost or 0)} in all."
    if result.status == "optimal":
        return "No plan is better.", f"{cost} It is proven that no plan costs less."
    return (
        f"A better plan could save at most {percent(result.gap or 0)}.",
        f"{cost} This is the best plan found, but it is not proven best. "
        f"It is proven that no plan costs less than {figure(result.lower_bound, down)}.",
    )


def size(plan: Plan) -> str:
    return f"{counted(plan.problem.job_count, 'job')} on {counted(len(plan.problem.machines), 'machine')}"


def tally(plan: Plan) -> str:
    counts = np.bincount(plan.state, minlength=len(STATE_NAMES)).tolist()
    parts = [f"{count:,} {name}" for count, name in zip(counts, STATE_NAMES, strict=True) if count]
    return f"{size(plan)}: {', '.join(parts)}." if parts else "There are no jobs to plan."


def due_date(plan: Plan) -> str:
    """The common due date. One that was chosen is rounded up, so that the plan still fits before it."""
    rounding = up if plan.problem.due is None else round
    return plan.times.moment(plan.result.due or 0, ending=True, rounding=rounding)


def timing(plan: Plan) -> list[str]:
    """When to start, when it is all done, and the due date where all jobs share it."""
    if not plan.problem.job_count:
        return []
    word = "time " if plan.problem.unit is None else ""
    setup = ", with a setup" if plan.begins < plan.first else ""
    lines = [
        f"Start at {word}{plan.times.moment(plan.begins)}{setup}.",
        f"The last job ends at {plan.times.moment(plan.last, ending=plan.last > plan.begins)}.",
    ]
    if plan.problem.due is None:
        return [*lines, f"No due date was given: this plan needs a due date of {due_date(plan)}."]
    return lines if plan.result.due is None else [*lines, f"All jobs are due at {due_date(plan)}."]


def late_jobs(plan: Plan) -> Ints:
    """The late jobs, the latest first."""
    late = np.flatnonzero(plan.state == LATE)
    return late[np.argsort(-plan.tardiness[late], kind="stable")]


def lateness(plan: Plan) -> str:
    late = int((plan.state == LATE).sum())
    return f"{counted(late, 'job')} {'is' if late == 1 else 'are'} late." if late else "No job is late."


def late_by_choice(plan: Plan) -> list[str]:
    """Default costs make lateness as welcome as earliness, which surprises most people."""
    problem = plan.problem
    had_a_chance = problem.due is None or problem.due > problem.release
    late = int(((plan.state == LATE) & had_a_chance).sum())
    if not late or shared_value(problem.early_cost) != 1 or shared_value(problem.late_cost) != 1:
        return []
    ends = f"{counted(late, 'job')} {'ends' if late == 1 else 'end'} late"
    why = " by choice" if problem.due is None or _could_all_be_on_time(plan) else ", perhaps by choice"
    return [f"{ends}{why}: by default, being early costs as much as being late."]


def _could_all_be_on_time(plan: Plan) -> bool:
    """Whether starting each machine sooner is enough to end all lateness."""
    opens = available_from(plan.problem)[plan.machine]
    room = np.full(len(plan.problem.machines), np.inf)
    np.minimum.at(room, plan.machine, plan.start - np.maximum(opens + plan.setup, plan.problem.release))
    return bool((plan.tardiness <= room[plan.machine]).all())


def explanation(plan: Plan) -> list[str]:
    """How to read the slots and multipliers, or why there are none."""
    if not plan.explaining or not plan.problem.job_count:
        return []
    why = plan.explanation
    if why is None:
        return [
            "Multipliers do not explain this plan. They need one due date with room enough before it, "
            "and the same costs for all jobs."
        ]
    lines = [
        "Each machine has an early and a late lane, with slots counted from the lane's outer end. "
        "A slot's multiplier is what each unit of its job's duration adds to the cost, so the shares "
        f"(duration × multiplier) add up to {figure(plan.result.cost or 0)}."
    ]
    if plan.problem.durations.ndim == 1:
        lines.append("The plan is best because the longest jobs have the smallest multipliers.")
    return [*lines, f"Optimal orders in all: {why.optima}."] if why.optima else lines
