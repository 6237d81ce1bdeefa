"""Options given beside a JSON problem: each takes the place of the key of the same name."""

from datetime import date
from typing import Any

from dueline.files.cells.table import Column, Origin
from dueline.files.problems.jobs.job_fields import get_default_costs
from dueline.files.problems.machines.fleet import Fleet, apply_speeds
from dueline.files.problems.record import Reading
from dueline.files.problems.survey.survey import survey
from dueline.files.tables.options import JOB_OPTIONS, SavedContext
from dueline.model.due_dates import HEADER
from dueline.model.errors import InputError, notify, prefix_errors
from dueline.model.notices import Location, Remedy
from dueline.model.problem import Problem
from dueline.model.problem_json import build_machine_object
from dueline.model.text import enquote


def apply_options(label: str, document: dict[str, Any], reading: Reading) -> dict[str, Any]:
    """Return a JSON problem with the options, and the tables that they name, in the place of its own keys."""
    options = reading.options
    place = Location(label)
    for name in ("columns", "routing", "priority"):
        given = getattr(options, name)
        if given is not None and not (name == "columns" and all("." in str(field) for field in given)):
            text = f"{label} is JSON, which has keys and no columns. Leave "
            raise InputError(text, Remedy(name), " out.", code="option-needs-table", place=place)
    with prefix_errors(label, place):
        shop_keys = {key: document.get(key) for key in ("machines", "unit", "clock")}
        base = Problem.from_dict({"jobs": [], "due": 0} | shop_keys)

    jobs = document.get("jobs")
    jobs = [job for job in jobs if isinstance(job, dict)] if isinstance(jobs, list) else []
    if base.unit and options.unit not in (None, base.unit):
        text = f"{label} counts its times in {base.unit}, not {options.unit}. Leave "
        raise InputError(text, Remedy("unit"), " out.", code="unit-conflict", place=place, unit=base.unit)
    options = options.fill_from(SavedContext(base.unit, base.clock)).fill_from(options.saved)
    is_undated = all(each.get("due") is None for each in (document, *jobs))
    if is_undated:
        options = options.add_saved_due()

    shop = survey(reading, [])
    if reading.refusal is not None:
        raise reading.refusal
    if options.machines is None and document.get("machines") is not None:
        shop.fleet = Fleet(base.machines)
    shop.fleet = apply_speeds(shop.fleet, options)
    # The file's durations are bare numbers, and need a unit as a column of them would.
    durations = Column(Origin(label), "duration", ["0"], [1], "duration", base.unit)
    timescale = shop.build_timescale([durations], options, reading.faults)

    changes: dict[str, Any] = {"unit": timescale.unit, "clock": timescale.clock and timescale.clock.to_dict()}
    for field in JOB_OPTIONS:
        if column := timescale.get_option(field):
            changes[field] = timescale.to_numbers(column)[0].item()
            if jobs and all(job.get(field) is not None for job in jobs):
                notify(
                    Remedy(field), f" changes nothing: every job has its own {enquote(field)}.", code="unused-option"
                )
    families = [job["family"] for job in jobs if isinstance(job.get("family"), str)]
    machines, setups = shop.build_machines(timescale, None, families, reading.faults, options.saved)
    changes["machines"] = list(map(build_machine_object, machines))
    own = [(each.name, pair, time) for each in machines for pair, time in (each.setups or {}).items()]
    if shop.setups or own:
        rows = [*((None, pair, time) for pair, time in (setups or {}).items()), *own]
        changes["setups"] = [
            {"machine": name, "from": pair[0], "to": pair[1], "time": time} for name, pair, time in rows
        ]
        changes["setups"][:0] = (
            document["setups"] if not shop.setups and isinstance(document.get("setups"), list) else []
        )

    stated = timescale.to_due_dates(option)[0] if (option := timescale.get_option("due")) else None
    if stated and jobs == document.get("jobs"):
        changes["jobs"] = [_add_due_date(job, stated) for job in jobs]

    goal = options.goal
    if is_undated and "due" not in changes and goal != "asap" and (shop.calendars or shop.stops):
        text = f"{label} has no due dates, so with calendars all is planned as soon as possible, as by "
        notify(text, Remedy("goal", "asap"), ".", code="planned-asap", place=place)
        goal = "asap"
    defaults = {} if goal is None else get_default_costs(goal) | ({"due": 0} if goal == "asap" else {})
    defaults = {field: value for field, value in defaults.items() if document.get(field) is None}
    return document | defaults | changes | ({"no_late": True} if options.no_late else {})


def _add_due_date(job: dict[str, Any], stated: date) -> dict[str, Any]:
    extra = job.get("extra") or {}
    takes_it = job.get("due") is None and isinstance(extra, dict)
    return job | {"extra": extra | {HEADER: stated.isoformat()}} if takes_it else job
