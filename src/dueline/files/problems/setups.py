"""Setup times between families, from a list of pairs or from a matrix."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from dueline.files.cells.durations import looks_like_duration
from dueline.files.cells.headers import Vocabulary, announce, key, split_unit
from dueline.files.cells.phrases import BEFORE_FIRST_JOB
from dueline.files.cells.table import DASHES, Column, Faults, Grid, Origin
from dueline.files.tables.layout import filled_rows, find_table, header_of, table_below
from dueline.files.tables.timescale import Timescale
from dueline.model.errors import InputError, notify
from dueline.model.text import listed, number


@dataclass
class SetupTable:
    """Each column of `times` holds the setups from the families in `sources` to those in its `targets`."""

    origin: Origin
    sources: list[str]
    times: list[Column]
    targets: list[list[str]]

    @property
    def families(self) -> set[str]:
        return {key(name) for names in (self.sources, *self.targets) for name in set(names)}

    def pairs(
        self, timescale: Timescale, families: Iterable[str | None], faults: Faults
    ) -> dict[tuple[str | None, str], float]:
        """The setups, with families spelled as the jobs spell them."""
        spelled = {key(family): family for family in set(families) if family}
        arrivals = {key(name) for names in self.targets for name in set(names)} | set(spelled)
        setups: dict[tuple[str | None, str], float] = {}
        for column, targets in zip(self.times, self.targets, strict=True):
            rows = zip(self.sources, targets, timescale.numbers(column).tolist(), strict=True)
            for index, (source, target, time) in enumerate(rows):
                first = source in DASHES or (key(source) in BEFORE_FIRST_JOB and key(source) not in arrivals)
                pair = (None if first else spelled.get(key(source), source), spelled.get(key(target), target))
                if not np.isnan(time) and setups.setdefault(pair, time) != time:
                    earlier = number(setups[pair])
                    faults.add(column, [index], f"differs from this pair's earlier {earlier}. Keep one.")
        if unlisted := sorted(name for spelling, name in spelled.items() if spelling not in self.families):
            notify(f"{self.origin} lists no setups for the families {listed(unlisted)}, so they need none.")
        return setups


def is_setup_list(grid: Grid, vocabulary: Vocabulary) -> bool:
    top = header_of(grid, vocabulary)
    return top is not None and {"from", "to"} <= vocabulary.ranks(grid.rows[top]).keys()


def matrix_header(grid: Grid) -> tuple[int, int] | None:
    """The row and column of a matrix's corner: the families to its right come again below it."""
    filled = filled_rows(grid)
    for place, top in enumerate(filled[:10]):
        below = [grid.rows[at] for at in filled[place + 1 :]]
        left = min((next(at for at, cell in enumerate(row) if cell.strip()) for row in below), default=0)
        across = {key(cell) for cell in grid.rows[top][left + 1 :] if cell.strip()}
        down = {key(row[left]) for row in below}
        inside = [cell.strip() for row in below[:1] for cell in row[left + 1 :] if cell.strip() not in DASHES]
        mirrored = 2 * len(across & down) >= min(len(across), len(down)) > 0
        if mirrored and (not inside or any(map(looks_like_duration, inside))):
            return top, left
    return None


def setups_from_grid(grid: Grid, vocabulary: Vocabulary, faults: Faults) -> SetupTable:
    if is_setup_list(grid, vocabulary):
        return _from_list(grid, vocabulary, faults)
    if (corner := matrix_header(grid)) is None:
        raise InputError(
            f"{grid.origin} is no table of setups. Give it the headers From, To and Time, or make it a "
            "matrix with the families down its first column and across its first row."
        )
    top, left = corner
    headers = [cell.strip() for cell in grid.rows[top]]
    # The unit may stand in the corner, in a title or in the sheet's name.
    captions = [headers[left], *(cell for row in grid.rows[:top] for cell in row), grid.origin.sheet or ""]
    unit = next((unit for caption in captions if len(caption) > 1 and (unit := split_unit(caption)[1])), None)
    headers[left] = headers[left] or "from"
    sources, *times = table_below(grid, headers, top + 1, faults).columns
    for column in times:
        column.field, column.unit = "time", unit
    notify(f"{grid.origin}: read as a matrix of setups, from the family of each row to that of each column.")
    return SetupTable(grid.origin, sources.cells, times, [[each.header] * len(each.cells) for each in times])


def _from_list(grid: Grid, vocabulary: Vocabulary, faults: Faults) -> SetupTable:
    table = find_table(grid, vocabulary, faults)
    vocabulary.assign(table, prefix="setups.")
    source, target, time = (table.column(field) for field in ("from", "to", "time"))
    if source is None or target is None or time is None:
        raise InputError(
            f"{grid.origin}: none of the columns {listed(table.headers)} is the setup time. "
            "Head it Time, or give --column setups.time=HEADER."
        )
    if table.rows:
        announce(table)
    faults.add_values(target, dict.fromkeys(DASHES, "is no family. Name the family that the machine changes to."))
    faults.add_values(time, {"": "is no setup time. Write 0 for none."})
    return SetupTable(grid.origin, source.cells, [time], [target.cells])
