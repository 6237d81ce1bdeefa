"""The notes and warnings that a reading gives rise to: what was read, and what was left out that may matter."""

import re
from itertools import groupby

from dueline.files.cells.durations import looks_like_duration
from dueline.files.cells.headers import ON_MACHINE, Meaning, Vocabulary, mentions, split_unit
from dueline.files.cells.lexicon import fold, languages, words
from dueline.files.cells.table import BLANKS, Column, Grid, Table
from dueline.files.tables import sheets
from dueline.files.tables.choices import Choices, option_name, words_of
from dueline.files.tables.options import KINDS, ReadOptions
from dueline.files.tables.shapes import follows, is_date, is_value, mostly, sample
from dueline.files.tables.states import truth
from dueline.model.errors import notify, warn
from dueline.model.text import counted, listed, quoted

_MOST_SHOWN = 20
_MOST_JUDGED = 1000
_MOST_ROWS_SHOWN = 5
_LONGEST_HEADER = 60

# For each topic: what the column looks like, and how to have it count among jobs and among machines.
_TOPICS: dict[str, tuple[str, str, str]] = {
    "steps": ("steps or links between jobs", "Give --column step=HEADER or --column after=HEADER", ""),
    "lone steps": ("steps, though no order repeats", "Name their order with --column order=HEADER", ""),
    "repeated steps": ("steps that have several rows each", "Name their order with --column order=HEADER", ""),
    "setups": ("setups", "Give --column setup_time=HEADER, or --setups", "Give --setups"),
    "waits": ("waits", "Give --column wait=HEADER", ""),
    "shifts": (
        "shifts or stops",
        "Give --hours, --calendar or --downtime",
        "Give an Hours column, --calendar or --downtime",
    ),
    "capacity": ("a capacity", "", "Give an Hours column, --calendar or --column count=HEADER"),
    "efficiency": ("an efficiency or a yield", "Count it in the durations", "Give --column efficiency=HEADER"),
    "status": ("a status or progress", "Give --column status=HEADER", "Give --column machines.status=HEADER"),
    "remaining": ("what is left of running jobs", "Plan with dueline replan", ""),
    "priority": ("a priority", 'Weigh it with --priority, as in --priority "urgent=10,high=3"', ""),
    "tools": ("tools, which jobs may have to share", "", ""),
    "operators": ("operators, whom jobs may have to share", "", ""),
    "batches": ("batches", "", ""),
    "machines": ("machines", "Give --column machine=HEADER", ""),
    "dates": ("due dates", "Give --column due=HEADER", ""),
    "releases": ("a limit on when a job runs", "Give --column release=HEADER or --column latest_end=HEADER", ""),
    "costs": ("a cost", "Give --column late_cost=HEADER or --column late_fee=HEADER", ""),
    "times": ("a time that jobs take", "Give --column duration=HEADER, setup_time=HEADER or wait=HEADER", ""),
    "pieces": ("a time for each piece", "Give --column quantity=HEADER --column duration=", ""),
    "quantities": ("a quantity", "If the routing's times are for one piece, give --column piece_time=HEADER", ""),
    "base quantities": ("the quantity that the times are for", "Give --column base_quantity=HEADER", ""),
    "units": ("units of time", "Give --column-unit", ""),
    "sizes": ("a size, but may be a cost or a duration", "Give --column late_cost=HEADER or duration=HEADER", ""),
}
# The topic of a column that lost its field to another.
_RIVALS = {
    **dict.fromkeys(("duration", "piece_time", "time", "margin"), "times"),
    "setup_time": "setups",
    "wait": "waits",
    "after": "steps",
    "before": "steps",
    "release": "releases",
    **dict.fromkeys(("machine", "machine_type", "other_machine"), "machines"),
    **dict.fromkeys(("status", "done", "working", "day_off"), "status"),
    **dict.fromkeys(("hours", "start", "end", "break", "break_start", "break_end"), "shifts"),
    "efficiency": "efficiency",
    "speed": "efficiency",
    "count": "capacity",
    "priority": "priority",
}
# What each kind of table is about anyway, or cannot be changed by.
_BESIDE_THE_POINT = {
    "machines": ("machines", "dates", "releases", "costs", "steps"),
    "setups": ("setups", "dates", "releases", "costs", "steps", "priority", "status"),
    "calendar": ("shifts", "capacity", "times", "dates", "releases", "costs", "steps", "priority"),
    "downtime": tuple(set(_TOPICS) - {"machines", "capacity"}),
}


