"""What each header means: its field, and the unit that it may carry."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple
from unicodedata import normalize

from dueline.files.cells.header_words import header_words, holds_any
from dueline.files.cells.lexicon import Phrases, fold, languages, phrases, words, written_words
from dueline.files.cells.table import Column, Table
from dueline.files.cells.unit_names import unit_named
from dueline.model.errors import InputError, notify
from dueline.model.text import listed, quoted

ON_MACHINE = "duration on "
"""With a machine's name after it, the field of a column for that one machine."""

_CHOSEN = -1
_LONGEST_HEADER = 200
_BRACKETS = str.maketrans("（）［］【】", "()[][]")
_DOUBTFUL_UNITS = words("times.doubtful_units")
_WIDEST_HEADER_ROW = 1000
_PER, _IN = words("words.per"), words("words.in")
_OF_THE_ORDER = frozenset(words("words.of_the_order"))
_QUALIFIERS = frozenset(words("words.qualifiers"))
_VAGUE = frozenset(words("words.vague"))
_ONLY_ALONE = frozenset(words("words.only_alone"))
_SYMBOLS = frozenset(words("words.symbols"))
_OUTPUT = frozenset(words("words.output"))
_MONEY = frozenset(words("words.money"))
_NOT_OUTPUT = frozenset(words("words.not_output"))
_KINDS_OF_WORK = frozenset(words("words.kinds_of_work"))
_AFTER_A_COST = f" ({'|'.join(words('words.after_a_cost'))})$"
_RATES = ("early_cost", "late_cost", "rate")
_SPANS = ("duration", "time", "earliness", "tardiness")
_TIMES = (*_SPANS, "due", "due_from", "release", "latest_end", "available_from", "start", "end")


class Meaning(NamedTuple):
    field: str
    rank: float
    unit: str | None = None


def key(text: str) -> str:
    """What two spellings of one name have in common."""
    return " ".join(normalize("NFKC", text).casefold().split())


def tokens(header: str) -> list[str]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", normalize("NFKC", header.replace("№", " no ")))
    return header_words(fold(text).replace("#", " no ").replace("/", " per "))


def mentions(header: str, path: str) -> bool:
    """Whether a header holds one of the words or phrases listed at a path, such as `hints.tools`."""
    return holds_any(tokens(header), path)


def split_unit(header: str) -> tuple[list[str], str | None, bool]:
    """A header's words without its unit or remarks in brackets; the unit; and whether it says "per"."""
    header = header if header.isascii() else header.translate(_BRACKETS)
    remark = tokens(" ".join(re.findall(r"[(\[][^)\]]*", header)))
    rest = tokens(re.sub(r"[(\[][^)\]]*", " ", header))
    if remark in (["mm", "ss"], ["m", "ss"], ["min", "sec"]):
        return rest, "mm:ss", False
    # "y/m/d" and "h:mm" are formats.
    if remark and unit_named(remark[-1]) and len(set(filter(None, map(unit_named, remark)))) == 1:
        # In English, "(j)" is an index and no French day.
        is_index = len(remark) == len(remark[0]) == 1 and remark[0] in _DOUBTFUL_UNITS and _is_english(rest)
        return rest, None if is_index else unit_named(remark[-1]), len(remark) > 1 and remark[-2] in _PER
    if rest and (unit := unit_named(rest[-1])):
        linked = len(rest) > 1 and rest[-2] in _PER + _IN
        if rest[-1] not in _DOUBTFUL_UNITS or linked or "," in header or _names_a_span(rest[:-1]):
            return rest[: -1 - linked], unit, linked and rest[-2] in _PER
    for at in range(1, len(rest) - 2):  # "Penalty per day late"
        if rest[at] in _PER and rest[at + 1] != "час" and (unit := unit_named(rest[at + 1])):
            return rest[:at] + rest[at + 2 :], unit, True
    if len(rest) > 1 and len(rest[0]) > 3 and rest[0] not in _DOUBTFUL_UNITS and (unit := unit_named(rest[0])):
        return rest[1:], unit, False
    return rest, None, False


def _is_english(rest: list[str]) -> bool:
    return bool(rest) and written_words("en").issuperset(rest)


