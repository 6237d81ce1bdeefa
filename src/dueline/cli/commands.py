"""The table of commands, and how the end of one becomes an exit status."""

from collections.abc import Sequence

from dueline.app.values import InputError
from dueline.cli import check, inspect, parser, prepare, quote, replan, serve, solve, template
from dueline.cli.console import say, show_notices, write_stdout

DESCRIPTION = "Plan orders on machines so that each ends as near its due date as it can."
EXAMPLES = """\
Examples:
  dueline serve
  dueline solve jobs.csv --machines 3
  dueline solve orders.xlsx --due 18:00 -o plan.xlsx
  dueline inspect orders.xlsx
  dueline replan orders.xlsx plan.xlsx -o new-plan.xlsx
  dueline check orders.xlsx plan.xlsx
  dueline template orders.xlsx
"""
COMMANDS: dict[parser.CommandFunction, str] = {
    serve.serve: serve.EXAMPLES,
    solve.solve: solve.EXAMPLES,
    replan.replan: replan.EXAMPLES,
    check.check: check.EXAMPLES,
    quote.quote: quote.EXAMPLES,
    inspect.inspect: inspect.EXAMPLES,
    template.template: template.EXAMPLES,
    prepare.prepare: prepare.EXAMPLES,
}


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit status."""
    try:
        with show_notices():
            return parser.run_command(COMMANDS, arguments, description=DESCRIPTION, examples=EXAMPLES)
    except SystemExit:  # after --help or --version
        write_stdout("")
        return 0 if arguments else 2
    except InputError as error:
        say(f"Error: {error}")
        return 2
    except MemoryError:
        say("Error: this computer has too little memory for the problem. Plan fewer jobs at a time.")
        return 2
