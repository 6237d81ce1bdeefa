"""`dueline template`."""

from typing import Annotated

from dueline.app.reading import write_template
from dueline.cli.console import say
from dueline.cli.parser import option

EXAMPLES = """\
Example:
  dueline template orders.xlsx
  dueline solve orders.xlsx --goal on-time -o plan.xlsx
"""


def template(file: Annotated[str, option("FILE", "The .xlsx file to create.")]) -> None:
    """Write a workbook of jobs, machines, setups, shifts and stops to fill in."""
    target = write_template(file)
    say(f"Wrote {target}. Put your jobs in place of the examples, then run: dueline solve {target} --goal on-time")
