"""What a plan must remember of how its problem was read, so that the next one can be made alike."""

import hashlib
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dueline.files.cells.typed_values import format_cell
from dueline.files.problems.record import Reading
from dueline.model.basis import PlanBasis
from dueline.model.clock import Clock

_OPTIONS = ("goal", "margin", "hours", "early_cost", "late_cost", "late_fee", "priority", "speeds", "time_factors")


def record_basis(reading: Reading, unit: str | None, clock: Clock | None) -> PlanBasis | None:
    """Record the options and the list that the problem came from; None if there is nothing to record."""
    options = reading.options.fill_from(reading.options.saved)
    typed = {name: _format_option(value) for name in _OPTIONS if (value := getattr(options, name)) is not None}
    if clock is None or clock.hours is not None:
        typed.pop("hours", None)
    if unit and re.fullmatch(r"[0-9]*[.,]?[0-9]+", typed.get("margin", "")):
        typed["margin"] = f"{typed['margin']} {unit}"
    typed |= {"no_late": ""} if options.no_late else {}
    machines = reading.get_table("machines")
    has_machines = options.machines is not None or bool(machines and machines.rows)
    list_id = _identify_list(reading.given, options.sheet) if clock else ""
    basis = PlanBasis(list_id, options=typed, tables=("machines",) * has_machines, lookback=options.saved.lookback)
    basis = replace(basis, undated=reading.undated)
    return None if basis == PlanBasis() else basis


def _format_option(value: Any) -> str:
    if isinstance(value, Mapping):
        return ",".join(f"{name}={format_cell(each)}" for name, each in value.items())
    is_list = hasattr(value, "__iter__") and not isinstance(value, str)
    return ",".join(map(format_cell, value if is_list else [value]))


def _identify_list(given: Any, sheet: str | None) -> str:
    """A list is known by its file, as what is in it changes from day to day."""
    path = given[0] if isinstance(given, list | tuple) and given else given
    if not isinstance(path, str | os.PathLike) or path == "-":
        return ""
    place = os.path.realpath(os.path.expanduser(path))
    return "L" + hashlib.sha256(ascii((place, sheet)).encode()).hexdigest()[:10]
