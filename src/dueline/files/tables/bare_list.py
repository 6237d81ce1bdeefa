"""Text with no header: a row or a column of durations."""

import re

from dueline.files.cells.durations import is_duration
from dueline.files.cells.headers import split_unit
from dueline.files.cells.table import Column, Origin
from dueline.files.tables.delimited import refuse_many_rows
from dueline.files.tables.layout import ROWS_SEARCHED
from dueline.model.errors import notify, warn
from dueline.model.notices import Location, Remedy
from dueline.model.text import enquote

_LONGEST_ROW = 1_000_000
_SPACED_THOUSANDS = r"[0-9]{1,3}( [0-9]{3})+([.,][0-9]+)?"
_COMMAS_WITHIN = r"-?([0-9.\xa0\u202f]*,[0-9]+|[0-9]{1,3}(,[0-9]{3})+(\.[0-9]+)?)( ?[^\W\d]+\.?)?"


def read_bare_list(label: str, text: str, decimal: str | None) -> Column | None:
    """The durations, or None for text that is a table."""
    head = [line.strip(" \t;,") for line in text[:2000].splitlines()]
    titled = _has_title(head)
    opening = re.split(r"[\s;,|]+", next(filter(None, head[titled:]), "").replace('"', ""))
    if not is_duration(opening[0]):
        return None
    # A line end or a separator follows each duration. A table has its own limits.
    one_line = "\n" not in text[:_LONGEST_ROW]
    refuse_many_rows(label, max(map(text.count, "\n\r,; \t|" if one_line else "\n\r")))
    numbered = enumerate(text.splitlines()[titled:], 1 + titled)
    lines = {row: line for row, raw in numbered if (line := raw.strip().strip(";,").strip())}
    split = _split_lines(list(lines.values()), decimal)
    if len(split) > 1 and _is_table(split):
        return None
    if titled:
        found = f"{label}: skipped row 1 as a title ({enquote(head[0])})."
        notify(found, code="title-skipped", place=Location(label, row=1))
    if sum(len(cells) > 1 for cells in split) > 1:
        found = f"{label} has several numbers on each line, and all were read as durations, one for each job. "
        advice = "If the lines are a table, add a header or name a column by its place, as in "
        remedy = Remedy.for_column("duration", "#2", quote="")
        warn(found, advice, remedy, ".", code="several-durations-a-line", place=Location(label))
    if all(re.fullmatch("[0-9]+,[0-9]+", line) for line in lines.values()) and decimal is None:
        row, line = next(iter(lines.items()))
        as_two = "two jobs. For one, give ", Remedy("decimal", ",")
        taken = as_two if len(split[0]) > 1 else "one number, not two columns."
        notify(f"{label}: {line} was read as ", taken, code="comma-in-list", place=Location(label, row=row), value=line)
    rows = [row for row, cells in zip(lines, split, strict=True) for _ in cells]
    return Column(Origin(label), "duration", [cell for cells in split for cell in cells], rows)


def _has_title(head: list[str]) -> bool:
    """A title must show that it is one, or it may be a header that says the numbers are something else."""
    if len(head) < 2 or split_unit(head[0])[1]:
        return False
    return bool(re.fullmatch(r"#.*|[^\W\d][^\t;,]*" + (":" if head[1] else ""), head[0]))


def _split_lines(lines: list[str], decimal: str | None) -> list[list[str]]:
    if len(lines) > 1 and all(" " not in line or re.fullmatch(_SPACED_THOUSANDS, line) for line in lines):
        lines = [line.replace(" ", "\xa0") for line in lines]
    split = [_split_line(line) for line in lines]
    # Commas part the durations, unless each can belong to a number and something else does the parting.
    alone = len(split) == len(split[0]) == 1 and '"' not in lines[0] and decimal != ","
    alone = alone and not re.fullmatch("[1-9][0-9]{0,2},[0-9]{3}", lines[0])
    with_commas = (piece for pieces in split for piece in pieces if "," in piece)
    if alone or not all(re.fullmatch(_COMMAS_WITHIN, piece) for piece in with_commas):
        return [[cell for piece in pieces for cell in piece.split(",") if cell] for pieces in split]
    return split


def _split_line(line: str) -> list[str]:
    """The line cut at everything that can part durations, except at commas that may be within a number."""
    if line.isdigit():
        return [line]
    if '"' in line:
        cells = re.findall(r'"([^"]*)"|([^",;|\s]+)', line)
        return [cell for inside, outside in cells if (cell := inside.strip() or outside)]
    pieces: list[str] = []
    for piece in re.split(r"[;\t|]|, ", line):
        # "2h 15m" is one duration, but "2h 3h" and "1:30 2:15" are two.
        whole = " " in piece and re.search(r"[^\W\d]", piece) and is_duration(piece.strip())
        pieces += [piece.strip()] if whole else piece.split(" ")
    return [piece for piece in pieces if piece]


def _is_table(split: list[list[str]]) -> bool:
    """Whether the lines have a header, or words on most of them, or one width as numbered jobs would."""
    timed = [list(map(is_duration, cells)) for cells in split[:ROWS_SEARCHED]]
    headed = not all(timed[0]) or any(len(cells) > 1 and not any(cells) for cells in timed)
    rectangular = len(set(map(len, split))) == 1 and len(split[0]) > 1
    return headed or rectangular or 2 * sum(map(all, timed)) < len(timed) - 1
