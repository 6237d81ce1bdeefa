"""The machines with their calendars, stops and setups, put on the plan's scale of time."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from dueline.files.cells.headers import to_key
from dueline.files.cells.size_limits import MOST_STOPS
from dueline.files.cells.table import BLANKS, Column, Faults, Table
from dueline.files.problems.calendars.machine_hours import build_hours_keywords, is_within_shop
from dueline.files.problems.calendars.open_time import OpenTime, is_on_clock, read_open_times
from dueline.files.problems.calendars.stops import read_stops
from dueline.files.problems.machines.eligibility import find_machines, infer_fleet_from_cells, report_unknown
from dueline.files.problems.machines.fleet import Fleet
from dueline.files.problems.setups.setup_tables import SetupTable
from dueline.files.problems.setups.setup_times import Times, read_setups
from dueline.files.tables.columns import list_free
from dueline.files.tables.options import ReadOptions, SavedContext
from dueline.files.tables.shapes import is_mostly, is_value
from dueline.files.tables.timescale import Timescale, build_option_columns
from dueline.files.tables.values import parse_columns
from dueline.model.errors import InputError, notify, warn
from dueline.model.machine import Machine, is_within_hours
from dueline.model.notices import Remedy
from dueline.model.text import list_names


@dataclass
class ShopTables:
    """The machines, and the tables of their setups, calendars and stops."""

    fleet: Fleet
    setups: list[SetupTable] = field(default_factory=list)
    calendars: list[Table] = field(default_factory=list)
    stops: list[Table] = field(default_factory=list)
    _open: dict[int, OpenTime] = field(default_factory=dict)
    _hours_of_the_rest: str | None = None

    def infer_fleet_from_calendars(self) -> Fleet | None:
        """Make a machine for each name in the calendars; None if they name none."""
        columns = [column for table in self.calendars if (column := table.get_filled("machine"))]
        return infer_fleet_from_cells(columns, columns[0].origin) if columns else None

    def match_machine_columns(self) -> None:
        """In a table with no column of machines by its header, one whose values all name machines is that."""
        for table in (*self.calendars, *self.stops, *(each.table for each in self.setups)):
            for column in list_free(table)[:100] if table.get_column("machine") is None else ():
                found, unknown = find_machines(column, self.fleet)
                if any(found.values()) and not unknown and not is_mostly(column, is_value):
                    column.take_for("machine", "its values name machines")
                    break

    def build_timescale(self, columns: Sequence[Column], options: ReadOptions, faults: Faults) -> Timescale:
        """Parse the jobs' columns together with the shop's, and settle the unit and the clock."""
        own = [*self.fleet.columns, *(column for each in self.setups for column in each.times)]
        own += [column for table in (*self.calendars, *self.stops) for column in table.columns]
        parsed = parse_columns([*columns, *own, *build_option_columns(options)], options, faults)
        faults.raise_if_any()
        on_clock = any(map(is_on_clock, self.calendars)) or any(each.hours for each in self.fleet.machines)
        timescale = Timescale(parsed, options, on_clock=on_clock)
        self._open = self._read_open_times(timescale, faults)
        faults.raise_if_any()
        if (clock := timescale.clock) is not None and (hours := clock.hours) is not None:
            outside = [at for at, each in self._open.items() if not is_within_shop(each, hours)]
            weeks = enumerate(each.hours for each in self.fleet.machines)
            outside += [at for at, week in weeks if week and not is_within_hours(week, hours)]
            if outside:
                timescale.clock, self._hours_of_the_rest = replace(clock, hours=None), hours
                names, option = [self.fleet.names[at] for at in outside], Remedy("hours")
                text = f"The hours of {list_names(names)} reach outside ", option
                rest = " holds for the machines with none of their own, and earliness and lateness count real time."
                notify(
                    text,
                    ". So the clock runs round the clock, ",
                    option,
                    rest,
                    code="hours-outside-shop",
                    machines=names,
                )
        if timescale.clock is not None and timescale.clock.pauses and self._hours_of_the_rest is None:
            notice = "A job pauses while the shop is closed, and earliness and lateness count working time."
            notify(notice, code="working-time")
        return timescale

    def list_current_families(self) -> list[str | None]:
        """List the family that each machine is set up for at the start."""
        if (column := self.fleet.get_column("family")) is None:
            return [machine.family for machine in self.fleet.machines]
        return [None if cell in BLANKS else str(cell) for cell in column.cells]

    def build_machines(
        self,
        timescale: Timescale,
        last_due: float | None,
        families: Iterable[str | None],
        faults: Faults,
        saved: SavedContext,
    ) -> tuple[tuple[Machine, ...], Times | None]:
        """The machines, and the setups that hold on all of them."""
        machines = self.fleet.build_machines(timescale, last_due)
        changes: list[dict[str, Any]] = [{} for _ in machines]
        self._add_hours(changes, timescale)
        self._add_stops(changes, timescale, faults, 0.0 if saved.jobs is None else -math.inf)
        spelled = {to_key(family): family for family in dict.fromkeys(families) if family}
        setups = None
        if spelled:
            current = [family and spelled.setdefault(to_key(family), family) for family in self.list_current_families()]
            for family in (each for each in saved.families if each not in BLANKS):
                spelled.setdefault(to_key(family), family)
            by_machine = read_setups(self.setups, self.fleet, timescale, spelled.values(), faults)
            setups = by_machine.pop(None, {}) if self.setups else None
            for at, own in enumerate(changes):
                own |= {"family": current[at]} if current[at] and self.fleet.get_column("family") else {}
                own |= {"setups": {**(machines[at].setups or {}), **by_machine[at]}} if at in by_machine else {}
        faults.raise_if_any()
        return tuple(replace(each, **own) if own else each for each, own in zip(machines, changes, strict=True)), setups

    def _find_machines(self, table: Table, what: str, faults: Faults) -> dict[str, list[int] | None]:
        if (column := table.get_column("machine")) is None:
            return {"": None}
        found, unknown = find_machines(column, self.fleet)
        if self.fleet.stated or self.fleet.is_default:
            report_unknown(column, unknown, self.fleet, faults)
        elif unknown:
            # If each machine of the jobs has its rows, the others are just idle. If not, a name may be misspelt.
            covered = {at for machines in found.values() for at in machines or ()}
            tell = notify if len(covered) == len(self.fleet.machines) and what == "shifts" else warn
            text = f"{table.origin}: left out the {what} of {list_names(list(unknown.values()))}, which no job names. "
            advice = f"The machines are {list_names(self.fleet.names)}; give ", Remedy("machines"), " to add others."
            tell(text, advice, code="calendar-of-unknown-machine", place=column.locate())
        return found

    def _read_open_times(self, timescale: Timescale, faults: Faults) -> dict[int, OpenTime]:
        """A machine's own rows hold in place of those for all, but it keeps their days off."""
        own: dict[int, OpenTime] = {}
        common = OpenTime()
        by_machine_table: set[int] = set()  # a calendar replaces these hours
        for table in self.calendars:
            machines = self._find_machines(table, "shifts", faults)
            for cell, found in read_open_times(table, timescale, faults).items():
                if machines[cell] is None:
                    common.add(found)
                for at in machines[cell] or ():
                    earlier = own.setdefault(at, OpenTime())
                    if found and at in by_machine_table and table.kind == "calendar":
                        by_machine_table.remove(at)
                        earlier = own[at] = OpenTime()
                    by_machine_table |= {at} if table.kind == "machines" else set()
                    earlier.add(found)
        for at in range(len(self.fleet.machines)) if common or common.off or common.stops else ():
            each = own.setdefault(at, OpenTime())
            each.add(OpenTime(stops=common.stops, off=common.off) if each else common)
        calendars = [table for table in self.calendars if table.kind == "calendar"]
        rest = [name for at, name in enumerate(self.fleet.names) if not own.get(at)]
        if calendars and rest and any(own.values()):
            text = f"{calendars[0].origin} has no shifts for {list_names(rest)}, so they work whenever the shop does."
            notify(text, code="machines-without-shifts", place=calendars[0].origin.location, machines=rest)
        return own

    def _add_hours(self, changes: list[dict[str, Any]], timescale: Timescale) -> None:
        ended, counted = [], []
        for at, (machine, own) in enumerate(zip(self.fleet.machines, changes, strict=True)):
            if (found := self._open.get(at)) is not None:
                own |= {name: value for name, value in build_hours_keywords(found, timescale.clock).items() if value}
                ended += [str(machine.name)] * (bool(found.dated) and "hours_from" not in own)
                counted += [str(machine.name)] * bool(found.counted)
            if self._hours_of_the_rest and "hours" not in own and machine.hours is None:
                own["hours"] = self._hours_of_the_rest
            if "closed" in own:
                own["closed"] = [*machine.closed, *own["closed"]]
        if ended:
            text = "ends before the plan starts, so its last week is repeated. Extend it."
            warn(f"The calendar of {list_names(ended)} {text}", code="calendar-ended", machines=ended)
        if counted:
            text = f"The calendar of {list_names(counted)} has no dates, so past its last row it counts as always open."
            warn(text, code="calendar-undated", machines=counted)

    def _add_stops(self, changes: list[dict[str, Any]], timescale: Timescale, faults: Faults, since: float) -> None:
        """Stops that are over matter only to what an earlier plan can have got done."""
        for table in self.stops:
            machines = self._find_machines(table, "stops", faults)
            stretches = read_stops(table, timescale, faults)
            faults.raise_if_any()
            if len(stretches) * len(changes) > MOST_STOPS and None in machines.values():
                text = f"{table.origin} comes to over {MOST_STOPS:,} stops on all machines. List fewer."
                raise InputError(text, code="too-many-stops", place=table.origin.location, limit=MOST_STOPS)
            for cell, (first, last) in zip(table.get_cells("machine"), stretches, strict=True):
                named = machines[cell]
                for at in (range(len(changes)) if named is None else named) if last > max(first, since) else ():
                    changes[at].setdefault("closed", list(self.fleet.machines[at].closed)).append(
                        (max(first, since), last)
                    )
