"""Which machines each job may use, from the machine names or types in its row."""

import re

import numpy as np
from numpy.typing import NDArray

from dueline.files.cells.headers import key
from dueline.files.cells.phrases import ANY_MACHINE
from dueline.files.cells.size_limits import MOST_CELLS
from dueline.files.cells.table import DASHES, Column, Faults, Table
from dueline.files.problems.machines import Fleet, spellings
from dueline.model.errors import InputError, notify
from dueline.model.machine import Machine, named_machines
from dueline.model.text import listed, quoted

Mask = NDArray[np.bool_]

_BETWEEN_NAMES = r"\s*(?:[,;|/\n]| or | або | или )\s*"


def fleet_named_by(jobs: Table) -> Fleet | None:
    """With no machines given, those that the jobs name: in their cells, or in headers such as M1 and M2."""
    names: dict[str, str] = {}
    if column := jobs.column("machine") or jobs.column("machine_type"):
        for cell in dict.fromkeys(column.cells):
            for name in [] if _means_any(cell) else re.split(_BETWEEN_NAMES, cell):
                names.setdefault(key(name), str(name))
    elif jobs.column("duration") is None:
        numbered = r"(m|machine|пристрій|верстат|станок)[ _]?[0-9]+"
        names = {key(each): each for each in jobs.headers if re.fullmatch(numbered, each, re.I)}
    found = [name for name in names.values() if name]
    if not found:
        return None
    notify(f"{jobs.origin}: no --machines are given, so there is one for each of {listed(found)}.")
    return Fleet(named_machines([Machine(name) for name in found]))


def eligibility(jobs: Table, fleet: Fleet, faults: Faults) -> Mask | None:
    """Jobs by machines, or None where every job may use every machine."""
    columns = [column for field in ("machine", "machine_type") if (column := jobs.column(field)) and any(column.cells)]
    if not columns:
        return None
    refuse_large_table(jobs, fleet)
    allowed = np.ones((len(jobs.rows), len(fleet.machines)), bool)
    for column in columns:
        allowed &= _allowed_by(column, fleet, faults)
    stranded = np.flatnonzero(~allowed.any(axis=1)).tolist()
    faults.add(columns[-1], stranded, "is not the type of the machine that the job names. Mend one of the two.")
    return None if allowed.all() else allowed


def refuse_large_table(jobs: Table, fleet: Fleet) -> None:
    if len(jobs.rows) * len(fleet.machines) > MOST_CELLS:
        raise InputError(
            f"{jobs.origin}: a duration for each job on each machine makes over the limit of {MOST_CELLS:,} "
            "values. Plan fewer jobs or machines at a time."
        )


def _allowed_by(column: Column, fleet: Fleet, faults: Faults) -> Mask:
    types = fleet.column("type")
    by_name, by_type = spellings(fleet.names), spellings(types.cells if types else [])
    known = by_type | by_name if column.field == "machine" else by_name | by_type
    if other_names := fleet.column("other name"):
        known = spellings(other_names.cells) | known
    known.pop("", None)
    for index, name in enumerate(fleet.names):
        # Machines that were only counted also answer to their number.
        if name == f"M{index + 1}":
            known.setdefault(str(index + 1), [index])
    noun, offered = ("types", types.cells) if types and column.field != "machine" else ("machines", fleet.names)
    choices = list(dict.fromkeys(offered))

    index_of = {cell: index for index, cell in enumerate(dict.fromkeys(column.cells))}
    masks = np.ones((len(index_of), len(fleet.machines)), bool)
    reasons = {}
    for cell, index in index_of.items():
        if key(cell) not in known and _means_any(cell):
            continue
        names = [cell] if key(cell) in known else [name for name in re.split(_BETWEEN_NAMES, cell) if name]
        names = [word for name in names for word in _parted_by_spaces(name, known)]
        if unknown := [name for name in names if key(name) not in known] or ([] if names else [cell]):
            which = "is not" if unknown == [cell] else f"names {quoted(unknown[0])}, which is not"
            reasons[cell] = (
                f"{which} among the {noun}. Use {listed(choices)}, add it with --machines, "
                f"or leave this column out with --column {column.field}="
            )
        elif cell:
            masks[index] = False
            masks[index, [machine for name in names for machine in known[key(name)]]] = True
    faults.add_values(column, reasons)
    return masks[[index_of[cell] for cell in column.cells]]


def _parted_by_spaces(name: str, known: dict[str, list[int]]) -> list[str]:
    return name.split() if key(name) not in known and all(key(word) in known for word in name.split()) else [name]


def _means_any(cell: str) -> bool:
    return cell in DASHES or key(cell) in ANY_MACHINE
