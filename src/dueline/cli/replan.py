"""`dueline replan`."""

from typing import Annotated

from dueline.app.planning import DEFAULT_STEADY, read_replan_task
from dueline.cli.options import FreezeFlag, InputFlags, PlanSearchFlags, PromiseFlag, parse_promises
from dueline.cli.output import PlanOutputFlags, solve_and_print
from dueline.cli.parser import option

EXAMPLES = """\
Examples:
  dueline replan orders.xlsx monday.xlsx -o tuesday.xlsx
  dueline replan jobs.csv plan.csv --machines 3 --start 13:00 --freeze 2h

The promises, hours, unit, time zone, goal and margin carry over from PLAN. Give
machines, setups and calendars again. The columns Status, Remaining, Actual start
and Actual end say what is done and what is running; without them, the times in
PLAN do.

Exit status: 0 for a plan, 1 for no plan or one that breaks a hard limit, 2 for
bad input.
"""


def replan(
    flags: InputFlags,
    plan: Annotated[str, option("PLAN", "The plan in force, as JSON, CSV or a workbook.")],
    limits: PlanSearchFlags,
    output: PlanOutputFlags,
    freeze: FreezeFlag = None,
    steady: Annotated[
        float, option("SHARE", f"Fewest moves within this share of the cost. Default: {DEFAULT_STEADY}.")
    ] = DEFAULT_STEADY,
    promise: PromiseFlag = None,
) -> int:
    """Plan the rest of the work from --start, and say what has changed."""
    inputs = flags.to_inputs()
    task = read_replan_task(inputs, plan, steady, freeze=freeze, promises=parse_promises(promise))
    flags.write_settings()
    return solve_and_print(task, plan, limits, output, inputs.options.decimal)
