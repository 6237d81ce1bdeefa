"""Judges what is left out: a column or sheet that could change the plan raises a warning."""

import re

from dueline.files.cells.durations import is_duration
from dueline.files.cells.headers import Meaning, Vocabulary, has_word, split_unit, to_phrase, tokenize
from dueline.files.cells.lexicon import fold, get_meanings, get_words, load_languages
from dueline.files.cells.table import BLANKS, ON_MACHINE, Column, Grid, Table
from dueline.files.problems.keys import count_distinct
from dueline.files.problems.survey.topics import IRRELEVANT_TOPICS, TOPIC_OF_FIELD, TOPICS
from dueline.files.tables import sheets
from dueline.files.tables.choices import Choices, get_word_table, qualify_field
from dueline.files.tables.options import KINDS, ReadOptions
from dueline.files.tables.shapes import has_repeats, is_date, is_mostly, is_set_by, is_value, sample
from dueline.files.tables.states import FINISHED, parse_flag
from dueline.model.errors import notify, warn
from dueline.model.notices import Remedy
from dueline.model.text import enquote, list_names

_MOST_JUDGED = 1000
_LONGEST_HEADER = 60
# A column that one of these fields settles only says the same in other words.
_SETTLED_BY = {"machines": {"machine", "machine_type"}, "steps": {"order", "product", "operation"}}
_STATES = {"jobs": ("job_states", FINISHED), "machines": ("machine_states", ("down",))}


def warn_of_columns(table: Table, choices: Choices, options: ReadOptions) -> None:
    """Judge each column that is left out: does its header or its shape say that it could change the plan?"""
    kind = str(table.kind)
    judge = _ColumnJudge(table, choices.get_vocabulary(kind), options)
    doubts: dict[str, list[Column]] = {}
    left_out = [column for column in table.columns if column.field is None]
    for column in left_out[:_MOST_JUDGED]:
        column.doubt = judge.find_topic(column)
        if column.doubt:
            doubts.setdefault(column.doubt, []).append(column)
    if len(left_out) > _MOST_JUDGED:
        text = f"{table.origin}: {len(left_out):,} columns were left out, too many to judge. If they are times on "
        advice = "each machine, name the machines with ", Remedy("machines"), "."
        warn(text, advice, code="too-many-columns-to-judge", place=table.origin.location, count=len(left_out))
    for topic, columns in doubts.items():
        _warn_of_topic(kind, topic, columns)


def _warn_of_topic(kind: str, topic: str, columns: list[Column]) -> None:
    what, for_jobs, for_machines = TOPICS[topic]
    remedy = for_jobs if get_word_table(kind) == "jobs" else for_machines if kind == "machines" else ""
    if topic in ("machines", "times") and kind in ("setups", "calendar", "downtime"):
        remedy = "Give ", Remedy.for_column(qualify_field(kind, "machine" if topic == "machines" else "time"))
    first, headers = columns[0], [column.header for column in columns]
    subject = "column {} looks like {}, but was" if len(headers) == 1 else "columns {} look like {}, but were"
    text = f"{first.origin}: the {subject.format(list_names(headers), what)} left out. "
    advice = (
        (remedy, "; or accept this with ") if remedy else "The plan takes no account of that. To accept this, give "
    )
    accept = Remedy("leave_out", first.header, quote='"'), "."
    warn(
        text,
        advice,
        accept,
        code="column-left-out",
        place=first.locate(),
        topic=topic,
        headers=headers,
        looks_like=what,
    )


