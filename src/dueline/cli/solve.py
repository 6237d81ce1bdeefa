"""`dueline solve`."""

from typing import Annotated

from dueline.app.planning import read_plan_task
from dueline.cli.options import InputFlags, PlanSearchFlags, PromiseFlag, parse_promises
from dueline.cli.output import PlanOutputFlags, solve_and_print
from dueline.cli.parser import option

EXAMPLES = """\
Examples:
  echo 20 18 16 7 3 | dueline solve - --machines 2 --explain
  dueline solve jobs.csv --speeds 1,2 --due 40 --late-cost 5
  dueline solve dinner.csv --start 15:00 --due 18:00 --no-late
  dueline solve orders.xlsx --hours 'Mon-Fri 08:00-16:00' -o plan.xlsx

Exit status: 0 for a plan, 1 for no plan, 2 for bad input.
"""


def solve(
    flags: InputFlags,
    limits: PlanSearchFlags,
    output: PlanOutputFlags,
    start_from: Annotated[str | None, option("PLAN", "Begin from an earlier plan. See also dueline replan.")] = None,
    steady: Annotated[
        float | None, option("SHARE", "With --start-from: fewest moves within this share of cost.")
    ] = None,
    promise: PromiseFlag = None,
) -> int:
    """Find the plan of least cost, with a proof or a bound."""
    inputs = flags.to_inputs()
    task = read_plan_task(inputs, start_from, steady, parse_promises(promise))
    flags.write_settings()
    return solve_and_print(task, start_from, limits, output, inputs.options.decimal)