def _names_a_span(rest: list[str]) -> bool:
    """Whether a unit is to be expected after these words, as after "Dauer". "Run time std" is a standard time."""
    spans = [path for path in ("duration", "piece_time", "setup_time", "wait") if path in languages()["en"]["jobs"]]
    return any(" ".join(rest) in words(f"jobs.{path}") for path in spans) and not _is_english(rest)


class Vocabulary:
    """The headers of one kind of table. `chosen` maps fields to the user's own headers, or to nothing."""

    def __init__(self, known: Phrases, chosen: Mapping[str, str] | None = None, machines: Sequence[str] = ()) -> None:
        self.chosen = dict(chosen or {})
        self._chosen = {key(header): field for field, header in self.chosen.items() if header}
        if len(self._chosen) < sum(map(bool, self.chosen.values())):
            raise InputError("--column names one header for two fields. A column cannot be both.")
        self._machines = {" ".join(tokens(name)) or key(name): name for name in machines}
        self._machines |= {key(name): name for name in machines}
        for name in machines:
            if re.fullmatch("M[0-9]+", name):
                self._machines.setdefault(f"machine {name[1:]}", name)
        self._fields = list(known)
        self._phrases = {
            phrase: Meaning(field, rank)
            for field, tiers in known.items()
            for rank, tier in enumerate(tiers)
            for phrase in filter(None, tier.split(", "))
        }

    def meaning(self, header: str) -> Meaning | None:
        if not header or len(header) > _LONGEST_HEADER:
            return None
        rest, unit, per = split_unit(header)
        if field := self._chosen.get(key(header)):
            return Meaning(field, _CHOSEN, unit if rest or len(header) > 3 else None)
        whole = " ".join(tokens(header))
        if machine := self._machines.get(key(header)) or self._machines.get(whole):
            return Meaning(ON_MACHINE + machine, 0)
        found = (
            self._phrases.get(whole)
            or self._on_machine(rest, unit)
            or self._qualified(rest, unit, per, whole)
            or self._reworded(rest, unit, per, header)
        )
        return None if found is None or found.field in self.chosen else found

    def ranks(self, row: Sequence[str]) -> dict[str, float]:
        """The fields that the row would name as a header, each with the rank of its best column."""
        found = filter(None, (self.meaning(cell.strip()) for cell in row[:_WIDEST_HEADER_ROW]))
        return {meaning.field: meaning.rank for meaning in sorted(found, key=lambda each: -each.rank)}

    def _on_machine(self, rest: list[str], unit: str | None) -> Meaning | None:
        filler = words("words.on_machine")
        for phrase in (rest, [word for word in rest if word not in filler]):
            if machine := self._machines.get(" ".join(phrase)):
                return Meaning(ON_MACHINE + machine, 0, unit)
        return None

    def _qualified(self, rest: list[str], unit: str | None, per: bool, whole: str) -> Meaning | None:
        if per and "rate" in self._fields:
            # "Bottles per hour" is a rate, but "cost per hour" and "hours per day" are not.
            is_output = _NOT_OUTPUT.isdisjoint(whole.split()) and not any(map(unit_named, rest))
            return Meaning("rate", _OUTPUT.isdisjoint(whole.split()) / 2, unit) if is_output else None
        core = [word for word in rest if word not in _QUALIFIERS]
        span = next((field for field in ("duration", "time") if field in self._fields), None)
        # "Estimated hours" is a duration, but "Day", "h" and the Russian for "year" are not.
        if span and unit and not core and not per and (len(whole) > 3 or whole in ("min", "hrs", "хв", "мин")):
            return None if whole == "день" else Meaning(span, 2, unit)
        spelled_out = " ".join(word for word in whole.split() if word not in _SYMBOLS)
        if (found := self._phrases.get(spelled_out)) and (unit is None or found.field == "time_factor"):
            return found
        for extra_rank, phrase in ((0, " ".join(rest)), (0.5, " ".join(core))):
            found = self._phrases.get(phrase)
            if found is None or (phrase in _ONLY_ALONE and not (per and found.field in _RATES)):
                continue
            if phrase in _VAGUE and not _OF_THE_ORDER.isdisjoint(rest):
                continue
            if unit is None or found.field in (_RATES if per else _TIMES):
                return Meaning(found.field, found.rank + extra_rank, unit)
        return None

    def _reworded(self, rest: list[str], unit: str | None, per: bool, header: str) -> Meaning | None:
        """Headers such as "Machine(s)", "Late cost EUR/h" and "Bake time", which only vary a phrase."""
        if header.endswith("(s)") and (found := self._phrases.get(" ".join(rest))):
            return found
        core = " ".join(word for word in rest if word not in _QUALIFIERS and word not in _MONEY)
        found = self._phrases.get(re.sub(_AFTER_A_COST, "", core))
        if found and found.field.endswith("_cost") and core not in _ONLY_ALONE and (per or not unit):
            return Meaning(found.field, found.rank + 0.5, unit)
        work, _, noun = core.partition(" ")
        is_span = noun in ("time", "duration") or (unit and not noun)
        if "duration" in self._fields and work in _KINDS_OF_WORK and is_span and not per:
            return Meaning("duration", 2.75, unit)
        return None

    def assign(self, table: Table, *, skip: Iterable[str] = (), prefix: str = "") -> None:
        """Give each field its best column, leaving out the fields in `skip` unless the user chose them.

        `prefix` comes before this table's fields in --column.
        """
        candidates: dict[str, list[tuple[Meaning, Column]]] = {}
        for column in table.columns:
            found = self.meaning(column.header)
            if found and column.field is None and (found.rank == _CHOSEN or found.field not in skip):
                candidates.setdefault(found.field, []).append((found, column))
        for field, header in self.chosen.items():
            if header and field not in candidates and table.column(field) is None:
                raise InputError(
                    f"{table.origin}: --column names {quoted(header)} for {field}, but there is no such "
                    f"column. Use one of {listed(table.headers, 20)}."
                )
        for field, rivals in candidates.items():
            if best := _best(table, field, sorted(rivals, key=lambda rival: rival[0].rank), prefix):
                best[1].field, best[1].unit = field, best[0].unit


