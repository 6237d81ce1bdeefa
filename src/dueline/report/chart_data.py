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
from dueline.report.plan import Plan
from dueline.report.tables import Column, order_columns
from dueline.report.time_axis import TICK_STEPS, TimeAxis
from dueline.report.wording import MONTHS, WEEKDAYS, plain


def chart_data(plan: Plan, columns: list[Column]) -> dict[str, Any]:
    """Jobs go by machine and then time, as the rows of `columns` must."""
    bars, jobs = Bars(plan), plan.sequence
    data: dict[str, Any] = {
        "machines": [plain(name) for name in plan.problem.machine_names],
        "bounds": plan.bounds.tolist(),
        "labels": [plan.label(job) for job in jobs.tolist()],
        "state": plan.state[jobs].tolist(),
        "stateNames": STATE_NAMES,
        "left": _numbers(bars.left[jobs]),
        "right": _numbers(bars.right[jobs]),
        "opens": _numbers(bars.axis.place(plan.unavailable)),
        "places": _numbers(bars.axis.places),
        "clock": _clock(bars.axis),
        "columns": list(map(_column, columns)),
    }
    if plan.setup.any():
        data["setupLeft"], data["setupRight"] = (_numbers(each[jobs]) for each in bars.setups)
    if plan.problem.wait.any():
        data["ready"] = _numbers(bars.ready[jobs])
    if any(plan.fixed):
        data["fixed"] = [int(bool(plan.fixed[job])) for job in jobs.tolist()]
    if bars.stops:
        data["stops"] = bars.stops
    if plan.shows_load:
        data["loads"] = [f"{share:.0%}" for share in plan.load.share.tolist()]
    return data | _calendars(bars) | _dates(plan, bars.axis) | _orders(plan)


def _calendars(bars: Bars) -> dict[str, Any]:
    """Machines on the same shifts share one list. The first is the shop's."""
    own = (bars.closed.get(machine, bars.axis.bands) for machine in range(len(bars.plan.problem.machines)))
    distinct = {bars.axis.bands.tobytes(): 0}
    index = [distinct.setdefault(closed.tobytes(), len(distinct)) for closed in own]
    return {"closed": [_numbers(np.frombuffer(closed)) for closed in distinct], "calendarOf": index}


def _dates(plan: Plan, axis: TimeAxis) -> dict[str, Any]:
    jobs, data = plan.sequence, dict[str, Any]()
    dues = axis.place(plan.due, ending=True)
    if (plan.due_from < plan.due).any():
        data["dueFrom"] = _numbers(np.minimum(axis.place(plan.due_from), dues)[jobs])
    if plan.problem.margin.any():
        data["aim"] = _numbers(axis.place(plan.due - plan.problem.margin, ending=True)[jobs])
    if (due := plan.result.due) is None:
        beyond = (plan.due > axis.last).astype(int) - (plan.due < axis.first)
        return data | {"due": _numbers(dues[jobs]), "beyond": beyond[jobs].tolist()}
    place, side = float(axis.place([due], ending=True)[0]), int(due > axis.last) - int(due < axis.first)
    return data | {"dueLine": {"place": place, "beyond": side, "text": f"Due {answer.due_date(plan)}"}}


def _orders(plan: Plan) -> dict[str, Any]:
    book = plan.orders
    if book is None:
        return {}
    number_of_job, number_of_order = np.argsort(plan.sequence), np.argsort(book.by_urgency)
    orders = {
        "of": number_of_order[book.of_job[plan.sequence]].tolist(),
        "state": book.state[book.by_urgency].tolist(),
        "arcs": number_of_job[np.column_stack(get_arcs(plan.problem)).astype(int)].tolist(),
        "columns": list(map(_column, order_columns(plan, book, book.by_urgency, extras=True))),
    }
    return {"orders": orders | {"initials": _initials(plan.problem.machine_names)}}


def _initials(names: tuple[str, ...]) -> list[str]:
    """Such as PB2 for Press brake 2, to label a narrow bar. A name stays whole where they would not tell it apart."""
    short = ["".join(re.findall(r"\d+|(?<![^\W_])\w", name)).upper() for name in names]
    times_met = Counter([*short, *(name for name, each in zip(names, short, strict=True) if name != each)])
    return [plain(each if each and times_met[each] == 1 else name) for name, each in zip(names, short, strict=True)]


def _column(column: Column) -> dict[str, Any]:
    return column._asdict() | {"values": None if column.values is None else _numbers(column.values)}


def _numbers(values: Floats) -> list[float | None]:
    """None for NaN, and without the rounding noise, which would only lengthen the file."""
    return [
        None if value != value else int(value) if value.is_integer() else float(f"{value:.13g}")
        for value in map(float, values.tolist())
    ]


def _clock(axis: TimeAxis) -> dict[str, Any] | None:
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
