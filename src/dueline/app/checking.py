"""Check a plan file against its jobs, whether the plan came from `solve`, from `replan` or from a spreadsheet."""

import math
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any, NamedTuple

import numpy as np

from dueline.app.carry_over import carry_over_goal
from dueline.app.earlier_plan import EarlierPlan, refuse_two_standard_inputs
from dueline.app.promises import add_promises, list_promised_orders
from dueline.app.reading import Inputs
from dueline.files.plans.plan_in_force import build_plan_in_force
from dueline.files.plans.plan_loading import LoadedPlan, load_plan
from dueline.files.plans.plan_reading import add_saved_hours, check_loaded_plan
from dueline.files.problems.reading import read_problem
from dueline.files.tables.options import ReadOptions
from dueline.model.check import Violation
from dueline.model.errors import collect_notices, notify
from dueline.model.problem import Problem
from dueline.model.text import list_names, pluralize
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
    """

    problem: Problem
    violations: list[Violation]
    cost: float | None
    stated_cost: float | None

    def to_dict(self) -> dict[str, Any]:
        """Return the findings as plain values, ready for `json.dump`."""
        document = {"valid": not self.violations, "cost": self.cost, "violations": list(map(asdict, self.violations))}
        return document | ({"warnings": list(self.problem.warnings)} if self.problem.warnings else {})


def check_plan(inputs: Inputs, plan: Any) -> PlanCheck:
    """Compute a saved plan's cost anew, and list the rules that it breaks.

    Args:
        inputs: The whole list of jobs. The start, unit, hours, goal, margin and due date come from the plan unless
            the options give them.
        plan: The plan's file or frame.

    Raises:
        InputError: The jobs or the plan cannot be read.
    """
    jobs, options = inputs
    refuse_two_standard_inputs(jobs, plan)
    loaded = load_plan(plan, options)
    options = _adapt_options(options, loaded)
    promised = list_promised_orders(loaded.basis.promises if loaded.basis else {}, None)
    problem = read_problem(jobs, replace(options, saved=options.saved._replace(promised=promised)))
    if inputs.options.hours is None and not (isinstance(jobs, str) and jobs.lower().endswith(".json")):
        problem = add_saved_hours(problem, loaded)
    if promised:
        with collect_notices([]):
            problem = add_promises(problem, build_plan_in_force(loaded, problem), None, options)
    problem = _select_planned_work(problem, loaded)
    found = check_loaded_plan(loaded, problem)
    if not math.isfinite(found.cost):
        return PlanCheck(problem, found.violations, None, None)
    agrees = loaded.cost is None or math.isclose(loaded.cost, found.cost, rel_tol=1e-6, abs_tol=1e-6)
    return PlanCheck(problem, found.violations, found.cost, None if agrees else loaded.cost)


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
