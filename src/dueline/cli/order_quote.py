"""`dueline quote --for`."""

import codecs
import csv
import io
import json
import sys
from dataclasses import asdict, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import dueline
from dueline.cli.console import emit, is_terminal, printable, progress_shown, say, terminal_width
from dueline.cli.options import Inputs, Limits
from dueline.cli.output import Format
from dueline.files.formats.saving import check_targets, save
from dueline.model.errors import warn
from dueline.model.text import number

if TYPE_CHECKING:
    from dueline.quoting import OrderQuote

SUFFIXES = (".csv", ".json", ".html")


def quote_for(order: str, inputs: Inputs, limits: Limits, plan: str | None, form: Format, outputs: list[str]) -> int:
    from dueline.report import order_quote

    options = replace(inputs.options(), undated=order)
    if plan is None:
        problem, in_force = inputs.read(options), None
    else:
        from dueline.replanning.opening import rest_from

        rest = rest_from(inputs.jobs, plan, options)
        problem, in_force = rest.problem, rest.earlier
        inputs.save()
    targets = check_targets(outputs, SUFFIXES, inputs=[plan] if plan else [])
    with progress_shown(partial(order_quote.progress, problem)) as show:
        found = dueline.quote_order(problem, order, start_from=in_force, **asdict(limits), on_progress=show)
    if found.interrupted:
        say("Note: stopped by Ctrl-C. This is what was known so far.")
    for text in found.warnings:
        warn(text)

    decimal = options.decimal or "."
    if form == Format.TABLE:
        emit(order_quote.render(found, width=terminal_width()) + "\n")
    elif form == Format.CSV:
        text = _as_csv(found, decimal).replace("\r\n", "\n")
        emit(printable(text) if is_terminal(sys.stdout) else text)
    else:
        emit(_encoded(found, ".json", decimal))
    for target in targets:
        save(target, _encoded(found, target.suffix.lower(), decimal))
        say(f"Wrote {target}.")
    return 1 if found.date is None else 0


def _encoded(found: "OrderQuote", suffix: str, decimal: str) -> bytes:
    from dueline.report.order_quote import page

    if suffix == ".json":
        return (json.dumps(found.to_dict(), indent=1, allow_nan=False) + "\n").encode()
    if suffix == ".csv":
        return codecs.BOM_UTF8 + _as_csv(found, decimal).encode(errors="replace")
    return page(found).encode(errors="replace")


def _as_csv(found: "OrderQuote", decimal: str) -> str:
    from dueline.files.plans.plan_csv import as_text
    from dueline.report.order_quote import csv_rows

    file, separator, rows = io.StringIO(), "," if decimal == "." else ";", csv_rows(found)

    def cell(value: Any) -> str:
        return number(value).replace(".", decimal) if isinstance(value, float) else as_text([value or ""], separator)[0]

    csv.writer(file, delimiter=separator).writerows([rows[0], *(map(cell, row.values()) for row in rows)])
    return file.getvalue()
