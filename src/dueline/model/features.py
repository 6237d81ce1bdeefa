"""Which of the fields for workshops a problem uses. They decide its method, and the version of its files."""

from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np

from dueline.model.columns import Floats

_MACHINE_FIELDS = ("closed", "hours", "family", "setups")


class HasFields(Protocol):
    """A `Problem`, which itself needs this module."""

    _given: dict[str, Any]


def workshop_fields(problem: HasFields) -> list[str]:
    """The names of those in use that bear on the plan, which `order` does not."""
    return fields_in(problem._given)


def fields_in(given: Mapping[str, Any]) -> list[str]:
    used = [field for field in ("after", "fixed_machine") if given[field] is not None]
    used += [field for field in ("wait", "no_pause", "late_fee", "margin") if _distinct(given[field]).any()]
    used += ["fixed_start"] * (not np.isnan(_distinct(given["fixed_start"])).all())
    return used + [
        f"a machine's {field}" for field in _MACHINE_FIELDS if any(getattr(each, field) for each in given["machines"])
    ]


def version_for(given: Mapping[str, Any]) -> int:
    """The oldest format that holds the problem, so that files stay open to as many programs as they can."""
    return 2 if given["order"] is not None or fields_in(given) else 1


def _distinct(column: Floats) -> Floats:
    """Saves looking at a million copies of one value."""
    return column[:1] if column.strides[0] == 0 else column
