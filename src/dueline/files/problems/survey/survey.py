"""The first half of reading: what each table, column and row is taken for. No cell is turned into a value yet."""

from collections.abc import Sequence
from typing import Any

from dueline.files.cells.headers import key
from dueline.files.cells.table import Faults, Grid, Table
from dueline.files.formats.source import Source, is_file, load
from dueline.files.problems.calendars.shifts import understand_calendar
from dueline.files.problems.calendars.stops import understand_downtime
from dueline.files.problems.jobs.job_columns import job_table, understand_jobs
from dueline.files.problems.machines.groups import fleet_from_option, with_paces
from dueline.files.problems.machines.machine_table import fleet_from_table, machine_table
from dueline.files.problems.record import Reading
from dueline.files.problems.setups.setup_tables import setup_table
from dueline.files.problems.shop_tables import ShopTables
from dueline.files.problems.survey.doubts import warn_of_columns, warn_of_sheet
from dueline.files.problems.survey.notes import announce
from dueline.files.problems.survey.sheet_kinds import Sheet, Sorter
from dueline.files.tables import sheets
from dueline.files.tables.bare_list import bare_durations
from dueline.files.tables.choices import Choices
from dueline.files.tables.delimited import text_grid
from dueline.files.tables.layout import ROWS_SEARCHED, find_table
from dueline.files.tables.options import names_a_file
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
        self.shop = ShopTables(
            fleet_from_option(None if names_a_file(self.options.machines) else self.options.machines)
        )

    def read(self, inputs: Sequence[Any], text: str | None) -> None:
        label = ", ".join(each.label if isinstance(each, Source) else "the frame" for each in inputs)
        grids = [] if text is not None else [grid for each in inputs for grid in self._grids(each, "jobs")]
        own = Sorter(grids, self.choices)
        with self.reading.attempt():
            for kind, name in ({**self.options.sheets} | {"jobs": self.options.sheet}).items():
                if name := name or self.options.sheets.get(kind):
                    own.choose(label, kind, str(name))
        for kind in _OF_THE_SHOP:
            with self.reading.attempt():
                if len(grids) > 1:
                    own.find(kind, replaced=getattr(self.options, kind) is not None)
                for sheet in own.of_kind(kind) or self._side_sheets(kind):
                    self._read_for_the_shop(sheet)
        if inputs:
            with self.reading.attempt():
                self._read_jobs(label, own, text)
        with self.reading.attempt():
            self.choices.give_units(self.reading.tables)
        self._tell(own)

    def _grids(self, given: Any, kind: str) -> list[Grid]:
        if isinstance(given, Source):
            return sheets.source_grids(given, self.choices.vocabulary(kind), self.options.encoding)
        from dueline.files.formats.frames import frame_grid

        return [frame_grid(given, "the frame" if kind == "jobs" else f"the frame of {kind}")]

    def _side_sheets(self, kind: str) -> list[Sheet]:
        """The tables in the file or frame that the option of this name gives."""
        given = getattr(self.options, kind)
        if given is None or (kind == "machines" and not names_a_file(given)):
            return []
        grids = self._grids(load(given) if is_file(given) else given, kind)
        side = Sorter(grids, self.choices)
        side.find_in_side_file(grids[0].origin.file if grids else f"--{kind}", kind)
        return side.of_kind(kind)

    def _listed(self, table: Table, sheet: Sheet) -> Table:
        table.kind, table.evidence = sheet.kind, sheet.evidence
        table.hidden_rows = sheet.grid.hidden_rows
        self.reading.tables.append(table)
        return table

    def _read_for_the_shop(self, sheet: Sheet) -> None:
        grid, kind, shop = sheet.grid, str(sheet.kind), self.shop
        vocabulary, left_out = self.choices.vocabulary(kind), self.choices.left_out
        if kind == "setups":
            if self.choices.columns["jobs"].get("family") == "":
                text = f"{grid.origin} was left out, as ", Remedy.for_column("family", ""), " plans without setups."
                notify(text, code="setups-declined", place=grid.origin.location)
                sheet.kind, sheet.evidence = None, "--column family="
            else:
                shop.setups.append(
                    setup_table(grid, vocabulary, self.faults, lambda table: self._listed(table, sheet), left_out)
                )
        elif kind == "machines":
            table = self._listed(machine_table(grid, vocabulary, self.faults), sheet)
            shop.fleet, shifts = fleet_from_table(table, vocabulary, left_out, self.faults)
            shop.calendars[:0] = filter(None, [shifts])
        elif kind == "calendar":
            table = self._listed(find_table(grid, vocabulary, self.faults), sheet)
            shop.calendars.append(understand_calendar(table, vocabulary, left_out))
        else:
            table = self._listed(find_table(grid, vocabulary, self.faults), sheet)
            shop.stops.append(understand_downtime(table, vocabulary, left_out))

    def _read_jobs(self, label: str, own: Sorter, text: str | None) -> None:
        options, shop = self.options, self.shop
        paced = with_paces(shop.fleet, options)
        machines = paced.names if paced.stated else ()
        vocabulary = self.choices.vocabulary("jobs", machines)
        if text is None:
            own.find_jobs(label, machines, has_routing=options.routing is not None)
            sheet = own.of_kind("jobs")[0]
            jobs = self._listed(job_table(sheet.grid, vocabulary, self.faults), sheet)
        elif not any(options.columns.values()) and (bare := bare_durations(label, text, options.decimal)):
            jobs = Table(bare.origin, [bare], bare.rows, kind="jobs")
            self.reading.tables.append(jobs)
        else:
            sheet = Sheet(text_grid(label, text, vocabulary), "jobs")
            jobs = self._listed(job_table(sheet.grid, vocabulary, self.faults), sheet)
        self.reading.tables.sort(key=lambda table: table is not jobs)
        routing = None
        for sheet in self._side_sheets("routing") or own.of_kind("routing"):
            found = find_table(sheet.grid, self.choices.vocabulary("routing", machines), self.faults)
            routing = self._listed(found, sheet)
        understand_jobs(jobs, routing, shop, self.choices, options)

    def _tell(self, own: Sorter) -> None:
        """The notes and warnings that the tables give rise to."""
        for table in self.reading.tables:
            announce(table)
            if table.kind is not None:
                warn_of_columns(table, self.choices, self.options)
        listed = {table.origin for table in self.reading.tables}
        for sheet in own.sheets:
            if sheet.grid.origin not in listed:
                sheet.kind, sheet.evidence = None, sheet.evidence * (sheet.kind is None)
                table = self._listed(self._glimpse(sheet.grid), sheet)
                if not sheet.evidence and self.reading.table("jobs"):
                    warn_of_sheet(table, sheet.grid, self.choices, chosen=self.options.sheet is not None)
        if self.choices.left_out and self.reading.refusal is None:
            self._check_left_out()

    def _glimpse(self, grid: Grid) -> Table:
        """The top of a sheet that is left out."""
        try:
            return find_table(
                grid._replace(rows=grid.rows[: 2 * ROWS_SEARCHED]), self.choices.vocabulary("jobs"), Faults()
            )
        except InputError:
            return Table(grid.origin, [], [])

    def _check_left_out(self) -> None:
        known = {key(table.origin.sheet or table.origin.file) for table in self.reading.tables}
        known |= {
            name
            for table in self.reading.tables
            for each in table.columns
            for name in (key(each.header), f"#{each.position}")
        }
        for name in self.options.leave_out:
            if key(name) not in known:
                text = f" changes nothing for {enquote(name)}: there is no such column or sheet."
                notify(Remedy("leave_out"), text, code="nothing-to-leave-out", name=name)
