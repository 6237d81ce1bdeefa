"""`dueline quote`."""

from dataclasses import asdict
from functools import partial
from typing import Annotated, Any

from dueline.app.quoting import accept_task, quote_task, read_quote_task
from dueline.app.values import InputError, Remedy
from dueline.app.writing import (
    ORDER_QUOTE_SUFFIXES,
    PLAN_SUFFIXES,
    QUOTE_SUFFIXES,
    check_outputs,
    repeat_warnings,
    write_outputs,
)
from dueline.cli.console import measure_width, say, show_progress
from dueline.cli.options import FreezeFlag, InputFlags, SearchFlags
from dueline.cli.output import OutputFormat, OutputFormatFlag, declare_outputs, print_and_write
from dueline.cli.parser import option

EXAMPLES = """\
Examples:
  dueline quote orders.xlsx --for 4711 --start-from plan.xlsx -o quote.html
  dueline quote orders.xlsx --for 4711 --start-from plan.xlsx --accept new.xlsx
  dueline quote jobs.csv --machines 3
  dueline quote jobs.csv --wait-cost 5 -o quote.html
  dueline quote orders.xlsx --no-late --start now --hours 'Mon-Fri 08:00-16:00'

With --for, the order may have no due date, and -o writes .csv .json or .html.
Without it, a date given with --due is priced along with the others.

Exit status: 0 for a date, 1 for none, 2 for bad input.
"""


def quote(
    flags: InputFlags,
    limits: SearchFlags,
    wait_cost: Annotated[
        float | None, option("C", "Cost of each unit of time promised; gives the best date to promise.")
    ] = None,
    order: Annotated[
        str | None, option("NAME", "Give the earliest date for this order that makes no other late.", "--for")
    ] = None,
    start_from: Annotated[str | None, option("PLAN", "With --for: the plan in force.")] = None,
    freeze: FreezeFlag = None,
    accept: Annotated[
        str | None, option("PLAN", "With --for: promise the date, and write a plan that keeps it.")
    ] = None,
    form: OutputFormatFlag = OutputFormat.TABLE,
    outputs: Annotated[list[str] | None, declare_outputs(QUOTE_SUFFIXES)] = None,
) -> int:
    """Say what date to promise: for one order among others, or for jobs that share a date."""
    from dueline.report import order_quote, quote_text

    inputs = flags.to_inputs()
    if accept is not None and order is None:
        advice = "Give ", Remedy("for", placeholder="NAME"), ", or leave it out."
        raise InputError(Remedy("accept"), " is for the quote of one order. ", advice, code="option-conflict")
    task = read_quote_task(inputs, order, start_from, wait_cost, freeze)
    flags.write_settings()
    suffixes = QUOTE_SUFFIXES if order is None else ORDER_QUOTE_SUFFIXES
    targets = check_outputs(outputs or [], task.problem, start_from, suffixes)
    plans = check_outputs([] if accept is None else [accept], task.problem, start_from, PLAN_SUFFIXES)
    if clash := set(plans) & set(targets):
        raise InputError(f"{clash.pop()} cannot hold both the quote and the plan. Name another file.", code="same-file")
    with (
        show_progress()
        if order is None
        else show_progress(partial(order_quote.describe_progress, task.problem)) as show
    ):
        found: Any = quote_task(task, order, wait_cost, **asdict(limits), on_progress=show)
    if found.interrupted:
        say("Note: stopped by Ctrl-C. This is what was known so far.")
    repeat_warnings(found)
    render = quote_text.render if order is None else order_quote.render
    print_and_write(found, form, lambda: render(found, width=measure_width()), targets, inputs.options.decimal)
    if plans and (found.date is None or found.interrupted):
        say(f"Note: no date was promised, so {plans[0]} was not written.")
    elif plans:
        with show_progress() as show:
            result = accept_task(task, found, **asdict(limits), on_progress=show)
        repeat_warnings(result)
        write_outputs(
            result, plans, lambda plan: say(f"Wrote {plan}, with the promise."), decimal=inputs.options.decimal or "."
        )
    return int(order is not None and found.date is None)
