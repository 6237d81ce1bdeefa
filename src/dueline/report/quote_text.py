"""A quote in words and as a table."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from dueline.model.text import pluralize
from dueline.quoting.answers import Offer, Quote
from dueline.report.monospace import format_table, join_blocks, wrap
from dueline.report.tables import ReportColumn
from dueline.report.wording import UNIT_NAMES, TimeFormat, format_figure, round_down, round_up

FINISH, SETTLED, BEST, GIVEN = "earliest finish", "no saving after", "best to promise", "the date given"
PROOFS = {"optimal": "yes", "feasible": "no", "infeasible": "yes", "unknown": "no"}


def choose_time_format(quote: Quote) -> TimeFormat:
    """Choose how to write the dates: with seconds, where two would otherwise read the same."""
    dates = [offer.date for offer in quote.curve]
    times = replace(TimeFormat.for_span(quote.problem, dates[0], dates[-1]), seconds=False)
    alike = len(set(times.format_cells(dates, ending=True, rounding=round_up))) < len(dates)
    return replace(times, seconds=alike or times.unit == "s")


def find_marked_offers(quote: Quote) -> dict[str, Offer]:
    """Find the offers at the dates that answer a question, by the title of that question."""
    dates = {
        FINISH: quote.earliest_finish.date,
        SETTLED: quote.no_saving_after.date,
        BEST: quote.best.date if quote.best else None,
        GIVEN: quote.problem.common_due,
    }
    return {
        name: min(quote.curve, key=lambda offer: abs(offer.date - date))
        for name, date in dates.items()
        if date is not None
    }


def list_findings(quote: Quote) -> list[tuple[str, str, str]]:
    """List for each question a title, the answer, and what is proven of it."""
    times, finish, settled = choose_time_format(quote), quote.earliest_finish, quote.no_saving_after
    by, not_before = times.format_promise, times.format_bound
    cost = format_figure(quote.least_cost)
    if settled.proven:
        proof = f"Proven: the cost is {cost} from then on, and no earlier date does as well."
    elif quote.least_cost == quote.least_cost_bound:
        proof = f"The cost is then {cost}, the least there is. Not proven: an earlier date may do as well, "
        proof += f"but none before {not_before(settled.not_before)}."
    else:
        proof = f"Not proven: {cost} is the least cost found, and some date may allow as little as "
        proof += f"{format_figure(quote.least_cost_bound, round_down)}."
    saves = "saves" if quote.least_cost == quote.least_cost_bound else "seems to save"
    unproven = f"Not proven earliest, but no plan finishes before {not_before(finish.not_before)}."
    finish_proof = "Proven: no plan finishes sooner." if finish.proven else unproven
    found = [
        (FINISH, f"Every job can be finished by {by(finish.date)}.", finish_proof),
        (SETTLED, f"Waiting beyond {by(settled.date)} {saves} nothing.", proof),
    ]
    if best := quote.best:
        rate = f"{format_figure(quote.wait_cost or 0)} per {UNIT_NAMES[quote.problem.unit]}"
        late = find_marked_offers(quote)[BEST].late_jobs
        missing = f", with {pluralize(late, 'job')} ending after that date" if late else ""
        total = f"With waiting at {rate}, the total is {format_figure(best.total)}{missing}."
        unproven = f"Not proven best, but no date has a total under {format_figure(best.lower_bound, round_down)}."
        proof = "Proven: no date has a lower total." if best.proven else unproven
        which = "to promise" if best.proven else "found"
        found.append((BEST, f"The best date {which} is {by(best.date)}.", f"{total} {proof}"))
    return found


def list_notes(quote: Quote) -> list[str]:
    """List what a reader must know to understand the table."""
    lines = ["No plan for a date costs less than its bound.", *choose_time_format(quote).list_notes()]
    if quote.problem.no_late:
        return [*lines, "No job is late at any of these dates."]
    if any(offer.late_jobs for offer in quote.curve):
        lines.append("Jobs end late wherever that costs less. For dates that every job keeps, use --no-late.")
    return lines


def _compute_total(quote: Quote, offer: Offer) -> float | None:
    return None if offer.cost is None else offer.cost + (quote.wait_cost or 0) * offer.date


def _label_offers(quote: Quote) -> list[str]:
    marks = find_marked_offers(quote)
    return [", ".join(name for name, at in marks.items() if at is offer) for offer in quote.curve]


def build_columns(quote: Quote) -> list[ReportColumn]:
    """Build the table of dates, with the cost of each and what is proven of it."""
    times, curve = choose_time_format(quote), quote.curve
    dates = np.array([offer.date for offer in curve])

    def make_column(title: str, cells: list[str]) -> ReportColumn:
        return ReportColumn(title, title, cells, dates)

    def format_cost_bound(offer: Offer) -> str:
        rounding = round if offer.status == "optimal" else round_down
        return "" if offer.lower_bound == math.inf else format_figure(offer.lower_bound, rounding)

    missing = {"infeasible": "no plan", "unknown": "none found"}
    costs = [missing[offer.status] if offer.cost is None else format_figure(offer.cost) for offer in curve]
    found = [
        make_column(times.format_heading("Due date"), times.format_cells(dates, ending=True, rounding=round_up)),
        make_column("Cost", costs),
        make_column("Bound", [format_cost_bound(offer) for offer in curve]),
        ReportColumn("proven", "Proven", [PROOFS[offer.status] for offer in curve]),
    ]
    if not quote.problem.no_late:
        found.append(make_column("Late jobs", [f"{offer.late_jobs:,}" for offer in curve]))
    if quote.best:
        totals = (_compute_total(quote, offer) for offer in curve)
        found.append(make_column("With waiting", ["" if total is None else format_figure(total) for total in totals]))
    return [*found, ReportColumn("note", "", _label_offers(quote))]


def render(quote: Quote, *, width: int = 80) -> str:
    """Render the quote for a terminal of this `width`."""
    answers = []
    for _, answer, proof in list_findings(quote):
        answers += [answer, *(f"  {line}" for line in wrap([proof], width - 2))]
    return join_blocks(answers, format_table(build_columns(quote)), wrap(list_notes(quote), width))


def list_csv_rows(quote: Quote) -> list[dict[str, Any]]:
    """List a row for each date, with the keys of the JSON."""
    rows: list[dict[str, Any]] = quote.to_dict()["curve"]
    for row, offer, remark in zip(rows, quote.curve, _label_offers(quote), strict=True):
        row |= ({"total": _compute_total(quote, offer)} if quote.best else {}) | {"note": remark}
    return rows
