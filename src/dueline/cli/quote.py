"""`dueline quote`."""

import codecs
import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import dueline
from dueline.cli.console import emit, progress_shown, say, terminal_width
from dueline.cli.options import Inputs, Limits
from dueline.cli.parser import option
from dueline.cli.solve import Format, FormatOption
from dueline.files.formats.saving import check_targets, save

if TYPE_CHECKING:
    from dueline.quoting import Quote

SUFFIXES = (".csv", ".json", ".html", ".png", ".svg", ".pdf")

EXAMPLES = """\
Examples:
  dueline quote jobs.csv --machines 3
  dueline quote jobs.csv --wait-cost 5 -o quote.html
  dueline quote orders.xlsx --no-late --start now --hours 'Mon-Fri 08:00-16:00'

A date given with --due is priced along with the others.
"""


def quote(
    inputs: Inputs,
    limits: Limits,
    wait_cost: Annotated[
        float | None, option("C", "Cost of each unit of time promised; gives the best date to promise.")
    ] = None,
    form: FormatOption = Format.TABLE,
    outputs: Annotated[
        list[str] | None,
        option("FILE", f"Also write {' '.join(SUFFIXES)}; may be repeated.", "-o", "--output"),
    ] = None,
) -> None:
    """Say what date to promise for jobs that share one, and what each date costs."""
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


def _encoded(found: "Quote", suffix: str, decimal: str) -> bytes:
    if suffix == ".json":
        return (json.dumps(found.to_dict(), indent=1, allow_nan=False) + "\n").encode()
    if suffix == ".csv":
        from dueline.report.quote_text import as_csv

        return codecs.BOM_UTF8 + as_csv(found, decimal=decimal).encode()
    from dueline.report.pictures.quote_chart import page, picture

    return page(found).encode() if suffix == ".html" else picture(found, suffix)
