"""`dueline quote`."""

import codecs
import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import dueline
from dueline.cli.console import emit, progress_shown, say, terminal_width
from dueline.cli.options import Inputs, Limits
from dueline.cli.order_quote import quote_for
from dueline.cli.output import Format, FormatOption
from dueline.cli.parser import option
from dueline.files.formats.saving import check_targets, save
from dueline.model.errors import InputError

if TYPE_CHECKING:
    from dueline.quoting import Quote

SUFFIXES = (".csv", ".json", ".html", ".png", ".svg", ".pdf")

EXAMPLES = """\
Examples:
  dueline quote orders.xlsx --for 4711 --start-from plan.xlsx -o quote.html
  dueline quote jobs.csv --machines 3
  dueline quote jobs.csv --wait-cost 5 -o quote.html
  dueline quote orders.xlsx --no-late --start now --hours 'Mon-Fri 08:00-16:00'

With --for, the order may have no due date, and -o writes .csv .json or .html.
Without it, a date given with --due is priced along with the others.

Exit status: 0 for a date, 1 for none, 2 for bad input.
"""


def quote(
    inputs: Inputs,
    limits: Limits,
    wait_cost: Annotated[
        float | None, option("C", "Cost of each unit of time promised; gives the best date to promise.")
    ] = None,
    order: Annotated[
        str | None, option("NAME", "Give the earliest date for this order that makes no other late.", "--for")
    ] = None,
    start_from: Annotated[str | None, option("PLAN", "With --for: the plan in force.")] = None,
    form: FormatOption = Format.TABLE,
    outputs: Annotated[
        list[str] | None,
        option("FILE", f"Also write {' '.join(SUFFIXES)}; may be repeated.", "-o", "--output"),
    ] = None,
) -> int:
    """Say what date to promise: for one order among others, or for jobs that share a date."""
    if order is not None:
        if wait_cost is not None:
            raise InputError("--wait-cost is for jobs that share one date, and not for --for. Leave one of them out.")
        return quote_for(order, inputs, limits, start_from, form, outputs or [])
    if start_from is not None:
        raise InputError("--start-from is for the quote of one order. Give --for NAME, or leave it out.")
    from dueline.report import quote_text

    problem = inputs.read()
    targets = check_targets(outputs or [], SUFFIXES)
    with progress_shown() as show:
        found = dueline.quote(problem, wait_cost=wait_cost, **asdict(limits), on_progress=show)
    if found.interrupted:
        say("Note: stopped by Ctrl-C. This is what was known so far.")

    decimal = inputs.options().decimal or "."
    if form == Format.TABLE:
        emit(quote_text.render(found, width=terminal_width()) + "\n")
    elif form == Format.CSV:
        emit(quote_text.as_csv(found, decimal=decimal, line_end="\n"))
    else:
        emit(_encoded(found, ".json", decimal))
    for target in targets:
        save(target, _encoded(found, target.suffix.lower(), decimal))
        say(f"Wrote {target}.")
    return 0


def _encoded(found: "Quote", suffix: str, decimal: str) -> bytes:
    if suffix == ".json":
        return (json.dumps(found.to_dict(), indent=1, allow_nan=False) + "\n").encode()
    if suffix == ".csv":
        from dueline.report.quote_text import as_csv

        return codecs.BOM_UTF8 + as_csv(found, decimal=decimal).encode()
    from dueline.report.pictures.quote_chart import page, picture

    return page(found).encode() if suffix == ".html" else picture(found, suffix)