def announce(table: Table) -> None:
    """Say which rows were skipped, which column became what, and which were left out."""
    _announce_rows(table)
    used = [column for column in table.columns if column.field]
    is_matrix = any("matrix" in column.evidence for column in used[:3])
    if not used or is_matrix or table.headers == ["duration"] or (table.kind != "jobs" and not table.rows):
        return
    shown = ", ".join(f"{quoted(column.header)} as {described(column)}" for column in used[:_MOST_SHOWN])
    shown += f" and {len(used) - _MOST_SHOWN:,} more" * (len(used) > _MOST_SHOWN)
    others = [column.header for column in table.columns if not column.field]
    fate = " of the solving, and kept with the jobs" * (words_of(str(table.kind)) == "jobs")
    kind = f" as {table.kind}" * (table.kind not in ("jobs", "machines", "setups"))
    notify(f"{table.origin}{kind}: read {shown}." + f" Left out{fate}: {listed(others, _MOST_SHOWN)}." * bool(others))


def described(column: Column) -> str:
    fields = [str(column.field), *(each for each in column.also if not each.startswith("unit of"))]
    return " and ".join(fields) + (f" ({column.unit})" if column.unit else "")


def _announce_rows(table: Table) -> None:
    for reason, group in groupby(sorted(table.skipped, key=lambda each: each.reason), lambda each: each.reason):
        rows = list(group)
        if reason == "a title":
            where = f"the header is in row {table.header_row}. S" if table.header_row else "s"
            notify(f"{table.origin}: {where}kipped {counted(len(rows), 'row')} above it.")
        elif reason in ("done", "cancelled", "down"):
            noun = "machine" if reason == "down" else "row"
            names = [each.label or f"row {each.row}" for each in rows]
            notify(f"{table.origin}: left out {counted(len(rows), noun)} as {reason}: {listed(names)}.")
        else:
            for each in rows[:_MOST_ROWS_SHOWN]:
                notify(
                    f"{table.origin}: skipped row {each.row} as "
                    f"{reason}{f' ({quoted(each.label)})' * bool(each.label)}."
                )
            if len(rows) > _MOST_ROWS_SHOWN:
                notify(f"{table.origin}: skipped {len(rows) - _MOST_ROWS_SHOWN:,} more such rows.")
    hidden = table.hidden_rows.intersection(table.rows if table.hidden_rows else ())
    if hidden := hidden - {each.row for each in table.skipped}:
        warn(
            f"{table.origin}: the sheet hides {counted(len(hidden), 'row')}, from row {min(hidden)} on. Hidden rows "
            "count like the others. To leave them out, delete them, or copy the visible rows to a new sheet."
        )


def warn_of_columns(table: Table, choices: Choices, options: ReadOptions) -> None:
    """Judge each column that is left out: does its header or its shape say that it could change the plan?"""
    kind = str(table.kind)
    judge = _Judge(table, choices.vocabulary(kind), options)
    doubts: dict[str, list[str]] = {}
    left_out = [column for column in table.columns if column.field is None]
    for column in left_out[:_MOST_JUDGED]:
        column.doubt = judge.topic_of(column)
        if column.doubt:
            doubts.setdefault(column.doubt, []).append(column.header)
    if len(left_out) > _MOST_JUDGED:
        warn(
            f"{table.origin}: {len(left_out):,} columns were left out, too many to judge. If they are times on each "
            "machine, name the machines with --machines."
        )
    for topic, headers in doubts.items():
        what, for_jobs, for_machines = _TOPICS[topic]
        remedy = for_jobs if words_of(kind) == "jobs" else for_machines if kind == "machines" else ""
        if topic in ("machines", "times") and kind in ("setups", "calendar", "downtime"):
            remedy = f"Give --column {option_name(kind, 'machine' if topic == 'machines' else 'time')}=HEADER"
        subject = "column {} looks like {}, but was" if len(headers) == 1 else "columns {} look like {}, but were"
        advice = f"{remedy}; or" if remedy else "The plan takes no account of that. To"
        accept = "accept this with" if remedy else "accept this, give"
        warn(
            f"{table.origin}: the {subject.format(listed(headers), what)} left out. {advice} {accept} --leave-out "
            f"{quoted(headers[0])}."
        )


