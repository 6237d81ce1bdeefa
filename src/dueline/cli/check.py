"""`dueline check`."""

import json
import math
from dataclasses import asdict
from enum import StrEnum
from typing import Annotated

from dueline.cli.console import emit, printable
from dueline.cli.options import Inputs
from dueline.cli.parser import option
from dueline.model.check import Check
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.text import counted, number

EXAMPLES = """\
Examples:
  dueline check jobs.csv plan.csv --machines 3
  dueline check orders.xlsx plan.xlsx --late-cost 5 --format json

Give the machines and costs as for solve. The start, unit, working hours, goal,
margin and due date are taken from the plan unless given. A plan from replan is
judged as a plan for the work that was left.

Exit status: 0 for a valid plan, 1 for a broken one, 2 for bad input.
"""

_MOST_SHOWN = 50


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"


def check(
    inputs: Inputs,
    plan: Annotated[str, option("PLAN", "A plan as JSON, CSV or a workbook, edited or not.")],
    form: Annotated[Format, option(None, "What to print.", "--format")] = Format.TABLE,
) -> int:
    """Recompute a plan's cost and list the rules that it breaks."""
    from dueline.files.plans.plan_loading import load_plan
    from dueline.files.plans.plan_reading import checked, with_saved_hours
    from dueline.replanning.opening import as_planned, for_checking

    if inputs.jobs == plan == "-":
        raise InputError("JOBS and PLAN cannot both be standard input. Give one of them as a file.")
    options = inputs.options()
    loaded = load_plan(plan, options)
    problem = inputs.read(for_checking(options, loaded))
    if options.hours is None and not inputs.jobs.lower().endswith(".json"):
        problem = with_saved_hours(problem, loaded)
    problem = as_planned(problem, loaded)
    verdict = checked(loaded, problem)
    emit(_as_json(verdict, problem) if form == Format.JSON else _in_words(verdict, problem, loaded.cost))
    return 1 if verdict.violations else 0


def _as_json(verdict: Check, problem: Problem) -> str:
    document = {
        "valid": not verdict.violations,
        "cost": verdict.cost if math.isfinite(verdict.cost) else None,
        "violations": [asdict(violation) for violation in verdict.violations],
    }
    warnings = {"warnings": list(problem.warnings)} if problem.warnings else {}
    return json.dumps(document | warnings, indent=1) + "\n"


def _in_words(verdict: Check, problem: Problem, stated_cost: float | None) -> str:
    broken = verdict.violations
    lines = [f"The plan breaks {counted(len(broken), 'rule')}." if broken else "The plan is valid."]
    if math.isfinite(verdict.cost):
        lines[0] += f" It costs {number(verdict.cost)}."
        if stated_cost is not None and not math.isclose(stated_cost, verdict.cost, rel_tol=1e-6, abs_tol=1e-6):
            lines[0] += f" Its file says {number(stated_cost)}."
    lines += [f"  {violation}" for violation in broken[:_MOST_SHOWN]]
    if len(broken) > _MOST_SHOWN:
        lines.append(f"  ... and {len(broken) - _MOST_SHOWN:,} more, which --format json lists.")
    if broken and (clock := problem.clock) is not None:
        kind = "working time" if clock.pauses else "time"
        lines.append(f"Numbers are {kind} in {clock.unit} since {clock.start:%Y-%m-%d %H:%M}.")
    lines += [f"Warning: {text}" for text in problem.warnings]
    return printable("\n".join(lines)) + "\n"
