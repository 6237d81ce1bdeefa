"""Tables of setups between families: a list of pairs, or a matrix."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from functools import cached_property

from dueline.files.cells.durations import is_duration
from dueline.files.cells.headers import Vocabulary, split_unit, to_key, tokenize
from dueline.files.cells.lexicon import get_phrases, get_words
from dueline.files.cells.size_limits import MOST_SETUPS
from dueline.files.cells.table import DASHES, Column, Faults, Grid, Skip, Table
from dueline.files.tables.columns import list_free, list_headers, take_by_header, take_chosen
from dueline.files.tables.layout import build_table, find_filled_rows, find_header, find_table
from dueline.model.errors import InputError, notify
from dueline.model.notices import Remedy

_ROWS_TRIED = 10


@dataclass
class SetupTable:
    """Each column of `times` holds the setups from the families in `sources` to those in its `targets`.

    A column of a matrix has one target. `captions` are the texts that may name the machine that the table is for,
    and `subject` the words in which its headers speak of families.
    """

    table: Table
    sources: list[str]
    times: list[Column]
    targets: list[list[str]]
    captions: list[str] = field(default_factory=list)
    subject: set[str] = field(default_factory=set)

    @cached_property
    def families(self) -> set[str]:
        """Every family that the table names, as `to_key` spells it."""
        return {to_key(name) for names in (self.sources, *self.targets) for name in set(names)}


def is_setup_list(grid: Grid, vocabulary: Vocabulary) -> bool:
    """Tell whether a grid lists setups pair by pair, with a column From and a column To."""
    top = find_header(grid, vocabulary)
    if all(vocabulary.chosen.get(field, "").startswith("#") for field in ("from", "to")):
        return top is not None
    return top is not None and {"from", "to"} <= vocabulary.rank_fields(grid.rows[top]).keys()


def find_matrix_corner(grid: Grid) -> tuple[int, int] | None:
    """The row and column of a matrix's corner: the families to its right come again below it."""
    filled = find_filled_rows(grid)
    widths = [sum(bool(cell.strip()) for cell in grid.rows[at]) for at in filled[:_ROWS_TRIED]]
    for place, top in enumerate(filled[:_ROWS_TRIED]):
        below = [grid.rows[at] for at in filled[place + 1 :]]
        if max(widths[:place], default=0) >= max(3, widths[place]):
            return None  # that was a header, and this is a row of its list
        first = min((next(at for at, cell in enumerate(row) if cell.strip()) for row in below), default=0)
        # Matrices for several machines may stand below each other, with the machine on their left.
        for left in (first, first + 1):
            across = [to_key(cell) for cell in grid.rows[top][left + 1 :] if cell.strip()]
            down = [to_key(row[left]) for row in below if left < len(row)]
            inside = [cell.strip() for row in below[:1] for cell in row[left + 1 :] if cell.strip() not in DASHES]
            mirrored = 2 * len(set(across) & set(down)) >= min(len(across), len(set(down))) > 0
            distinct = len(set(across)) == len(across) and (left > first or 2 * len(set(down)) > len(down))
            if mirrored and distinct and (not inside or any(map(is_duration, inside))):
                return top, left
    return None


def read_setup_table(
    grid: Grid, vocabulary: Vocabulary, faults: Faults, listed: Callable[[Table], Table], left_out: Collection[str]
) -> SetupTable:
    """`listed` enters the table in the reading as soon as it is found."""
    corner = None if is_setup_list(grid, vocabulary) else find_matrix_corner(grid)
    count = len(grid.rows) - 1 if corner is None else (len(grid.rows) - 1) * (len(grid.rows[corner[0]]) - 1)
    if count > MOST_SETUPS:
        text = f"{grid.origin} has over the limit of {MOST_SETUPS:,} setups. Group the jobs in fewer families."
        raise InputError(text, code="too-many-setups", place=grid.origin.location, limit=MOST_SETUPS)
    if corner is not None:
        return _read_matrix(grid, *corner, faults, listed)
    table = listed(find_table(grid, vocabulary, faults))
    take_chosen(table, vocabulary.chosen, left_out)
    take_by_header(table, vocabulary)
    source, target, time = map(table.get_column, ("from", "to", "time"))
    if source is None and target is None and time is not None and (target := _find_family_column(table)):
        target.take_for("to", "it has a setup for each family, whatever comes before")
        source = replace(target, cells=["*"] * len(table.rows))
    if source is None or target is None:
        text = f"{grid.origin} is no table of setups. Give it the headers From, To and Time, or "
        advice = Remedy.for_column("from"), " ", Remedy.for_column("to")
        matrix = ", or make it a matrix with the families down its first column and across its first row."
        raise InputError(text, advice, matrix, code="no-setup-families", place=grid.origin.location)
    if time is None:
        text = f"{grid.origin}: none of the columns {list_headers(table)} is the setup time. Head it Time, or give "
        raise InputError(text, Remedy.for_column("setups.time"), ".", code="no-setup-time", place=grid.origin.location)
    faults.add_values(target, dict.fromkeys(DASHES, "is no family. Name the family that the machine changes to."))
    faults.add_values(time, {"": "is no setup time. Write 0 for none."})
    subject = set(tokenize(source.header)) & set(tokenize(target.header)) - {"id", "no", *get_words("words.vague")}
    return SetupTable(table, source.cells, [time], [target.cells], [grid.origin.sheet or ""], subject)


def _find_family_column(table: Table) -> Column | None:
    as_jobs = Vocabulary(get_phrases("jobs"))
    found = [(as_jobs.look_up(column.header), column) for column in list_free(table)]
    fitting = [
        each
        for meaning, each in found
        if meaning and (meaning.field == "family" or meaning.get_tier("jobs") == "product")
    ]
    return fitting[0] if len(fitting) == 1 else None


def _read_matrix(grid: Grid, top: int, left: int, faults: Faults, listed: Callable[[Table], Table]) -> SetupTable:
    headers = [cell.strip() for cell in grid.rows[top]]
    # The unit may stand in the corner, in a title or in the sheet's name.
    captions = [headers[left], *(cell for row in grid.rows[:top] for cell in row if cell), grid.origin.sheet or ""]
    unit = next((unit for caption in captions if len(caption) > 1 and (unit := split_unit(caption)[1])), None)
    subject = set(tokenize(headers[left])) - set(get_words("words.from")) - set(get_words("words.to"))
    headers[left] = headers[left] or "from"
    table = listed(build_table(grid, headers, top + 1, faults))
    table.header_row = top + grid.first_row
    table.skipped += [Skip(at + grid.first_row, "a title") for at in find_filled_rows(grid) if at < top]
    times = [column for column in table.columns if column.position > left + 1]
    *machines, sources = table.columns[: len(table.columns) - len(times)]
    sources.take_for("from", "it is the first column of a matrix")
    for column in machines[-1:]:
        column.take_for("machine", "it stands before a matrix")
    for column in times:
        column.take_for("time", "it is a column of a matrix", unit)
    text = f"{grid.origin}: read as a matrix of setups, from the family of each row to that of each column."
    notify(text, code="setup-matrix", place=grid.origin.location)
    return SetupTable(table, sources.cells, times, [[each.header] for each in times], captions, subject)