class _Judge:
    def __init__(self, table: Table, vocabulary: Vocabulary, options: ReadOptions) -> None:
        self._kind, self._vocabulary = words_of(str(table.kind)), vocabulary
        self._read = {field: column for column in table.columns for field in (column.field, *column.also) if field}
        self._is_dated = (
            "due" in self._read or options.due is not None or options.goal == "asap" or table.kind != "jobs"
        )
        self._names_machines = bool(self._read.keys() & {"machine", "machine_type"})
        self._by_machine = any(field.startswith(ON_MACHINE) for field in self._read)

    def topic_of(self, column: Column) -> str | None:
        if column.evidence == "--leave-out" or _says_nothing(column):
            return None
        meaning = self._vocabulary.usual_meaning(column.header)
        if meaning and self._vocabulary.chosen.get(meaning.field) == "":
            column.evidence = "--column"
            return None
        if column.doubt or column.evidence:
            return column.doubt
        topic = self._as_rival(column, meaning) if meaning else self._by_hint(column) or self._by_shape(column)
        return None if topic in _BESIDE_THE_POINT.get(self._kind, ()) else topic

    def _as_rival(self, column: Column, meaning: Meaning) -> str | None:
        winner = self._read.get(meaning.field)
        if winner:
            column.evidence = f"{quoted(winner.header)} is the {meaning.field}"
        topic = _RIVALS.get(meaning.field)
        if topic == "times" and (not mostly(column, looks_like_duration) or _is_a_sum(column)):
            return None
        # A second column of machines may only give their names in full.
        if winner and (column.cells == winner.cells or (topic == "machines" and follows(column, winner))):
            return None
        return topic

    def _by_hint(self, column: Column) -> str | None:
        header = column.header
        topics = [
            each
            for each in languages()["en"]["hints"]
            if len(header) <= _LONGEST_HEADER and mentions(header, f"hints.{each}")
        ]
        if "harmless" in topics:
            topics = [each for each in topics if each in ("priority", "costs")]
        return next((topic for topic in topics if topic in _TOPICS and self._fits(column, topic)), None)

    def _fits(self, column: Column, topic: str) -> bool:
        if topic in _BESIDE_THE_POINT.get(self._kind, ()):
            return False
        if topic == "machines":
            return not any(
                follows(column, self._read[each]) for each in self._read.keys() & {"machine", "machine_type"}
            )
        if topic == "steps":
            return not any(
                follows(column, self._read[each]) for each in self._read.keys() & {"order", "product", "operation"}
            )
        if topic in ("priority", "status"):
            return len(set(column.cells)) > 1
        if topic == "times":
            return _is_a_span(column)
        if topic in ("dates", "releases", "costs"):
            return mostly(column, lambda cell: is_value(cell.strip("$€£ "))) and not (
                topic == "dates" and self._is_dated
            )
        return True

    def _by_shape(self, column: Column) -> str | None:
        """With a header that says nothing: dates or machines where the jobs have none, or numbers with a unit."""
        if self._kind != "jobs" or mentions(column.header, "hints.harmless"):
            return None
        if not self._is_dated and mostly(column, is_date) and not mentions(column.header, "hints.bygone"):
            return "dates"
        is_placed = self._names_machines or self._by_machine
        if not is_placed and len(sample(column)) > 1 and mostly(column, _is_a_machine):
            return "machines"
        rest, unit, per = split_unit(column.header)
        in_time = (
            unit in ("s", "min", "h")
            and not per
            and not re.search(r"\b[msh]\W*$", column.header.replace("(h)", "hours"), re.I)
        )
        return "times" if rest and in_time and _is_a_span(column) else None


def _says_nothing(column: Column) -> bool:
    return all(truth(cell) is False or re.fullmatch("[0:.,]+", cell) for cell in sample(column)) and (
        len(set(column.cells) - BLANKS) <= 2
    )


def _is_a_machine(cell: str) -> bool:
    """A kind of machine, perhaps with its number: "Lathe", "CNC-2"."""
    return fold(cell).rstrip("0123456789-_# ") in words("cells.machine_kinds")


def _is_a_sum(column: Column) -> bool:
    return mentions(column.header, "cells.total")


def _is_a_span(column: Column) -> bool:
    return mostly(column, looks_like_duration) and not _is_a_sum(column) and not mentions(column.header, "hints.bygone")


def warn_of_sheet(table: Table, grid: Grid, choices: Choices, *, chosen: bool) -> None:
    """Judge a sheet that is left out, by its name and then by its headers."""
    name = grid.origin.sheet or grid.origin.file
    headers = [header for header in table.headers[:100] if len(header) <= _LONGEST_HEADER]
    topics = ("steps", "setups", "shifts", "capacity", "tools", "operators", "batches", "waits")
    kinds = [kind for kind in KINDS if sheets.is_named(grid, kind) and not (chosen and kind == "jobs")]
    hinted = [each for each in topics if mentions(name, f"hints.{each}")]
    hinted += [
        each
        for each in topics
        for header in headers
        if mentions(header, f"hints.{each}") and not mentions(header, "hints.harmless")
    ]
    as_jobs, as_stops = (sheets.header_fields(grid, choices.vocabulary(kind)).keys() for kind in ("jobs", "downtime"))
    lists_jobs = {"name", "duration"} <= as_jobs
    if not table.rows or mentions(name, "sheets.help") or sheets.is_named(grid, "plan") or (chosen and lists_jobs):
        what = None
    elif kinds or hinted:
        what = f"a table of {kinds[0]}" if kinds else _TOPICS[hinted[0]][0]
    else:
        stretches = {"machine", "start", "end"} <= as_stops and "name" not in as_jobs
        what = "a list of jobs" if lists_jobs else "a calendar or downtime" if stretches else None
    if what is None:
        table.evidence = "nothing in it bears on the plan"
        notify(f"{table.origin} was left out.")
    else:
        table.evidence = f"it looks like {what}"
        warn(
            f"{table.origin} looks like {what}, but was left out. Say what it holds with --sheet KIND=NAME, where KIND "
            f"is one of {', '.join(KINDS)}; or accept this with --leave-out {quoted(name)}."
        )
