"""`dueline solve`."""

from dataclasses import asdict
from typing import Annotated, Any

import dueline
from dueline.cli.console import progress_shown
from dueline.cli.options import Gap, Inputs, Limits, MaxIterations
from dueline.cli.output import Output
from dueline.cli.parser import option
from dueline.model.errors import InputError

EXAMPLES = """\
Examples:
  echo 20 18 16 7 3 | dueline solve - --machines 2 --explain
  dueline solve jobs.csv --speeds 1,2 --due 40 --late-cost 5
  dueline solve dinner.csv --start 15:00 --due 18:00 --no-late
  dueline solve orders.xlsx --hours 'Mon-Fri 08:00-16:00' -o plan.xlsx

Exit status: 0 for a plan, 1 for no plan, 2 for bad input.
"""


def solve(
    inputs: Inputs,
    limits: Limits,
    output: Output,
    gap: Gap = 0,
    max_iterations: MaxIterations = None,
    start_from: Annotated[str | None, option("PLAN", "Begin from an earlier plan. See also dueline replan.")] = None,
    steady: Annotated[
        float | None, option("SHARE", "With --start-from: fewest moves within this share of cost.")
    ] = None,
) -> int:
    """Find the plan of least cost, with a proof or a bound."""
    options = inputs.options()
    search: dict[str, Any] = asdict(limits) | {"gap": gap, "max_iterations": max_iterations}
    if start_from is None:
        if steady is not None:
            raise InputError("--steady needs an earlier plan. Give --start-from PLAN, or use dueline replan.")
        problem = inputs.read(options)
        targets = output.targets(problem, None)
        with progress_shown() as show:
            result = dueline.solve(problem, **search, on_progress=show)
    else:
        from dueline.replanning.opening import whole_from
        from dueline.replanning.searching import solved

        whole = whole_from(inputs.jobs, start_from, options)
        inputs.save()
        targets = output.targets(whole.problem, start_from)
        with progress_shown() as show:
            result = solved(whole, steady=steady, or_nearest=False, **search, on_progress=show)
    return output.give(result, targets, options.decimal)
