"""A plan as the plain values that scripts/chart.js draws. scripts/types.js describes each key."""

import re
from collections import Counter
from typing import Any

import numpy as np

from dueline.analysis.timetable import STATE_NAMES
from dueline.model import zones
from dueline.model.clock import UNIT_SECONDS
from dueline.model.columns import Floats
from dueline.model.steps import get_arcs
from dueline.report import answer
from dueline.report.bars import Bars
from dueline.report.plan import ReportPlan
from dueline.report.promises import describe_promise
from dueline.report.tables import ReportColumn, build_order_columns
from dueline.report.time_axis import TICK_STEPS, TimeAxis
from dueline.report.wording import MONTHS, WEEKDAYS, escape_text


def build_chart_data(plan: ReportPlan, columns: list[ReportColumn]) -> dict[str, Any]:
    """Build the values of a chart. Jobs go by machine and then time, as the rows of `columns` must."""
    bars, jobs = Bars(plan), plan.sequence
    data: dict[str, Any] = {
        "machines": [escape_text(name) for name in plan.problem.machine_names],
        "bounds": plan.bounds.tolist(),
        "labels": [plan.format_label(job) for job in jobs.tolist()],
        "state": plan.state[jobs].tolist(),
        "stateNames": STATE_NAMES,
        "left": _encode_numbers(bars.left[jobs]),
        "right": _encode_numbers(bars.right[jobs]),
        "opens": _encode_numbers(bars.axis.locate(plan.unavailable)),
        "places": _encode_numbers(bars.axis.places),
        "clock": _encode_clock(bars.axis),
        "columns": list(map(_encode_column, columns)),
    }
    if plan.setup.any():
        data["setupLeft"], data["setupRight"] = (_encode_numbers(each[jobs]) for each in bars.setups)
    if plan.problem.wait.any():
        data["ready"] = _encode_numbers(bars.ready[jobs])
    if any(plan.fixed):
        data["fixed"] = [int(bool(plan.fixed[job])) for job in jobs.tolist()]
    if plan.promises:
        data["promises"] = _encode_promises(plan, bars.axis)
    if bars.stops:
        data["stops"] = bars.stops
    if plan.shows_load:
        data["loads"] = [f"{share:.0%}" for share in plan.load.share.tolist()]
    return data | _encode_calendars(bars) | _encode_dates(plan, bars.axis) | _encode_orders(plan)


def _encode_calendars(bars: Bars) -> dict[str, Any]:
    """Machines on the same shifts share one list. The first is the shop's."""
    own = (bars.closed.get(machine, bars.axis.bands) for machine in range(len(bars.plan.problem.machines)))
    distinct = {bars.axis.bands.tobytes(): 0}
    index = [distinct.setdefault(closed.tobytes(), len(distinct)) for closed in own]
    return {"closed": [_encode_numbers(np.frombuffer(closed)) for closed in distinct], "calendarOf": index}


def _encode_dates(plan: ReportPlan, axis: TimeAxis) -> dict[str, Any]:
    jobs, data = plan.sequence, dict[str, Any]()
    dues = axis.locate(plan.due, ending=True)
    if (plan.due_from < plan.due).any():
        data["dueFrom"] = _encode_numbers(np.minimum(axis.locate(plan.due_from), dues)[jobs])
    if plan.problem.margin.any():
        data["aim"] = _encode_numbers(axis.locate(plan.due - plan.problem.margin, ending=True)[jobs])
    if (due := plan.result.due) is None:
        beyond = (plan.due > axis.last).astype(int) - (plan.due < axis.first)
        return data | {"due": _encode_numbers(dues[jobs]), "beyond": beyond[jobs].tolist()}
    place, side = float(axis.locate([due], ending=True)[0]), int(due > axis.last) - int(due < axis.first)
    return data | {"dueLine": {"place": place, "beyond": side, "text": f"Due {answer.format_due_date(plan)}"}}


def _encode_promises(plan: ReportPlan, axis: TimeAxis) -> list[dict[str, Any]]:
    jobs = np.argsort(plan.sequence)[plan.promised_jobs].tolist()
    places = _encode_numbers(axis.locate([promise.date for promise in plan.promises], ending=True))
    return [
        {
            "order": escape_text(promise.order),
            "job": job,
            "place": place,
            "beyond": int(promise.date > axis.last) - int(promise.date < axis.first),
            "kept": promise.kept,
            "text": describe_promise(plan, promise),
        }
        for promise, job, place in zip(plan.promises, jobs, places, strict=True)
    ]


def _encode_orders(plan: ReportPlan) -> dict[str, Any]:
    book = plan.orders
    if book is None:
        return {}
    number_of_job, number_of_order = np.argsort(plan.sequence), np.argsort(book.by_urgency)
    orders = {
        "of": number_of_order[book.of_job[plan.sequence]].tolist(),
        "state": book.state[book.by_urgency].tolist(),
        "arcs": number_of_job[np.column_stack(get_arcs(plan.problem)).astype(int)].tolist(),
        "columns": list(map(_encode_column, build_order_columns(plan, book, book.by_urgency, extras=True))),
    }
    return {"orders": orders | {"initials": _abbreviate(plan.problem.machine_names)}}


def _abbreviate(names: tuple[str, ...]) -> list[str]:
    """Such as PB2 for Press brake 2, to label a narrow bar. A name stays whole where they would not tell it apart."""
    short = ["".join(re.findall(r"\d+|(?<![^\W_])\w", name)).upper() for name in names]
    times_met = Counter([*short, *(name for name, each in zip(names, short, strict=True) if name != each)])
    return [
        escape_text(each if each and times_met[each] == 1 else name) for name, each in zip(names, short, strict=True)
    ]


def _encode_column(column: ReportColumn) -> dict[str, Any]:
    return column._asdict() | {"values": None if column.values is None else _encode_numbers(column.values)}


def _encode_numbers(values: Floats) -> list[float | None]:
    """None for NaN, and without the rounding noise, which would only lengthen the file."""
    return [
        None if value != value else int(value) if value.is_integer() else float(f"{value:.13g}")
        for value in map(float, values.tolist())
    ]


def _encode_clock(axis: TimeAxis) -> dict[str, Any] | None:
    """The shop's own offsets from UTC go along, so that the reader's time zone changes nothing."""
    if axis.clock is None:
        return None
    begin, end = axis.instants[[0, -1]]
    quarters = np.arange(begin // 900 * 900, end + 900, 900 * (1 + (end - begin) // (900 * 500_000)))
    offsets = zones.find_offsets(axis.clock.zone, quarters)
    changes = np.append(True, offsets[1:] != offsets[:-1])
    return {
        "instants": axis.instants.tolist(),
        "offsets": np.column_stack([quarters[changes], offsets[changes]]).tolist(),
        "pauses": axis.pauses,
        "unitSeconds": UNIT_SECONDS[axis.clock.unit],
        "steps": TICK_STEPS,
        "weekdays": WEEKDAYS,
        "months": MONTHS,
    }
