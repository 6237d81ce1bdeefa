"""Recomputes any plan's cost and names each rule that it breaks."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dueline.model.capabilities import require_capabilities
from dueline.model.cost import COST_CAPABILITIES, compute_job_costs
from dueline.model.errors import require
from dueline.model.problem import Problem
from dueline.model.rules import (
    after,
    available_from,
    closed,
    duration,
    fixed_machine,
    fixed_start,
    latest_end,
    machine,
    no_late,
    no_pause,
    overlap,
    release,
    setup,
    time,
)
from dueline.model.rules.placement import Breach, Placement
from dueline.model.rules.rule import Rule
from dueline.model.schedule import Schedule
from dueline.model.text import enquote, pluralize

# Violations are listed in this order.
RULES: tuple[Rule, ...] = (
    *(machine.RULE, time.RULE, duration.RULE),
    *(release.RULE, available_from.RULE, latest_end.RULE, no_late.RULE),
    *(closed.RULE, no_pause.RULE, fixed_machine.RULE, fixed_start.RULE),
    *(after.RULE, overlap.RULE, setup.RULE),
)
# A plan that misses a promise is valid. `Result.promises` says which are kept.
CAPABILITIES = COST_CAPABILITIES.union(["promises"], *(rule.capabilities for rule in RULES))


@dataclass(frozen=True)
class Violation:
    """A rule that a plan breaks. `str(violation)` is its message.

    Attributes:
        rule: Which one: "jobs", "machine", "time", "duration", "release", "available_from", "latest_end", "no_late",
            "closed", "no_pause", "fixed_machine", "fixed_start", "after", "overlap" or "setup".
        job: The name of the job that breaks it; None where it concerns the whole plan.
        machine: The name of that job's machine; None where it has none.
        message: What is wrong, in a sentence.
    """

    rule: str
    job: str | None
    machine: str | None
    message: str

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Check:
    """What `check` found.

    Attributes:
        cost: What the plan really costs, leaving out jobs with no usable time. NaN if it has too many or too few jobs.
        violations: The rules that it breaks. A valid plan has none.
    """

    cost: float
    violations: list[Violation]


def check(problem: Problem, schedule: Schedule) -> Check:
    """Price a plan and list the rules that it breaks, from the problem alone and with no solver.

    Args:
        problem: The jobs and machines.
        schedule: Any plan for them, with its jobs in the problem's order: a solver's, one from `read_plan`, or
            your own. Times may be off by about 2e-6, so six decimals are enough.

    Returns:
        The cost and the violations. A bad plan is reported there, and raises nothing.

    Raises:
        InputError: An argument is of another type, such as a `Result` in place of its `schedule`.
    """
    require(problem, Problem, "check")
    require(schedule, Schedule, "check")
    if len(schedule) != problem.job_count:
        text = f"The plan has {pluralize(len(schedule), 'job')}, but the problem has {problem.job_count:,}."
        return Check(np.nan, [Violation("jobs", None, None, text)])
    plan, breaches = find_breaches(problem, schedule)
    violations = []
    for rule, breach in breaches:
        job = problem.name[breach.job]
        on = problem.machine_names[plan.machine[breach.job]] if plan.on_a_machine[breach.job] else None
        place = f"Job {enquote(job)}" + ("" if on is None else f" on {enquote(on)}")
        violations.append(Violation(rule.name, job, on, f"{place} {breach.text}."))
    with np.errstate(invalid="ignore", over="ignore"):
        return Check(float(compute_job_costs(problem, plan.end, plan.due)[plan.placed].sum()), violations)


def find_breaches(problem: Problem, schedule: Schedule) -> tuple[Placement, list[tuple[Rule, Breach]]]:
    """Lay a plan over its problem, and ask every rule which jobs break it."""
    require_capabilities(problem, CAPABILITIES, "check")
    with np.errstate(invalid="ignore", over="ignore"):
        plan = Placement(problem, schedule)
        return plan, [(rule, breach) for rule in RULES for breach in rule.find_breaches(plan)]


def word_objection(plan: Placement, rule: Rule, breach: Breach, format_time: Callable[[float], str]) -> str:
    """Say why a job cannot be held where the plan has it, such as "Saw is closed then"."""
    return rule.objection.format(
        machine=plan.problem.machine_names[plan.machine[breach.job]],
        other=plan.problem.name[breach.other],
        limit="" if np.isnan(breach.limit) else format_time(breach.limit),
    )
