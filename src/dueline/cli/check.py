"""`dueline check`."""

import json
from typing import TYPE_CHECKING, Annotated

from dueline.app.values import format_number, pluralize
from dueline.cli.console import escape_controls, write_stdout
from dueline.cli.options import InputFlags, TextFormat, TextFormatFlag
from dueline.cli.parser import option

if TYPE_CHECKING:
    from dueline.app.checking import PlanCheck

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


def check(
    flags: InputFlags,
    plan: Annotated[str, option("PLAN", "A plan as JSON, CSV or a workbook, edited or not.")],
    form: TextFormatFlag = TextFormat.TABLE,
) -> int:
    """Recompute a plan's cost and list the rules that it breaks."""
    from dueline.app.checking import check_inputs

    found = check_inputs(flags.to_inputs(), plan)
    flags.write_settings()
    write_stdout((json.dumps(found.to_dict(), indent=1) if form == TextFormat.JSON else _format_check(found)) + "\n")
    return 1 if found.violations else 0


def _format_check(found: "PlanCheck") -> str:
    problem, broken = found.problem, found.violations
    lines = [f"The plan breaks {pluralize(len(broken), 'rule')}." if broken else "The plan is valid."]
    if found.cost is not None:
        lines[0] += f" It costs {format_number(found.cost)}."
    if found.stated_cost is not None:
        lines[0] += f" Its file says {format_number(found.stated_cost)}."
    lines += [f"  {violation}" for violation in broken[:_MOST_SHOWN]]
    if len(broken) > _MOST_SHOWN:
        lines.append(f"  ... and {len(broken) - _MOST_SHOWN:,} more, which --format json lists.")
    if (clock := problem.clock) is not None and any(each.rule in ("duration", "setup") for each in broken):
        lines.append(f"Lengths are {'working time' if clock.pauses else 'time'} in {clock.unit}.")
    lines += [f"Warning: {text}" for text in problem.warnings]
    return escape_controls("\n".join(lines))