class _ColumnJudge:
    def __init__(self, table: Table, vocabulary: Vocabulary, options: ReadOptions) -> None:
        self._kind, self._vocabulary = get_word_table(str(table.kind)), vocabulary
        self._read = {field: column for column in table.columns for field in (column.field, *column.also) if field}
        self._is_dated = (
            "due" in self._read or options.due is not None or options.goal == "asap" or table.kind != "jobs"
        )
        self._names_machines = bool(self._read.keys() & {"machine", "machine_type"})
        self._by_machine = any(field.startswith(ON_MACHINE) for field in self._read)

    def find_topic(self, column: Column) -> str | None:
        if column.evidence == "--leave-out" or (
            _is_uninformative(column) and not has_word(column.header, "hints.pauses")
        ):
            return None
        meaning = self._vocabulary.look_up_usual(column.header)
        if meaning and self._vocabulary.chosen.get(meaning.field) == "":
            column.evidence = "--column"
            return None
        if column.doubt or column.evidence:
            return column.doubt
        if meaning is None:
            topic = self._judge_header(column) or self._judge_cells(column)
        else:
            topic = self._judge_duplicate(column, meaning)
        if meaning and meaning.field == "time_unit":  # a Unit may be a reactor
            topic = self._judge_cells(column)
        if topic is None and self._has_states(column):
            topic = "status"
        return None if topic in IRRELEVANT_TOPICS.get(self._kind, ()) else topic

    def _judge_duplicate(self, column: Column, meaning: Meaning) -> str | None:
        winner = self._read.get(meaning.field)
        if winner:
            column.evidence = f"{enquote(winner.header)} is the {meaning.field}"
        if meaning.field == "name":
            is_batch = has_word(column.header, "hints.batch_names") and has_repeats(column)
            return "batches" if is_batch and "order" not in self._read else None
        topic = TOPIC_OF_FIELD.get(meaning.field)
        if topic == "times" and (not is_mostly(column, is_duration) or _is_a_sum(column)):
            return None
        # A second column of machines may only give their names in full.
        if winner and (column.cells == winner.cells or (topic == "machines" and is_set_by(column, winner))):
            return None
        return topic

    def _judge_header(self, column: Column) -> str | None:
        hints = load_languages()["en"]["hints"] if len(column.header) <= _LONGEST_HEADER else ()
        topics = [each for each in hints if has_word(column.header, f"hints.{each}")]
        if "harmless" in topics:
            topics = [each for each in topics if each in ("priority", "costs", "ended")]
        return next((topic for topic in topics if topic in TOPICS and self._is_fitting(column, topic)), None)

    def _is_fitting(self, column: Column, topic: str) -> bool:
        if topic in IRRELEVANT_TOPICS.get(self._kind, ()):
            return False
        if topic in _SETTLED_BY:
            return not any(is_set_by(column, self._read[each]) for each in self._read.keys() & _SETTLED_BY[topic])
        if topic == "shifts" and self._read.keys() & {"end", "hours"} and len(tokenize(column.header)) < 3:
            return is_mostly(column, is_value) and not is_mostly(column, str.isdigit)  # else it only names the shifts
        if topic == "capacity" and self._kind == "calendar":
            # Hours that a day has follow from its shifts, but a 0 or a 2 may count machines.
            return split_unit(column.header)[1] is None and set(sample(column)) != {"1"}
        if topic in ("priority", "status", "routings"):
            return len(set(column.cells)) > 1
        if topic == "made":
            quantity = self._read.get("quantity")
            return quantity is not None and column.cells != quantity.cells and is_mostly(column, is_value)
        if topic == "ended":
            return self._kind == "jobs" and not self._read.keys() & {"status", "done"} and is_mostly(column, is_date)
        if topic == "times":
            return _is_a_span(column)
        if topic in ("dates", "releases", "costs"):
            return is_mostly(column, lambda cell: is_value(cell.strip("$€£ "))) and not (
                topic == "dates" and self._is_dated
            )
        return True

    def _judge_cells(self, column: Column) -> str | None:
        """With a header that says nothing: dates or machines where the jobs have none, or numbers with a unit."""
        if self._kind != "jobs" or has_word(column.header, "hints.harmless"):
            return None
        may_be_due = has_word(column.header, "shared.end") or not has_word(column.header, "hints.bygone")
        if not self._is_dated and may_be_due and is_mostly(column, is_date):
            return "dates"
        is_placed = self._names_machines or self._by_machine
        is_line = to_phrase(column.header) in get_words("machines.name.line") and not is_mostly(column, is_value)
        if not is_placed and len(sample(column)) > 1 and (is_line or is_mostly(column, _is_a_machine)):
            return "machines"
        if not is_placed and self._is_step_property(column):
            return "machines"
        if (duration := self._read.get("duration")) and _get_stem(column) == _get_stem(duration) and _is_a_span(column):
            return "times"
        rest, unit, per = split_unit(column.header)
        has_symbol = re.search(r"\b[msh]\W*$", column.header.replace("(h)", "hours"), re.I)
        in_time = unit in ("s", "min", "h") and not per and not has_symbol
        return "times" if rest and in_time and _is_a_span(column) else None

    def _has_states(self, column: Column) -> bool:
        """Whether some jobs are done, or some machines down, by its words or by yes and no under such a word."""
        if self._kind not in _STATES or "status" in self._read or has_word(column.header, "hints.harmless"):
            return False
        table, idle = _STATES[self._kind]
        values = sample(column)
        if all(parse_flag(cell) is not None for cell in values):
            return to_phrase(column.header) in get_meanings(table) and len(set(column.cells)) > 1
        states = {get_meanings(table).get(fold(cell)) for cell in values}
        return None not in states and not states.isdisjoint(idle) and len(set(column.cells)) > 1

    def _is_step_property(self, column: Column) -> bool:
        """Whether it has a few words that come again, one for each step and several for an order."""
        order, step = self._read.get("order"), self._read.get("step")
        if not (order and step) or is_mostly(column, is_value) or "" in column.cells or not has_repeats(column):
            return False
        return not is_set_by(column, order) and count_distinct(order, step, column) == count_distinct(order, step)


