"""Which machines a cell stands for, and so which machines each job may use."""

import re
from collections.abc import Collection, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from dueline.files.cells.headers import to_key
from dueline.files.cells.phrases import ANY_MACHINE
from dueline.files.cells.size_limits import MOST_CELLS
from dueline.files.cells.table import BLANKS, DASHES, Column, Faults, Origin, Table
from dueline.files.problems.machines.fleet import Fleet
from dueline.model.errors import InputError, notify, warn
from dueline.model.fields import REFERENCE, list_job_columns
from dueline.model.machine import Machine, parse_machines
from dueline.model.notices import Remedy
from dueline.model.text import enquote, list_names

Mask = NDArray[np.bool_]

_BETWEEN_NAMES = r"\s*(?:[,;|\n]| or | або | или )\s*"
_NAMING = ("machine", "machine_type", "other_machine", *list_job_columns(REFERENCE))


def split_names(cell: str, known: Collection[str] = ()) -> list[str]:
    """The names in a list such as "Saw, Drill", "M1 M2", "[1 2]" or "['Saw', 'Drill']"."""
    if to_key(cell) in known:
        return [cell]
    if bracketed := re.fullmatch(r"\[([^][]*)\]|\(([^()]*)\)|\{([^{}]*)\}", cell):
        cell = re.sub(r"""(['"])\s+(['"])""", r"\1,\2", bracketed[bracketed.lastindex or 0].strip())
    names: list[str] = []
    # A slash also parts names, unless a machine has it in its own.
    pieces = (
        [each] if to_key(each) in known else re.split(r"\s*/\s*", each) for each in re.split(_BETWEEN_NAMES, cell)
    )
    for piece in (piece for group in pieces for piece in group):
        name = piece.strip("'\"") if bracketed else piece
        parts = name.split()
        alike = len({re.sub("[0-9]+$", "0", part) for part in parts}) == 1 and name[-1:].isdigit()
        are_several = to_key(name) not in known and (alike or all(to_key(part) in known for part in parts))
        names += parts if are_several else [name]
    return names


def infer_fleet_from_cells(columns: Iterable[Column], origin: Origin) -> Fleet | None:
    """Make a machine for each name in these columns; None if they name none."""
    names: dict[str, str] = {}
    for cell in (cell for column in columns for cell in dict.fromkeys(column.cells)):
        for name in [] if _is_any(cell) else split_names(cell):
            names.setdefault(to_key(name), str(name))
    for name in names.values():
        if len(parts := re.split(r"\s*[+&]\s*", name)) > 1 and all(to_key(part) in names for part in parts):
            text = f"{origin}: {enquote(name)} was taken for a machine of its own, as a job runs on one machine only."
            warn(text, code="combined-machine", place=origin.location, machine=name)
        if name.endswith(".") and (twin := names.get(to_key(name.rstrip(".")))):
            text = f"{origin}: {enquote(name)} and {enquote(twin)} were taken for two machines. If they are one, "
            warn(text, "spell them alike.", code="similar-machines", place=origin.location, machines=[name, twin])
    return _build_fleet(list(names.values()), origin)


def infer_fleet(tables: Sequence[Table]) -> Fleet | None:
    """With no machines given, those that the jobs name: in their cells, or in headers such as M1 and M2."""
    fields = [
        field for field in _NAMING if field != "machine_type" or not any(each.get_filled("machine") for each in tables)
    ]
    columns = [column for field in fields for table in tables if (column := table.get_filled(field))]
    if columns:
        return infer_fleet_from_cells(columns, columns[0].origin)
    if any(table.get_column("duration") for table in tables):
        return None
    numbered = r"(m|machine|пристрій|верстат|станок)[ _]?[0-9]+"
    names = {to_key(each): each for each in tables[-1].headers if re.fullmatch(numbered, each, re.I)}
    return _build_fleet(list(names.values()), tables[-1].origin)


def _build_fleet(names: list[str], origin: Origin) -> Fleet | None:
    if not names:
        return None
    text = f"{origin}: no ", Remedy("machines"), f" are given, so there is one for each of {list_names(names)}."
    notify(text, code="machines-inferred", place=origin.location, count=len(names))
    return Fleet(parse_machines([Machine(name) for name in names]), stated=False)


