"""Options given beside a JSON problem: each takes the place of the key of the same name."""

from typing import Any

from dueline.files.cells.table import Column, Origin
from dueline.files.problems.assembly import Shop
from dueline.files.problems.machines import Fleet, with_paces
from dueline.files.tables.options import ReadOptions, Saved
from dueline.files.tables.timescale import Timescale
from dueline.files.tables.values import parse_columns
from dueline.model.errors import InputError, notify
from dueline.model.problem import Problem
from dueline.model.problem_json import machine_object
from dueline.model.text import quoted


def with_options(label: str, document: dict[str, Any], options: ReadOptions) -> dict[str, Any]:
    if options.columns:
        raise InputError(f"{label} is JSON, which has keys and no columns. Leave --column out.")
    try:
        shop_keys = {key: document.get(key) for key in ("machines", "unit", "clock")}
        base = Problem.from_dict({"jobs": [], "due": 0} | shop_keys)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    jobs = document.get("jobs")
    jobs = [job for job in jobs if isinstance(job, dict)] if isinstance(jobs, list) else []
    if base.unit and options.unit not in (None, base.unit):
        raise InputError(f"{label} counts its times in {base.unit}, not {options.unit}. Leave --unit out.")
    options = options.filled_from(Saved(base.unit, base.clock))
    if all(each.get("due") is None for each in (document, *jobs)):
        options = options.with_saved_due()

    shop = Shop(options)
    if options.machines is None and document.get("machines") is not None:
        shop.fleet = Fleet(base.machines)
    shop.fleet = with_paces(shop.fleet, options)
    # The file's durations are bare numbers, and need a unit as a column of them would.
    durations = Column(Origin(label), "duration", ["0"], [1], "duration", base.unit)
    parsed = parse_columns([durations, *shop.columns()], shop.options, shop.faults)
    shop.faults.raise_if_any()
    timescale = Timescale(parsed, shop.options)

    changes: dict[str, Any] = {"unit": timescale.unit, "clock": timescale.clock and timescale.clock.to_dict()}
    for column in parsed:
        if column.is_option and column.field in ("due", "early_cost", "late_cost"):
            changes[column.field] = timescale.numbers(column)[0].item()
            if jobs and all(job.get(column.field) is not None for job in jobs):
                notify(f"{column.origin} changes nothing: every job has its own {quoted(column.field)}.")
    changes["machines"] = [machine_object(machine) for machine in shop.fleet.finished(timescale, None)]
    if shop.setups is not None:
        families = [job["family"] for job in jobs if isinstance(job.get("family"), str)]
        changes["setups"] = shop.setups.pairs(timescale, families, shop.faults)
        shop.faults.raise_if_any()
    return document | changes | ({"no_late": True} if options.no_late else {})