def _is_uninformative(column: Column) -> bool:
    return all(parse_flag(cell) is False or re.fullmatch("[0:.,]+", cell) for cell in sample(column)) and (
        len(set(column.cells) - BLANKS) <= 2
    )


def _is_a_machine(cell: str) -> bool:
    """A kind of machine, perhaps with its number: "Lathe", "CNC-2"."""
    return fold(cell).rstrip("0123456789-_# ") in get_words("cells.machine_kinds")


def _get_stem(column: Column) -> str:
    """What P1 and P2 have in common. Columns with no header have nothing."""
    return column.header if column.header.startswith("#") else re.sub("[0-9]+", "0", column.header)


def _is_a_sum(column: Column) -> bool:
    return has_word(column.header, "cells.total")


def _is_a_span(column: Column) -> bool:
    return is_mostly(column, is_duration) and not _is_a_sum(column) and not has_word(column.header, "hints.bygone")


def warn_of_sheet(table: Table, grid: Grid, choices: Choices, *, chosen: bool) -> None:
    """Judge a sheet that is left out, by its name and then by its headers."""
    name = grid.origin.sheet or grid.origin.file
    headers = [header for header in table.headers[:100] if len(header) <= _LONGEST_HEADER]
    topics = ("steps", "setups", "shifts", "capacity", "tools", "operators", "batches", "waits")
    kinds = [kind for kind in KINDS if sheets.is_named(grid, kind) and not (chosen and kind == "jobs")]
    telling = [header for header in headers if not has_word(header, "hints.harmless")]
    hinted = [
        each for texts in ([name], telling) for each in topics for text in texts if has_word(text, f"hints.{each}")
    ]
    as_jobs, as_stops = (
        sheets.find_header_fields(grid, choices.get_vocabulary(kind)).keys() for kind in ("jobs", "downtime")
    )
    lists_jobs = {"name", "duration"} <= as_jobs
    if not table.rows or has_word(name, "sheets.help") or sheets.is_named(grid, "plan") or (chosen and lists_jobs):
        what = None
    elif kinds or hinted:
        what = f"a table of {kinds[0]}" if kinds else TOPICS[hinted[0]][0]
    else:
        stretches = {"machine", "start", "end"} <= as_stops and "name" not in as_jobs
        what = "a list of jobs" if lists_jobs else "a calendar or downtime" if stretches else None
    if what is None:
        table.evidence = "nothing in it bears on the plan"
        notify(f"{table.origin} was left out.", code="sheet-unused", place=table.origin.location)
    else:
        table.evidence = f"it looks like {what}"
        text = f"{table.origin} looks like {what}, but was left out. Say what it holds with "
        advice = Remedy("sheets", key="KIND", placeholder="NAME"), f", where KIND is one of {', '.join(KINDS)}"
        accept = "; or accept this with ", Remedy("leave_out", name, quote='"'), "."
        warn(text, advice, accept, code="sheet-left-out", place=table.origin.location)
