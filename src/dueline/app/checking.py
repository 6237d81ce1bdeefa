"""Check a plan file against its jobs, whether the plan came from `solve`, from `replan` or from a spreadsheet."""

import math
import os
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any, NamedTuple

import numpy as np

from dueline.analysis.promises import warn_of_missed_promises
from dueline.app.carry_over import carry_over_due, carry_over_goal
from dueline.app.earlier_plan import EarlierPlan, refuse_options_of_reading, refuse_two_standard_inputs
from dueline.app.promises import add_promises, list_promised_orders
from dueline.app.reading import Inputs, refuse_unknown_keywords
from dueline.files.plans.plan_in_force import build_plan_in_force
from dueline.files.plans.plan_loading import LoadedPlan, load_plan, load_result
from dueline.files.plans.plan_reading import add_saved_hours, check_loaded_plan
from dueline.files.problems.reading import read_problem
from dueline.files.tables.options import ReadOptions
from dueline.model.check import Check, Violation, find_breaches
from dueline.model.errors import InputError, collect_notices, notify, warn
from dueline.model.problem import Problem
from dueline.model.promises import Promise, list_promises
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.text import enquote, list_names, pluralize
from dueline.model.transforms import shift
from dueline.replanning.clocks import convert_times, get_unit_ratio
from dueline.replanning.remainder import build_remainder


