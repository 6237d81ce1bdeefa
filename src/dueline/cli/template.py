"""`dueline template`."""

from typing import Annotated

from dueline.cli.console import say
from dueline.cli.parser import option
from dueline.files.formats.saving import check_targets, save
from dueline.model.errors import InputError

EXAMPLES = """\
Example:
  dueline template orders.xlsx
  dueline solve orders.xlsx --goal on-time -o plan.xlsx
"""


def template(file: Annotated[str, option("FILE", "The .xlsx file to create.")]) -> None:
    """Write a workbook of jobs, machines, setups, shifts and stops to fill in."""
    from dueline.files.problems.template import template_workbook

    (target,) = check_targets([file], [".xlsx"])
    if target.exists():
        raise InputError(f"{target} already exists, and may be filled in. Choose another name.")
    save(target, template_workbook())
    say(f"Wrote {target}. Put your jobs in place of the examples, then run: dueline solve {target} --goal on-time")
