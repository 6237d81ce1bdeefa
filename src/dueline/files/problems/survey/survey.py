"""The first half of reading: what each table, column and row is taken for. No cell is turned into a value yet."""

from collections.abc import Sequence
from typing import Any

from dueline.files.cells.headers import to_key
from dueline.files.cells.table import Faults, Grid, Table
from dueline.files.formats.source import Source, is_file, load
from dueline.files.problems.calendars.shifts import settle_calendar
from dueline.files.problems.calendars.stops import settle_downtime
from dueline.files.problems.jobs.job_columns import find_job_table, settle_jobs
from dueline.files.problems.machines.fleet import apply_speeds, parse_fleet
from dueline.files.problems.machines.machine_table import find_machine_table, read_fleet
from dueline.files.problems.record import Reading
from dueline.files.problems.setups.setup_tables import read_setup_table
from dueline.files.problems.shop_tables import ShopTables
from dueline.files.problems.survey.left_out import warn_of_columns, warn_of_sheet
from dueline.files.problems.survey.notes import announce
from dueline.files.problems.survey.sheet_kinds import InputSheet, SheetClassifier
from dueline.files.tables import sheets
from dueline.files.tables.bare_list import read_bare_list
from dueline.files.tables.choices import Choices
from dueline.files.tables.delimited import read_delimited
from dueline.files.tables.layout import ROWS_SEARCHED, find_table
from dueline.files.tables.options import is_machine_file
from dueline.model.errors import InputError, notify
from dueline.model.notices import Remedy
from dueline.model.text import enquote

# Downtime goes first, as its From and To would also pass for setups, and its Machine for a list of machines.
_OF_THE_SHOP = ("downtime", "calendar", "setups", "machines")


def survey(reading: Reading, inputs: Sequence[Any], text: str | None = None) -> ShopTables:
    """Fill in the reading's tables from files or a frame. `text` is the one input, if it is decoded already.

    With no inputs, only the tables that the options name are read.
    """
    surveyor = _Surveyor(reading)
    surveyor.read(inputs, text)
    return surveyor.shop