def _best(table: Table, field: str, rivals: list[tuple[Meaning, Column]], prefix: str) -> tuple[Meaning, Column] | None:
    filled = [rival for rival in rivals if any(rival[1].cells)]
    if field == "name" and rivals[0][0].rank != _CHOSEN:
        # Any column that tells the rows apart will do. A product that repeats is no name at all.
        telling = [rival for rival in filled if len(set(rival[1].cells) - {""}) == len(table.rows)]
        filled = telling or [rival for rival in filled if rival[0].rank < len(phrases("jobs")["name"]) - 1]
        if not filled or filled[0][0].rank >= len(phrases("jobs")["name"]) - 1:
            return filled[0] if filled else None
    rivals = filled or rivals[:1]
    tied = [column for meaning, column in rivals if meaning.rank == rivals[0][0].rank]
    if len(tied) > 1 and not _joined_date_and_time(table, tied):
        raise InputError(
            f"{table.origin}: the columns {quoted(tied[0].header)} and {quoted(tied[1].header)} could each "
            f"be the {field}. Choose with --column {prefix}{field}=HEADER, or rename one."
        )
    return next(rival for rival in rivals if rival[1] in table.columns)


def _joined_date_and_time(table: Table, pair: list[Column]) -> bool:
    """Make one column of a "Due date" and a "Due time" beside it."""
    time_of_day = re.compile(r"([0-9]{1,2}:[0-9:]+ ?([ap]m)?)?", re.I)
    times = [column for column in pair if all(map(time_of_day.fullmatch, column.cells))]
    dates = [column for column in pair if re.match(r"\w+[-./ ]\w+[-./, ]+\w+$", max(column.cells, key=len))]
    if not len(pair) - 1 == len(times) == len(dates) == 1:
        return False
    dates[0].cells = [" ".join(both).strip() for both in zip(dates[0].cells, times[0].cells, strict=True)]
    dates[0].header += f" + {times[0].header}"
    table.columns.remove(times[0])
    return True


def announce(table: Table, fate_of_others: str = "") -> None:
    """Say which column became what, and which were left out."""
    used = [
        f"{quoted(column.header)} as {column.field}" + (f" ({column.unit})" if column.unit else "")
        for column in table.columns
        if column.field
    ]
    others = [column.header for column in table.columns if not column.field]
    shown = ", ".join(used[:20]) + (f" and {len(used) - 20:,} more" if len(used) > 20 else "")
    left_out = f" Left out{fate_of_others}: {listed(others, 20)}." if others else ""
    notify(f"{table.origin}: read {shown}.{left_out}")
