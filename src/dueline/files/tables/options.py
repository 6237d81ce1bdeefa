"""What the user says about an input, beside the file itself."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import Any, NamedTuple, Self

import numpy as np

from dueline.files.cells.table import make_option_error
from dueline.files.cells.unit_names import find_unit
from dueline.files.cells.weekdays import translate_hours
from dueline.model.clock import Clock
from dueline.model.errors import InputError
from dueline.model.fields import JOB_COLUMNS
from dueline.model.notices import Remedy
from dueline.model.text import enquote
from dueline.model.zones import parse_zone

KINDS = ("jobs", "routing", "machines", "setups", "calendar", "downtime")
"""What a table may hold."""

_MOVING_DAY = r"\s*(now|today|tomorrow)"
_MOVING_START = rf"{_MOVING_DAY}.*|[0-9: ]+([ap]m)?"
_FILE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".json")
# For each option with few choices: how a word is turned into its choice, and the choices as a message lists them.
_CHOICES: dict[str, tuple[Callable[[str], str | None], str]] = {
    "unit": (find_unit, "s, min, h or d"),
    "date_order": ({"dmy": "dmy", "mdy": "mdy", "ymd": "ymd"}.get, "dmy, mdy or ymd"),
    "decimal": ({".": ".", ",": ",", "point": ".", "comma": ","}.get, '"." or ","'),
    "goal": (
        {"balanced": "balanced", "on-time": "on-time", "on_time": "on-time", "asap": "asap"}.get,
        "balanced, on-time or asap",
    ),
}
_MAPPINGS = {"columns": '{"duration": "Header"}', "column_units": '{"due": "d"}', "sheets": '{"routing": "Name"}'}


class SavedContext(NamedTuple):
    """What a problem or plan file says about its own times.

    Where the jobs are read to plan the rest, `jobs` has the names that the plan knows. Machines may still be set
    up for its `families`, though no job of them is left. A time with no date is the next such from `lookback` seconds
    before the start. The orders that are `promised` need no due date.
    """

    unit: str | None = None
    clock: Clock | None = None
    due: float | None = None
    jobs: frozenset[str] | None = None
    families: tuple[str, ...] = ()
    lookback: float = 0.0
    promised: tuple[str, ...] = ()


@dataclass
class ReadOptions:
    """The keywords of `read`, and what a plan under check was `saved` with."""

    machines: Any = None
    speeds: Any = None
    time_factors: Any = None
    due: Any = None
    early_cost: Any = None
    late_cost: Any = None
    no_late: bool = False
    setups: Any = None
    start: Any = None
    unit: str | None = None
    timezone: str | None = None
    hours: str | None = None
    days_off: Any = None
    columns: Mapping[str, str | None] = field(default_factory=dict)
    date_order: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    routing: Any = None
    calendar: Any = None
    downtime: Any = None
    sheets: Mapping[str, str] = field(default_factory=dict)
    column_units: Mapping[str, str] = field(default_factory=dict)
    leave_out: Sequence[str] = ()
    priority: str | Mapping[str, float] | None = None
    goal: str | None = None
    margin: Any = None
    late_fee: Any = None
    strict: bool = False
    undated: str | None = None
    saved: SavedContext = field(default_factory=SavedContext)

    def __post_init__(self) -> None:
        self.timezone = parse_zone(self.timezone)
        if isinstance(self.hours, str):
            self.hours = translate_hours(self.hours)
        for name, (look_up, choices) in _CHOICES.items():
            if (given := getattr(self, name)) is not None:
                if (value := look_up(str(given).lower())) is None:
                    raise make_option_error(name, given, f"is not a choice. Use {choices}.")
                setattr(self, name, value)
        if self.speeds is not None and self.time_factors is not None:
            both = Remedy("speeds"), " and ", Remedy("time_factors")
            raise InputError(both, " are both given. Keep one: each is the other's inverse.", code="options-clash")
        self.undated = None if self.undated is None else str(self.undated)
        for name, example in _MAPPINGS.items():
            if not isinstance(given := getattr(self, name), Mapping):
                raise InputError(f"{name}: {enquote(given)} is no mapping. Write {example}.", code="bad-option")
        names = self.leave_out if isinstance(self.leave_out, list | tuple) else [self.leave_out]
        self.leave_out = tuple(map(str, names))

    @property
    def undated_orders(self) -> tuple[str, ...]:
        """The orders that may lack a due date: the one that is quoted, and those that are promised."""
        return self.saved.promised if self.undated is None else (self.undated, *self.saved.promised)

    def fill_from(self, saved: SavedContext) -> Self:
        """These options, with those about time taken from a saved file where they are not given."""
        known: dict[str, Any] = {"unit": saved.unit} if saved.clock is None else saved.clock.to_dict()
        return replace(self, **{name: value for name, value in known.items() if getattr(self, name) is None})

    def adapt_to_plan(self, saved: SavedContext) -> Self:
        """These options, less a start or due date such as "tomorrow" that has moved since the plan."""
        start = None if saved.clock and re.fullmatch(_MOVING_START, str(self.start), re.I) else self.start
        due = None if saved.due is not None and re.match(_MOVING_DAY, str(self.due), re.I) else self.due
        return replace(self, start=start, due=due, saved=saved)

    def add_saved_due(self) -> Self:
        """For jobs with no due date from anywhere else: the one that the plan was made for."""
        clock, due = self.saved.clock, self.saved.due
        if self.due is not None or due is None:
            return self
        same_scale = clock is None or self.fill_from(self.saved) == replace(self, **clock.to_dict())
        return replace(self, due=due if same_scale or clock is None else clock.moment(due, ending=True))


JOB_OPTIONS = tuple(name for name in JOB_COLUMNS if name in ReadOptions.__annotations__)
"""The options that give a field to each job that has none of its own."""


def is_machine_file(machines: object) -> bool:
    """Whether --machines gives a file or a frame, and not a count or names."""
    if not isinstance(machines, str):
        return not isinstance(machines, Integral | float | list | tuple | np.ndarray | None)
    return not machines.strip().isdigit() and (
        machines == "-" or machines.lower().endswith(_FILE_SUFFIXES) or os.path.isfile(machines)
    )
