"""What a problem asks of a solver or a command: a capability for each field that it uses.

Whatever plans, checks or quotes states the capabilities that it has, and refuses a problem that asks for more.
So a field is never ignored in silence.
"""

from collections.abc import Collection, Mapping
from typing import Any, Protocol

import numpy as np

from dueline.model.errors import InputError
from dueline.model.fields import FIELDS, MACHINE, SETUP, Field

LOCAL_CAPABILITIES = frozenset(field.capability for field in FIELDS if field.is_local and field.capability)
"""Those of the fields that concern one job or machine alone, which the transforms are enough to carry."""


class HasFields(Protocol):
    """A `Problem`, which itself needs this module."""

    @property
    def _used_fields(self) -> tuple[Field, ...]: ...


def find_used_fields(values: Mapping[str, Any]) -> tuple[Field, ...]:
    """Find the fields that differ from their defaults somewhere in a problem's checked keywords."""
    return tuple(field for field in FIELDS if field.owner is not SETUP and _is_used(field, values))


def _is_used(field: Field, values: Mapping[str, Any]) -> bool:
    if field.owner is MACHINE:
        return any(getattr(machine, field.name) != field.default for machine in values["machines"])
    value = values[field.name]
    if isinstance(value, np.ndarray):
        if field.default is None:
            return True
        # A value that all jobs share is stored once, and is looked at once.
        distinct = value[:1] if value.strides[0] == 0 else value
        return bool((distinct == distinct if field.default != field.default else distinct != field.default).any())
    if isinstance(value, Mapping):
        return any(value.values()) if field.name == "setups" else bool(value)
    return value is not None and bool(value != field.default)


def list_lacking(problem: HasFields, capabilities: Collection[str]) -> list[str]:
    """List what the problem asks for that is not among the `capabilities`."""
    asked = dict.fromkeys(field.capability for field in problem._used_fields)
    return [capability for capability in asked if capability and capability not in capabilities]


def require_capabilities(problem: HasFields, capabilities: Collection[str], command: str) -> None:
    """Refuse, by name, each field of the problem that a `command` with these `capabilities` would not honour."""
    if lacking := list_lacking(problem, capabilities):
        text = f"{command} cannot honour {' and '.join(lacking)}. Leave that out of the problem."
        raise InputError(text, code="lacks-capability", fields=lacking)


def list_workshop_fields(problem: HasFields) -> list[str]:
    """List the fields in use that bear on the plan and that a plain list of jobs, of version 1, does not have."""
    used = (field for field in problem._used_fields if (field.version or 1) > 1)
    return list(dict.fromkeys(field.capability for field in used if field.capability))


def find_version(problem: HasFields) -> int:
    """Find the oldest file format that holds the problem, so that its files open in as many programs as they can."""
    return max(field.version or 1 for field in problem._used_fields if field.is_compared)