class _Surveyor:
    def __init__(self, reading: Reading) -> None:
        self.reading, self.options, self.faults = reading, reading.options, reading.faults
        self.choices = Choices(self.options)
        self.shop = ShopTables(parse_fleet(None if is_machine_file(self.options.machines) else self.options.machines))

    def read(self, inputs: Sequence[Any], text: str | None) -> None:
        label = ", ".join(each.label if isinstance(each, Source) else "the frame" for each in inputs)
        grids = [] if text is not None else [grid for each in inputs for grid in self._read_grids(each, "jobs")]
        own = SheetClassifier(grids, self.choices)
        with self.reading.attempt():
            for kind, name in ({**self.options.sheets} | {"jobs": self.options.sheet}).items():
                if name := name or self.options.sheets.get(kind):
                    own.choose(label, kind, str(name))
        for kind in _OF_THE_SHOP:
            with self.reading.attempt():
                if len(grids) > 1:
                    own.find(kind, replaced=getattr(self.options, kind) is not None)
                for sheet in own.select_kind(kind) or self._read_side_sheets(kind):
                    self._read_for_the_shop(sheet)
        if inputs:
            with self.reading.attempt():
                self._read_jobs(label, own, text)
        with self.reading.attempt():
            self.choices.give_units(self.reading.tables)
        self._give_notices(own)

    def _read_grids(self, given: Any, kind: str) -> list[Grid]:
        if isinstance(given, Source):
            return sheets.read_grids(given, self.choices.get_vocabulary(kind), self.options.encoding)
        from dueline.files.formats.frames import read_frame

        return [read_frame(given, "the frame" if kind == "jobs" else f"the frame of {kind}")]

    def _read_side_sheets(self, kind: str) -> list[InputSheet]:
        """The tables in the file or frame that the option of this name gives."""
        given = getattr(self.options, kind)
        if given is None or (kind == "machines" and not is_machine_file(given)):
            return []
        grids = self._read_grids(load(given) if is_file(given) else given, kind)
        side = SheetClassifier(grids, self.choices)
        side.find_in_side_file(grids[0].origin.file if grids else f"--{kind}", kind)
        return side.select_kind(kind)

    def _record(self, table: Table, sheet: InputSheet) -> Table:
        table.kind, table.evidence = sheet.kind, sheet.evidence
        table.hidden_rows = sheet.grid.hidden_rows
        self.reading.tables.append(table)
        return table

    def _read_for_the_shop(self, sheet: InputSheet) -> None:
        grid, kind, shop = sheet.grid, str(sheet.kind), self.shop
        vocabulary, left_out = self.choices.get_vocabulary(kind), self.choices.left_out
        if kind == "setups":
            if self.choices.columns["jobs"].get("family") == "":
                text = f"{grid.origin} was left out, as ", Remedy.for_column("family", ""), " plans without setups."
                notify(text, code="setups-declined", place=grid.origin.location)
                sheet.kind, sheet.evidence = None, "--column family="
            else:
                shop.setups.append(
                    read_setup_table(grid, vocabulary, self.faults, lambda table: self._record(table, sheet), left_out)
                )
        elif kind == "machines":
            table = self._record(find_machine_table(grid, vocabulary, self.faults), sheet)
            shop.fleet, shifts = read_fleet(table, vocabulary, left_out, self.faults)
            shop.calendars[:0] = filter(None, [shifts])
        else:
            tables, settle = (shop.calendars, settle_calendar) if kind == "calendar" else (shop.stops, settle_downtime)
            tables.append(settle(self._record(find_table(grid, vocabulary, self.faults), sheet), vocabulary, left_out))

    def _read_jobs(self, label: str, own: SheetClassifier, text: str | None) -> None:
        options, shop = self.options, self.shop
        paced = apply_speeds(shop.fleet, options)
        machines = paced.names if paced.stated else ()
        vocabulary = self.choices.get_vocabulary("jobs", machines)
        if text is None:
            own.find_jobs(label, machines, has_routing=options.routing is not None)
            sheet = own.select_kind("jobs")[0]
            jobs = self._record(find_job_table(sheet.grid, vocabulary, self.faults), sheet)
        elif not any(options.columns.values()) and (bare := read_bare_list(label, text, options.decimal)):
            jobs = Table(bare.origin, [bare], bare.rows, kind="jobs")
            self.reading.tables.append(jobs)
        else:
            sheet = InputSheet(read_delimited(label, text, vocabulary), "jobs")
            jobs = self._record(find_job_table(sheet.grid, vocabulary, self.faults), sheet)
        self.reading.tables.sort(key=lambda table: table is not jobs)
        routing = None
        for sheet in self._read_side_sheets("routing") or own.select_kind("routing"):
            found = find_table(sheet.grid, self.choices.get_vocabulary("routing", machines), self.faults)
            routing = self._record(found, sheet)
        settle_jobs(jobs, routing, shop, self.choices, options)

    def _give_notices(self, own: SheetClassifier) -> None:
        """The notes and warnings that the tables give rise to."""
        for table in self.reading.tables:
            announce(table)
            if table.kind is not None:
                warn_of_columns(table, self.choices, self.options)
        listed = {table.origin for table in self.reading.tables}
        for sheet in own.sheets:
            if sheet.grid.origin not in listed:
                sheet.kind, sheet.evidence = None, sheet.evidence * (sheet.kind is None)
                table = self._record(self._preview(sheet.grid), sheet)
                if not sheet.evidence and self.reading.get_table("jobs"):
                    warn_of_sheet(table, sheet.grid, self.choices, chosen=self.options.sheet is not None)
        if self.choices.left_out and self.reading.refusal is None:
            self._check_left_out()

    def _preview(self, grid: Grid) -> Table:
        """The top of a sheet that is left out."""
        try:
            return find_table(
                grid._replace(rows=grid.rows[: 2 * ROWS_SEARCHED]), self.choices.get_vocabulary("jobs"), Faults()
            )
        except InputError:
            return Table(grid.origin, [], [])

    def _check_left_out(self) -> None:
        known = {to_key(table.origin.sheet or table.origin.file) for table in self.reading.tables}
        for table in self.reading.tables:
            known.update(name for each in table.columns for name in (to_key(each.header), f"#{each.position}"))
        for name in self.options.leave_out:
            if to_key(name) not in known:
                text = f" changes nothing for {enquote(name)}: there is no such column or sheet."
                notify(Remedy("leave_out"), text, code="nothing-to-leave-out", name=name)