def find_machines(column: Column, fleet: Fleet) -> tuple[dict[str, list[int] | None], dict[str, str]]:
    """For each cell its machines, or None for all. And for each cell that names an unknown one, that name."""
    known = fleet.index_names(column)
    words = known.keys() | fleet.down
    found: dict[str, list[int] | None] = {}
    unknown = {}
    for cell in dict.fromkeys(column.cells):
        if to_key(cell) not in words and _is_any(cell):
            found[cell] = None
            continue
        names = split_names(cell, words) or [cell]
        found[cell] = [machine for name in names for machine in known.get(to_key(name), ())]
        if strangers := [name for name in names if to_key(name) not in words]:
            unknown[cell] = strangers[0]
    return found, unknown


def report_unknown(column: Column, unknown: dict[str, str], fleet: Fleet, faults: Faults, field: str = "") -> None:
    """Record the cells that name unknown machines. With a `field`, also offer to leave its column out."""
    types = fleet.get_column("type")
    noun, offered = ("types", types.cells) if types and column.field == "machine_type" else ("machines", fleet.names)
    advice = f"Use {list_names(list(dict.fromkeys(offered)))}, {'' if field else 'or '}add it with ", Remedy("machines")
    ending = (", or leave this column out with ", Remedy.for_column(field, "")) if field else "."
    reasons = {
        cell: (f"names {enquote(name)}, which " * (name != cell), f"is not among the {noun}. ", advice, ending)
        for cell, name in unknown.items()
    }
    faults.add_values(column, reasons)


def read_eligibility(jobs: Table, fleet: Fleet, faults: Faults) -> Mask | None:
    """Rows by machines, or None where every row may use every machine."""
    named, typed, others = (jobs.get_filled(field) for field in _NAMING[:3])
    if named and typed and not fleet.stated:
        typed = None  # only a table of machines can say what type each is
    if not (named or typed or others):
        return None
    refuse_large_table(jobs, fleet)
    allowed = np.ones((len(jobs.rows), len(fleet.machines)), bool)
    if named:
        allowed = _mark_allowed(named, fleet, faults)
    if others:
        allowed |= _mark_allowed(others, fleet, faults) & ~np.isin(others.cells, list(BLANKS))[:, None]
    if typed:
        of_type = _mark_allowed(typed, fleet, faults)
        stranded = np.flatnonzero(allowed.any(axis=1) & of_type.any(axis=1) & ~(allowed & of_type).any(axis=1))
        faults.add(typed, stranded.tolist(), "is not the type of the machine that the job names. Mend one of the two.")
        allowed &= of_type
    return None if allowed.all() else allowed


def read_fixed_machines(column: Column, fleet: Fleet, faults: Faults) -> list[str | None]:
    """Return the one machine that each cell names, or None for an empty cell."""
    found, unknown = find_machines(column, fleet)
    report_unknown(column, unknown, fleet, faults, str(column.field))
    reasons = {
        cell: "stands for several machines. Name one." if machines else "is down. Name a machine that works."
        for cell, machines in found.items()
        if machines is not None and len(machines) != 1 and cell not in unknown
    }
    faults.add_values(column, reasons)
    names = fleet.names
    return [names[machines[0]] if (machines := found[cell]) else None for cell in column.cells]


def refuse_large_table(jobs: Table, fleet: Fleet) -> None:
    """Raise `InputError` if a duration for each job on each machine would be over the size limit."""
    if len(jobs.rows) * len(fleet.machines) > MOST_CELLS:
        text = f"{jobs.origin}: a duration for each job on each machine makes over the limit of {MOST_CELLS:,} values."
        text += " Plan fewer jobs or machines at a time."
        raise InputError(text, code="too-many-durations", place=jobs.origin.location, limit=MOST_CELLS)


def _mark_allowed(column: Column, fleet: Fleet, faults: Faults) -> Mask:
    found, unknown = find_machines(column, fleet)
    field = column.field if column.field in _NAMING else column.also[0]
    report_unknown(column, unknown, fleet, faults, str(field))
    masks = np.ones((len(found), len(fleet.machines)), bool)
    for mask, (cell, machines) in zip(masks, found.items(), strict=True):
        if machines is not None and cell not in unknown:
            mask[:] = False
            mask[machines] = True
    index_of = {cell: index for index, cell in enumerate(found)}
    return masks[[index_of[cell] for cell in column.cells]]


def _is_any(cell: str) -> bool:
    return cell in DASHES or to_key(cell) in ANY_MACHINE