class PlanCheck(NamedTuple):
    """What the check of a plan file found.

    Attributes:
        problem: What the plan was judged against. For a plan from `replan`, that is the work that was left.
        violations: The rules that the plan breaks. It is valid if there are none.
        cost: The plan's cost, computed anew. None if it cannot be, as when a job is missing.
        stated_cost: The cost that the file states, if that is another.
        promises: Each promise that the plan carries, and whether it is kept.
    """

    problem: Problem
    violations: list[Violation]
    cost: float | None
    stated_cost: float | None
    promises: tuple[Promise, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return the findings as plain values, ready for `json.dump`."""
        document = {"valid": not self.violations, "cost": self.cost, "violations": list(map(asdict, self.violations))}
        document |= {"promises": [each.to_dict() for each in self.promises]} if self.promises else {}
        return document | ({"warnings": list(self.problem.warnings)} if self.problem.warnings else {})


def check_plan(
    jobs: Problem | str | os.PathLike[str] | Any, plan: Result | str | os.PathLike[str] | Any, **options: Any
) -> PlanCheck:
    """Compute a plan's cost anew and list the rules that it breaks, as `dueline check` does.

    Unlike `check`, it takes the whole list of jobs for a plan from `replan` too, and judges that plan by the work
    that was left. Each promise that the plan misses gives a `PlanWarning`, and leaves the plan valid.

    Args:
        jobs: The whole list: a `Problem`, or anything that `read` takes.
        plan: A `Result`, or a plan's file or frame, edited or not.
        **options: The keywords of `read`, for `jobs` that are not yet a `Problem`. The start, unit, hours, goal,
            margin and due date come from the plan unless they are given. Machines, setups and costs do not.

    Returns:
        The findings: `violations`, of which a valid plan has none; `cost`, which is None if it cannot be computed;
        `stated_cost`, if the file states another; `promises`; and the `problem` that the plan was judged against.
        `to_dict()` gives what `dueline check --format json` prints. A bad plan raises nothing.

    Raises:
        InputError: The jobs, the plan or an option cannot be used.

    Example:
        found = dueline.check_plan("orders.xlsx", "tuesday.xlsx", late_cost=5)
    """
    refuse_unknown_keywords("check_plan", options)
    return check_inputs(Inputs.from_keywords(jobs, options), plan)


def check_inputs(inputs: Inputs, plan: Any) -> PlanCheck:
    """Do what `check_plan` does, for jobs whose options are gathered already."""
    jobs, options = inputs
    refuse_two_standard_inputs(jobs, plan)
    if plan is None or isinstance(plan, Problem | Schedule):
        found = "None" if plan is None else f"a {type(plan).__name__}"
        raise InputError(f"plan: {found} is no saved plan. Give a Result, a plan's file or its frame, or use check.")
    loaded = load_result(plan) if isinstance(plan, Result) else load_plan(plan, options)
    problem = _take_problem(jobs, options, loaded) if isinstance(jobs, Problem) else _read_jobs(inputs, loaded)
    if loaded.basis and loaded.basis.promises:
        with collect_notices([]):
            problem = add_promises(problem, build_plan_in_force(loaded, problem), None, options)
    problem = _select_planned_work(problem, loaded)
    verdict, schedule = check_loaded_plan(loaded, problem)
    problem, promises = _check_promises(problem, schedule, verdict)
    if not math.isfinite(verdict.cost):
        return PlanCheck(problem, verdict.violations, None, None, promises)
    agrees = loaded.cost is None or math.isclose(loaded.cost, verdict.cost, rel_tol=1e-6, abs_tol=1e-6)
    return PlanCheck(problem, verdict.violations, verdict.cost, None if agrees else loaded.cost, promises)


def _read_jobs(inputs: Inputs, plan: LoadedPlan) -> Problem:
    jobs, options = inputs.jobs, _adapt_options(inputs.options, plan)
    promised = list_promised_orders(plan.basis.promises if plan.basis else {}, None)
    problem = read_problem(jobs, replace(options, saved=options.saved._replace(promised=promised)))
    if inputs.options.hours is None and not (
        isinstance(jobs, str | os.PathLike) and str(jobs).lower().endswith(".json")
    ):
        return add_saved_hours(problem, plan)
    return problem


def _take_problem(problem: Problem, options: ReadOptions, plan: LoadedPlan) -> Problem:
    """Only the options for the plan's own file apply."""
    refuse_options_of_reading(options, ReadOptions(date_order=options.date_order, encoding=options.encoding))
    return carry_over_due(problem, plan.saved) if plan.basis and plan.basis.revision else problem


def _check_promises(problem: Problem, schedule: Schedule, verdict: Check) -> tuple[Problem, tuple[Promise, ...]]:
    """Warn of each promise that the plan misses. Return the problem with those warnings, and all the promises."""
    if not problem.promises:
        return problem, ()
    # A typed plan may give no ends, and a job that is not placed never ends.
    placement = find_breaches(problem, schedule)[0]
    ends = np.where(placement.placed, placement.end, np.nan)
    schedule = Schedule(schedule.machine, schedule.start, ends, schedule.position, schedule.due)
    promises = tuple(
        replace(each, end=None) if each.end != each.end else each for each in list_promises(problem, schedule)
    )
    if not verdict.violations:
        figures: dict[str, Any] = {"cost": verdict.cost, "lower_bound": 0.0, "runtime": 0.0}
        result = Result(problem=problem, schedule=schedule, status="feasible", due=None, method="check", **figures)
        return warn_of_missed_promises(result).problem, promises
    # Why an order is late cannot be told from a plan that breaks the rules.
    texts = {each.order: f"The promise of {enquote(each.order)} is missed." for each in promises if not each.kept}
    for order, text in texts.items():
        warn(text, code="promise-missed", order=order)
    return problem.replace(warnings=(*texts.values(), *problem.warnings)), promises


def _adapt_options(options: ReadOptions, plan: LoadedPlan) -> ReadOptions:
    """Fill in the options from the plan, so that the jobs are read as they were when it was made."""
    options = carry_over_goal(options, plan.basis, plan.table.origin.file)
    if plan.basis is None or not plan.basis.revision:
        return options.adapt_to_plan(plan.saved)
    if plan.saved.clock is None and plan.basis.standing.now:
        options = replace(options, start=None)
    return options.adapt_to_plan(EarlierPlan(plan, options).saved)


def _select_planned_work(problem: Problem, plan: LoadedPlan) -> Problem:
    """Reduce a whole list to the work that was left when the plan was made."""
    if plan.basis is None or not plan.basis.revision:
        return problem
    state, clock, ratio = plan.basis.standing, plan.saved.clock, get_unit_ratio(plan.saved.unit, problem.unit)
    if clock is not None and problem.clock is not None and clock.start != problem.clock.start:
        problem = shift(problem, clock.start)

    def rescale(times: Mapping[str, float]) -> dict[str, float]:
        values = np.array(list(times.values()))
        values = convert_times(values, clock, problem.clock) if clock and problem.clock else values * ratio
        return dict(zip(times, values.tolist(), strict=True))

    state = replace(
        state,
        now=state.now * ratio,
        begun={name: each._replace(left=each.left * ratio) for name, each in state.begun.items()},
        ready=rescale(state.ready),
        set_up_at=rescale(state.set_up_at),
    )
    rest = build_remainder(problem, state)
    done, running = problem.job_count - rest.job_count, [name for name, each in state.begun.items() if each.running]
    if parts := [f"{pluralize(done, 'job')} done"] * bool(done) + [f"{list_names(running)} running"] * bool(running):
        text = f"{plan.table.origin.file} plans the rest, with {' and '.join(parts)}."
        notify(text, code="plan-of-the-rest", done=done, running=running)
    return rest
