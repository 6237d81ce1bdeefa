"""What each sheet of a workbook, or each of several files, is taken for: by choice, by its name or by its headers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from dueline.files.cells.headers import to_key, to_phrase, tokenize
from dueline.files.cells.lexicon import get_words
from dueline.files.cells.table import ON_MACHINE, Grid, make_file_error
from dueline.files.problems.setups.setup_tables import find_matrix_corner, is_setup_list
from dueline.files.tables import sheets
from dueline.files.tables.choices import Choices, get_word_table
from dueline.files.tables.layout import find_filled_rows, find_header
from dueline.files.tables.options import KINDS
from dueline.files.tables.shapes import is_date, is_value
from dueline.model.errors import InputError, notify
from dueline.model.notices import Location, Remedy
from dueline.model.text import enquote, list_names, suggest

BY_NAME, BY_HEADERS, BY_CHOICE = "its name", "its headers", "--sheet"
_OWN_NAMES = ("job", "job_number", "job_name", "order_number", "order")
_MACHINE_NAMES = ("machine", "machine_name", "other", "work_centre")


@dataclass
class InputSheet:
    """With no `kind` it is left out. It is then open to doubt, unless there is `evidence` that it should be."""

    grid: Grid
    kind: str | None = None
    evidence: str = ""


class SheetClassifier:
    """Decides what each of some sheets holds, one kind of table at a time."""

    def __init__(self, grids: Sequence[Grid], choices: Choices) -> None:
        self.sheets = [InputSheet(grid) for grid in grids]
        self._choices = choices
        self._vocabulary = {kind: choices.get_vocabulary(kind) for kind in KINDS}
        for sheet in self.sheets:
            origin = sheet.grid.origin
            if to_key(origin.sheet or origin.file) in choices.left_out and len(grids) > 1:
                sheet.evidence = "--leave-out"
            elif sheet.grid.hidden or not find_filled_rows(sheet.grid):
                sheet.evidence = "it is hidden" if sheet.grid.hidden else "it is empty"

    def select_kind(self, kind: str) -> list[InputSheet]:
        """Return the sheets that are taken for this kind of table."""
        return [sheet for sheet in self.sheets if sheet.kind == kind]

    def choose(self, label: str, kind: str, name: str) -> None:
        """Take the sheet that the user named for a kind of table. Messages call the file by `label`."""
        if kind not in KINDS:
            text = f": {enquote(kind)} is not a kind of table. {suggest(kind, KINDS)}"
            raise InputError(Remedy("sheets"), text, code="unknown-table-kind")
        self._take(sheets.get_sheet(label, [sheet.grid for sheet in self.sheets], name), kind, BY_CHOICE)

    def find(self, kind: str, *, replaced: bool = False) -> None:
        """Take the sheets of a kind other than jobs and routing. An option may have `replaced` them."""
        if not self.select_kind(kind):
            fits: Callable[[Grid], bool] = getattr(self, f"_has_{kind}")
            if kind != "machines":
                found = [grid for grid in self._list_free() if fits(grid) or self._is_plainly(grid, kind)]
            elif replaced:
                found = [grid for grid in self._list_free() if sheets.is_named(grid, kind, exactly=True)]
            else:
                found = list(filter(None, [sheets.find_sheet(self._list_machine_sheets(), kind, fits)]))
            for grid in found:
                self._take(grid, kind)
        for sheet in self.select_kind(kind):
            if replaced:
                origin, option = sheet.grid.origin, Remedy(kind)
                notify(
                    f"{origin} was left out, as ", option, " is given.", code="sheet-replaced", place=origin.location
                )
                sheet.kind, sheet.evidence = None, f"--{kind} is given"
            elif len(find_filled_rows(sheet.grid)) == 1 and self._find_fields(sheet.grid, kind):
                sheet.kind, sheet.evidence = None, "it has only a header"

    def find_jobs(self, label: str, machines: Sequence[str], *, has_routing: bool) -> None:
        """Take the sheet of jobs, and that of their routing where orders and steps are apart."""
        self._vocabulary |= {kind: self._choices.get_vocabulary(kind, machines) for kind in ("jobs", "routing")}
        if not has_routing and not self.select_kind("routing"):
            self._find_routing()
        if self.select_kind("jobs"):
            return
        free = self._list_free()
        if not free and (hidden := [sheet.grid.origin.sheet or "" for sheet in self.sheets if sheet.grid.hidden]):
            text = " shows no sheet of jobs. To read a hidden one, give ", Remedy("sheet")
            raise make_file_error(label, text, f" one of {list_names(hidden)}.", code="jobs-hidden", sheets=hidden)
        if not free and any(sheet.kind for sheet in self.sheets):
            reason = f"{label} has no list of jobs beside its other tables. Add one, or name it with "
            raise InputError(reason, Remedy("sheet"), ".", code="no-sheet-of-jobs", place=Location(label))
        fits = self._has_orders if has_routing or self.select_kind("routing") else self._has_jobs
        grid = free[0] if len(free) == 1 else sheets.find_sheet(free, "jobs", fits)
        self._take(
            grid or sheets.get_only_sheet(label, free, "jobs"), "jobs", "it is the only one" * (len(self.sheets) == 1)
        )

    def find_in_side_file(self, label: str, kind: str) -> None:
        """Take the sheets of the file that an option names."""
        if len(self.sheets) > 1 and kind != "routing":
            self.find(kind)
        if not self.select_kind(kind) and not any("header" in sheet.evidence for sheet in self.sheets):
            free = self._list_free()
            named = [grid for grid in free if sheets.is_named(grid, kind)]
            self._take(sheets.get_only_sheet(label, named or free, kind), kind)
        for sheet in self.select_kind(kind):
            sheet.evidence = f"--{kind}"

    def _find_routing(self) -> None:
        lists = [sheet.grid for sheet in self.select_kind("jobs")] or list(filter(self._has_orders, self._list_free()))
        found = [
            grid
            for grid in self._list_free()
            if self._has_steps(grid) and any(self._is_routed_by(orders, grid) for orders in lists if orders is not grid)
        ]
        found = [grid for grid in found if sheets.is_named(grid, "routing")] or found
        if len(found) > 1:
            sheets.refuse_several(found, "routing")
        for grid in found:
            self._take(grid, "routing")
        for sheet in self.sheets:
            if not sheet.evidence and sheets.is_named(sheet.grid, "routing") and len(find_filled_rows(sheet.grid)) == 1:
                sheet.evidence = "it has only a header"

    def _list_free(self) -> list[Grid]:
        return [sheet.grid for sheet in self.sheets if not sheet.evidence]

    def _take(self, grid: Grid, kind: str, evidence: str = "") -> None:
        sheet = next(sheet for sheet in self.sheets if sheet.grid is grid)
        sheet.kind = kind
        sheet.evidence = evidence or (BY_NAME if sheets.is_named(grid, kind) else BY_HEADERS)

    def _get_headers(self, grid: Grid, kind: str) -> Sequence[str]:
        top = find_header(grid, self._vocabulary[kind])
        return () if top is None else [cell.strip() for cell in grid.rows[top][:1000]]

    def _find_fields(self, grid: Grid, kind: str) -> dict[str, float]:
        return sheets.find_header_fields(grid, self._vocabulary[kind])

    def _find_name_tiers(self, grid: Grid, kind: str) -> set[str]:
        found = filter(None, map(self._vocabulary[kind].look_up_usual, self._get_headers(grid, kind)))
        return {meaning.get_tier(get_word_table(kind)) for meaning in found if meaning.field == "name"}

    def _get_first_cell(self, grid: Grid, kind: str, field: str) -> str:
        """The first cell below the field's header."""
        vocabulary, top = self._vocabulary[kind], find_header(grid, self._vocabulary[kind]) or 0
        places = [
            at for at, cell in enumerate(self._get_headers(grid, kind)) if field in vocabulary.rank_fields([cell])
        ]
        rows = (grid.rows[at] for at in find_filled_rows(grid) if at > top)
        return next((row[at].strip() for row in rows for at in places if at < len(row) and row[at].strip()), "")

    def _has_job_names(self, grid: Grid) -> bool:
        return not self._find_name_tiers(grid, "jobs").isdisjoint(_OWN_NAMES) or "due" in self._find_fields(
            grid, "jobs"
        )

    def _has_word(self, grid: Grid, kind: str, *paths: str) -> bool:
        known = {word for path in paths for word in get_words(path)}
        return any(not known.isdisjoint([to_phrase(each), *tokenize(each)]) for each in self._get_headers(grid, kind))

    def _is_plainly(self, grid: Grid, kind: str) -> bool:
        """A sheet called Setups is taken whatever it holds, so that reading it can say what it lacks."""
        return kind == "setups" and sheets.is_named(grid, kind, exactly=True)

    def _has_downtime(self, grid: Grid) -> bool:
        fields = self._find_fields(grid, "downtime").keys()
        if self._has_job_names(grid) or not fields & {"start", "date"}:
            return False
        if sheets.is_named(grid, "downtime"):
            return True
        timed = "start" in fields and bool(fields & {"end", "duration"})
        return timed and ("reason" in fields or self._has_word(grid, "downtime", "sheets.downtime"))

    def _has_calendar(self, grid: Grid) -> bool:
        fields = self._find_fields(grid, "calendar").keys()
        days, times = fields & {"date", "weekday"}, {"start", "end"} <= fields or "hours" in fields
        if self._has_job_names(grid) or not (times or ("date" in fields and fields & {"working", "day_off"})):
            return False
        if sheets.is_named(grid, "calendar"):
            return True
        shifts = self._has_word(grid, "calendar", "sheets.calendar", "shared.shift_start", "shared.available_until")
        dated = bool(days) or is_date(self._get_first_cell(grid, "calendar", "start"))
        is_open = shifts or bool(fields & {"working", "weekday"})
        return dated and is_open and sheets.find_named_kind(grid) is None

    def _has_setups(self, grid: Grid) -> bool:
        named = sheets.find_named_kind(grid)
        if named != "setups" and (named is not None or self._has_job_names(grid)):
            return False
        if not is_setup_list(grid, self._vocabulary["setups"]):
            return find_matrix_corner(grid) is not None
        first = self._get_first_cell(grid, "setups", "to")
        return named == "setups" or not (is_date(first) or ":" in first)

    def _list_machine_sheets(self) -> list[Grid]:
        """Of a sheet of machines and one of their work centres, the first."""
        named = [grid for grid in self._list_free() if sheets.find_named_kind(grid) == "machines"]
        plain = [grid for grid in named if self._find_name_tiers(grid, "machines") & set(_MACHINE_NAMES[:3])]
        return plain or self._list_free()

    def _has_machines(self, grid: Grid) -> bool:
        fields, as_jobs = self._find_fields(grid, "machines"), self._find_fields(grid, "jobs")
        has_products = "product" in self._find_name_tiers(grid, "jobs")
        if self._has_job_names(grid) or as_jobs.keys() & {"piece_time", "step"} or has_products:
            return False
        if "duration" in as_jobs and "hours" not in fields:
            return False
        # Dates from and to could as well be stops.
        is_dated = {"start", "end"} <= fields.keys() and is_date(self._get_first_cell(grid, "machines", "start"))
        if is_dated and sheets.find_named_kind(grid) is None:
            return False
        paces = fields.keys() & {"speed", "time_factor", "available_from", *(["rate"] if "name" in fields else [])}
        described = any(is_value(self._get_first_cell(grid, "machines", field) or "1") for field in paces)
        has_names = not self._find_name_tiers(grid, "machines").isdisjoint(_MACHINE_NAMES)
        return described or fields.get("name", 0) < 0 or has_names

    def _is_timed(self, grid: Grid, kind: str) -> bool:
        fields = self._find_fields(grid, kind)
        return any(field in ("duration", "piece_time") or field.startswith(ON_MACHINE) for field in fields)

    def _has_jobs(self, grid: Grid) -> bool:
        fields = self._find_fields(grid, "jobs")
        # A lone word such as "Hours" on a sheet of notes is not enough.
        return (self._is_timed(grid, "jobs") or "quantity" in fields) and (
            len(fields) > 1 or fields.get("duration", 1) < 1
        )

    def _has_orders(self, grid: Grid) -> bool:
        fields = self._find_fields(grid, "jobs").keys()
        return "name" in fields and (bool(fields & {"due", "quantity"}) or sheets.find_named_kind(grid) == "jobs")

    def _has_steps(self, grid: Grid) -> bool:
        fields, tiers = self._find_fields(grid, "routing"), self._find_name_tiers(grid, "routing")
        stepped = "step" in fields or bool(tiers & {"operation", "step_id"}) or sheets.is_named(grid, "routing")
        return self._is_timed(grid, "routing") and (stepped or ("product" in tiers and not self._has_job_names(grid)))

    def _is_routed_by(self, orders: Grid, routing: Grid) -> bool:
        """Whether one sheet lists orders whose times are on the other."""
        is_named = sheets.is_named(routing, "routing")
        if self._is_timed(orders, "jobs") and (not is_named or "step" in self._find_fields(orders, "jobs")):
            return False
        # A list of steps with its own dates is complete beside a sheet of stock.
        is_job_list = sheets.find_named_kind(routing) == "jobs" and not is_named
        if (is_job_list or "due" in self._find_fields(routing, "routing")) and not self._has_job_names(orders):
            return False
        ours, theirs = self._find_name_tiers(orders, "jobs"), self._find_name_tiers(routing, "routing")
        shared = set(map(to_key, self._get_headers(orders, "jobs"))) & set(
            map(to_key, self._get_headers(routing, "routing"))
        )
        return bool(ours & theirs or shared - {""}) or is_named
