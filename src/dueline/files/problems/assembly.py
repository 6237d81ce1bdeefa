"""Puts jobs, machines, setups and options together into a `Problem`."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from dueline.files.cells import phrases
from dueline.files.cells.headers import Vocabulary, announce, tokens
from dueline.files.cells.table import BLANKS, Column, Faults, Grid, Origin, Table
from dueline.files.problems import jobs as job_fields
from dueline.files.problems.eligibility import eligibility, fleet_named_by
from dueline.files.problems.machines import (
    Fleet,
    fleet_from_grid,
    fleet_from_option,
    names_a_file,
    report_repeats,
    with_paces,
)
from dueline.files.problems.setups import SetupTable, is_setup_list, matrix_header, setups_from_grid
from dueline.files.tables import sheets
from dueline.files.tables.bare_list import bare_durations
from dueline.files.tables.delimited import text_grid
from dueline.files.tables.layout import filled_rows
from dueline.files.tables.options import ReadOptions
from dueline.files.tables.timescale import Timescale, option_columns
from dueline.files.tables.totals import drop_totals
from dueline.files.tables.values import parse_columns
from dueline.model.errors import InputError, notify
from dueline.model.problem import Problem
from dueline.model.text import quoted, suggestion

_KINDS = {"jobs": phrases.JOBS, "machines": phrases.MACHINES, "setups": phrases.SETUPS}


def problem_from_text(label: str, text: str, options: ReadOptions) -> Problem:
    shop = Shop(options)
    if not any(options.columns.values()) and (bare := bare_durations(label, text, options.decimal)):
        return shop.problem(Table(bare.origin, [bare], bare.rows))
    vocabulary = shop.job_vocabulary()
    return shop.problem(job_fields.job_table(text_grid(label, text, vocabulary), vocabulary, shop.faults))


def problem_from_grids(label: str, grids: Sequence[Grid], options: ReadOptions) -> Problem:
    chosen = None if options.sheet is None else sheets.sheet_named(label, grids, str(options.sheet))
    shop = Shop(options, [grid for grid in grids if grid is not chosen] if len(grids) > 1 else [])
    vocabulary = shop.job_vocabulary()
    rest = [grid for grid in grids if grid.origin not in shop.sheets_taken]
    grid = chosen or (rest[0] if len(rest) == 1 else None)
    grid = grid or sheets.find_sheet(rest, "jobs", partial(sheets.lists_jobs, vocabulary=vocabulary))
    grid = grid or sheets.only_sheet(label, rest, "jobs")
    return shop.problem(job_fields.job_table(grid, vocabulary, shop.faults))


class Shop:
    """The machines and setups, from the options or else from a workbook's other sheets."""

    def __init__(self, options: ReadOptions, other_sheets: Sequence[Grid] = ()) -> None:
        self.options, self.faults = options.filled_from(options.saved), Faults()
        self.sheets_taken: list[Origin] = []
        self._chosen = _chosen_columns(options)
        self.setups = self._setups(other_sheets)
        self.fleet = self._fleet([grid for grid in other_sheets if grid.origin not in self.sheets_taken])

    def job_vocabulary(self) -> Vocabulary:
        paced = with_paces(self.fleet, self.options)
        return Vocabulary(phrases.JOBS, self._chosen["jobs"], paced.names if paced.stated else ())

    def columns(self) -> list[Column]:
        """The columns of the machines, the setups and the options."""
        return [
            *self.fleet.columns,
            *(self.setups.times if self.setups else ()),
            *option_columns(self.options),
        ]

    def problem(self, jobs: Table) -> Problem:
        faults, options = self.faults, self.options
        self._understand(jobs)
        due = jobs.column("due")
        if options.due is None and (due is None or BLANKS.issuperset(due.cells)):
            self.options = options = options.with_saved_due()
        if name := jobs.column("name"):
            report_repeats(name, "job", faults)
        job_fields.report_gaps(jobs, self.fleet, options.due is not None, faults)
        allowed = eligibility(jobs, self.fleet, faults)
        # Rates that no job needs must not set the plan's unit.
        if jobs.column("quantity") is None:
            self.fleet.columns = [column for column in self.fleet.columns if column.field != "rate"]
        parsed = parse_columns([*jobs.columns, *self.columns()], options, faults)
        faults.raise_if_any()

        timescale = Timescale(parsed, options)
        defaults = {column.field: column for column in parsed if column.is_option}
        fields = job_fields.job_dates_and_costs(jobs, defaults, timescale, faults)
        last_due = None if fields["due"] is None else float(np.max(fields["due"], initial=-np.inf))
        machines = self.fleet.finished(timescale, last_due)
        families = job_fields.job_families(jobs)
        setups = self.setups.pairs(timescale, families, faults) if self.setups and families else None
        durations = job_fields.job_durations(jobs, self.fleet, machines, allowed, timescale, faults)
        faults.raise_if_any()
        if setups and any(setups.values()) and last_due is None:
            raise InputError(f"{jobs.origin}: setups need a due date. Give --due, or a Due column.")
        try:
            return Problem(
                durations=durations,
                machines=machines,
                name=job_fields.job_names(jobs),
                family=families,
                extra=job_fields.job_extras(jobs),
                setups=setups,
                no_late=options.no_late,
                unit=timescale.unit,
                clock=timescale.clock,
                **fields,
            )
        except InputError as error:
            raise InputError(f"{jobs.origin}: {error}") from None

    def _understand(self, jobs: Table) -> None:
        """Settle which column is which, and which rows are jobs."""
        skip = () if self.fleet.column("rate") else ("quantity",)
        self.job_vocabulary().assign(jobs, skip=skip)
        if not self.fleet.stated and (named := fleet_named_by(jobs)):
            self.fleet = named
            for column in jobs.columns:
                column.field = None
            self.job_vocabulary().assign(jobs, skip=skip)
        self.fleet = with_paces(self.fleet, self.options)
        if (quantity := jobs.column("quantity")) and skip:
            raise InputError(
                f"{jobs.origin}, column {quoted(quantity.header)}: a quantity needs machines with a rate. "
                "Give --machines a file with a column such as Units per hour."
            )
        drop_totals(jobs, job_fields.work_columns(jobs)[0])
        job_fields.match_by_content(jobs, self.fleet, self.setups, self._chosen["jobs"])
        if jobs.headers != ["duration"]:
            announce(jobs, " of the solving, and kept with the jobs")
        if not jobs.rows:
            notify(f"{jobs.origin} has a header, but no jobs below it.")

    def _setups(self, other_sheets: Sequence[Grid]) -> SetupTable | None:
        vocabulary = Vocabulary(phrases.SETUPS, self._chosen["setups"])
        jobs = Vocabulary(phrases.JOBS, self._chosen["jobs"])

        def fits(grid: Grid) -> bool:
            if sheets.named_kind(grid) is None and "name" in sheets.header_fields(grid, jobs):
                return False
            return is_setup_list(grid, vocabulary) or matrix_header(grid) is not None

        grid = self._own_sheet(other_sheets, "setups", fits, self.options.setups)
        if self.options.setups is not None:
            grid = sheets.side_grid(self.options.setups, "setups", vocabulary, fits, self.options.encoding)
        return None if grid is None else setups_from_grid(grid, vocabulary, self.faults)

    def _fleet(self, other_sheets: Sequence[Grid]) -> Fleet:
        vocabulary = Vocabulary(phrases.MACHINES, self._chosen["machines"])
        fits = partial(
            sheets.lists_machines, vocabulary=vocabulary, jobs=Vocabulary(phrases.JOBS, self._chosen["jobs"])
        )
        grid = self._own_sheet(other_sheets, "machines", fits, self.options.machines)
        if names_a_file(self.options.machines):
            grid = sheets.side_grid(self.options.machines, "machines", vocabulary, fits, self.options.encoding)
        elif grid is not None and len(filled_rows(grid)) == 1 and sheets.header_fields(grid, vocabulary):
            grid = None  # a template's sheet that was left empty
        return (
            fleet_from_option(self.options.machines) if grid is None else fleet_from_grid(grid, vocabulary, self.faults)
        )

    def _own_sheet(self, grids: Sequence[Grid], kind: str, fits: sheets.Fits, option: object) -> Grid | None:
        grid = sheets.find_sheet(grids, kind, fits)
        if grid is not None:
            self.sheets_taken.append(grid.origin)
            if option is not None:
                notify(f"{grid.origin} was left out, as --{kind} is given.")
        return grid if option is None else None


def _chosen_columns(options: ReadOptions) -> dict[str, dict[str, str]]:
    """The --column choices for each kind of table. `machines.name` and `setups.time` reach the other two."""
    known = {field: ("jobs", field) for field in phrases.JOBS}
    for kind in ("machines", "setups"):
        for field in _KINDS[kind]:
            known[f"{kind}.{field}"] = (kind, field)
            if field not in ("name", "type", "time"):
                known[field] = (kind, field)
    chosen: dict[str, dict[str, str]] = {kind: {} for kind in _KINDS}
    for given, header in options.columns.items():
        name = ".".join("_".join(tokens(part)) for part in str(given).split("."))
        if name not in known:
            # A field may go by any of its usual headers: --column deadline=Termin.
            meaning = Vocabulary(phrases.JOBS).meaning(str(given))
            if meaning is None:
                raise InputError(f"--column: {quoted(given)} is not a field. {suggestion(name, known)}")
            name = meaning.field
        kind, field = known[name]
        chosen[kind][field] = "" if header is None else str(header).strip()
    return chosen
