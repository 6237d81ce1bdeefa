"""`dueline replan`."""

from dataclasses import asdict
from typing import Annotated

from dueline.cli.console import progress_shown
from dueline.cli.options import Gap, Inputs, Limits, MaxIterations
from dueline.cli.output import Output
from dueline.cli.parser import option

EXAMPLES = """\
Examples:
  dueline replan orders.xlsx monday.xlsx -o tuesday.xlsx
  dueline replan jobs.csv plan.csv --machines 3 --start 13:00 --freeze 2h

The hours, unit, time zone, goal and margin carry over from PLAN. Give machines,
setups and calendars again. The columns Status and Remaining say what is done
and what is running; without them, the times in PLAN do.

Exit status: 0 for a plan, 1 for no plan or one that breaks a hard limit, 2 for
bad input.
"""


def replan(
    inputs: Inputs,
    plan: Annotated[str, option("PLAN", "The plan in force, as JSON, CSV or a workbook.")],
    limits: Limits,
    output: Output,
    freeze: Annotated[str | None, option("TIME", "Fix the jobs that were to start within this time.")] = None,
    steady: Annotated[float, option("SHARE", "Fewest moves within this share of the cost. Default: 0.1.")] = 0.1,
    gap: Gap = 0,
    max_iterations: MaxIterations = None,
) -> int:
    """Plan the rest of the work from --start, and say what has changed."""
    from dueline.replanning.opening import rest_from
    from dueline.replanning.searching import solved

    options = inputs.options()
    rest = rest_from(inputs.jobs, plan, options, freeze)
    inputs.save()
    targets = output.targets(rest.problem, plan)
    search = asdict(limits) | {"gap": gap, "max_iterations": max_iterations}
    with progress_shown() as show:
        result = solved(rest, steady=steady, or_nearest=True, **search, on_progress=show)
    return output.give(result, targets, options.decimal)
