"""What each header means: its field, and the unit that it may carry."""

import re
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple
from unicodedata import normalize

from dueline.files.cells.header_words import has_any_word, split_words
from dueline.files.cells.lexicon import Phrases, fold, get_words, list_all_words, load_languages
from dueline.files.cells.table import ON_MACHINE
from dueline.files.cells.unit_names import find_unit
from dueline.model.fields import DURATION, RATE, TIME, list_job_columns

CHOSEN = -1
_LONGEST_HEADER = 200
_BETWEEN_LANGUAGES = r" ?[/|] ?| - |(?<=[^\x00-\u017f]) ?(?=[A-Za-z]{3})|(?<=[A-Za-z]{3}) ?(?=[^\x00-\u017f])"
_BRACKETS = str.maketrans("（）［］【】", "()[][]")
_DOUBTFUL_UNITS = get_words("times.doubtful_units")
_WIDEST_HEADER_ROW = 1000
_PER, _IN = get_words("words.per"), get_words("words.in")
_OF_THE_ORDER = frozenset(get_words("words.of_the_order"))
_QUALIFIERS = frozenset(get_words("words.qualifiers"))
_VAGUE = frozenset(get_words("words.vague"))
_ONLY_ALONE = frozenset(get_words("words.only_alone"))
_SYMBOLS = frozenset(get_words("words.symbols"))
_OUTPUT = frozenset(get_words("words.output"))
_MONEY = frozenset(get_words("words.money"))
_NOT_OUTPUT = frozenset(get_words("words.not_output"))
_KINDS_OF_WORK = frozenset(get_words("words.kinds_of_work"))
_AFTER_A_COST = f" ({'|'.join(get_words('words.after_a_cost'))})$"
_PIECES = frozenset(get_words("words.piece"))
_CHILD_TABLES, _NAME_OF = get_words("words.child_tables"), get_words("words.name_of")
_ABBREVIATIONS = dict(pair.split() for pair in get_words("words.abbreviations"))
_LAST_RESORT = 9
COSTS = list_job_columns(RATE)
RATES = (*COSTS, "rate")
SPANS = (*list_job_columns(DURATION), "duration", "time", "piece_time", "setup_time", "break", "remaining")
MOMENTS = (*list_job_columns(TIME), "available_from", "start", "end")
ACTUAL_TIMES = ("actual_start", "actual_end")
_TIMES = (*SPANS, *MOMENTS, *ACTUAL_TIMES, "earliness", "tardiness")


class Meaning(NamedTuple):
    """The field that a header names, the unit that it states, and how well it fits: the lowest `rank` wins."""

    field: str
    rank: float
    unit: str | None = None

    def get_tier(self, table: str) -> str:
        """The name of the tier that the header is listed in, such as "order"."""
        tiers = load_languages()["en"][table].get(self.field)
        return list(tiers)[int(self.rank)] if isinstance(tiers, dict) and 0 <= self.rank < len(tiers) else ""


def to_key(text: str) -> str:
    """What two spellings of one name have in common."""
    return " ".join(normalize("NFKC", text).casefold().split())


def tokenize(header: str) -> list[str]:
    """Cut a header into words in lower case: "DueDate/Time" gives due, date, per and time."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", normalize("NFKC", header.replace("№", " no ")))
    return split_words(fold(text).replace("#", " no ").replace("/", " per "))


def to_phrase(header: str) -> str:
    """Spell a header as the language files do: "Order #" is "order no"."""
    return " ".join(tokenize(header))


def has_word(header: str, path: str) -> bool:
    """Whether a header holds one of the words or phrases listed at a path, such as `hints.tools`."""
    return has_any_word(tokenize(header), path)


def split_unit(header: str) -> tuple[list[str], str | None, bool]:
    """A header's words without its unit or remarks in brackets; the unit; and whether it says "per"."""
    header = header if header.isascii() else header.translate(_BRACKETS)
    remark = tokenize(" ".join(re.findall(r"[(\[][^)\]]*", header)))
    rest = tokenize(re.sub(r"[(\[][^)\]]*", " ", header))
    if remark in (["mm", "ss"], ["m", "ss"], ["min", "sec"]):
        return rest, "mm:ss", False
    # "y/m/d" and "h:mm" are formats.
    if remark and find_unit(remark[-1]) and len(set(filter(None, map(find_unit, remark)))) == 1:
        # In English, "(j)" is an index and no French day.
        is_index = len(remark) == len(remark[0]) == 1 and remark[0] in _DOUBTFUL_UNITS and is_english(rest)
        return rest, None if is_index else find_unit(remark[-1]), len(remark) > 1 and remark[-2] in _PER
    if rest and (unit := find_unit(rest[-1])):
        linked = len(rest) > 1 and rest[-2] in _PER + _IN
        if rest[-1] not in _DOUBTFUL_UNITS or linked or "," in header or _is_span_name(rest[:-1]):
            return rest[: -1 - linked], unit, linked and rest[-2] in _PER
    for at in range(1, len(rest) - 2):  # "Penalty per day late"
        if rest[at] in _PER and rest[at + 1] != "час" and (unit := find_unit(rest[at + 1])):
            return rest[:at] + rest[at + 2 :], unit, True
    # A short word in front is seldom a unit: "Min" may be a minimum.
    may_lead = len(rest) > 1 and (len(rest[0]) > 3 or rest[0] == "hrs") and rest[0] not in _DOUBTFUL_UNITS
    if may_lead and (unit := find_unit(rest[0])):
        return rest[1:], unit, False
    return rest, None, False


def is_english(found: list[str]) -> bool:
    """Tell whether there are words, and all are English or the terms of an order system."""
    return bool(found) and list_all_words("order-systems").issuperset(set(found) - list_all_words("en"))


def _is_span_name(rest: list[str]) -> bool:
    """Whether a unit is to be expected after these words, as after "Dauer". "Run time std" is a standard time."""
    spans = ("duration", "piece_time", "setup_time", "wait")
    return any(" ".join(rest) in get_words(f"jobs.{path}") for path in spans) and not is_english(rest)


def _strip_per_piece(header: str) -> str | None:
    """The header less its "per piece", "/100 pcs" or "per 100"; None if it has none."""
    for found in re.finditer(
        rf"(?:/|(?<![^\W_])(?:{'|'.join(_PER)})[ _])[ 0-9]*([^\W\d_]+)\.?", spaced := _split_camel_case(header)
    ):
        if found[1] in _PIECES and not re.match("[ _](of[ _])?time", spaced[found.end() :]):
            return spaced[: found.start()] + spaced[found.end() :]
    several = re.search(r"(?:/|[ _]per[ _]) ?10{2,3}(?=[)\]]?$)", spaced)
    return spaced[: several.start()] + spaced[several.end() :] if several else None


def _split_camel_case(header: str) -> str:
    return fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header))


def find_header_unit(header: str) -> str | None:
    """The unit in a header that the user named. A lone "d" or "h" is a symbol."""
    rest, unit, _ = split_unit(_strip_per_piece(header) or header)
    return unit if rest or len(header) > 3 else None


@cache
def _index_meanings(known: tuple[tuple[str, tuple[str, ...]], ...]) -> dict[str, Meaning]:
    meanings: dict[str, Meaning] = {}
    for field, tiers in known:
        for rank, tier in enumerate(tiers):
            meanings |= dict.fromkeys(filter(None, tier.split(", ")), Meaning(field, rank))
    return meanings


@lru_cache(maxsize=32)
def _get_shared_meanings(known: object, machines: tuple[str, ...]) -> dict[str, Meaning | None]:
    """What has been looked up so far. Each file is tried as each kind of table, which asks the same many times."""
    return {}


class Vocabulary:
    """The headers of one kind of table. `chosen` maps fields to the user's own headers, or to nothing."""

    def __init__(self, known: Phrases, chosen: Mapping[str, str] | None = None, machines: Sequence[str] = ()) -> None:
        self.chosen = dict(chosen or {})
        self._chosen = {to_key(header): field for field, header in self.chosen.items() if header}
        self._meanings = _get_shared_meanings(tuple(known.items()), tuple(machines))
        self._machines = {to_phrase(name) or to_key(name): name for name in machines}
        self._machines |= {to_key(name): name for name in machines}
        for name in machines:
            if re.fullmatch("M[0-9]+", name):
                self._machines.setdefault(f"machine {name[1:]}", name)
        self._fields = list(known)
        self._phrases = _index_meanings(tuple(known.items()))

    def look_up(self, header: str) -> Meaning | None:
        """What the header means, given the user's choices."""
        if self._chosen and (field := self._chosen.get(to_key(header))):
            return Meaning(field, CHOSEN, find_header_unit(header))
        found = self.look_up_usual(header)
        return None if found is None or found.field in self.chosen else found

    def look_up_usual(self, header: str) -> Meaning | None:
        """Return what the header means by the language files alone, whatever the user chose."""
        if not header or len(header) > _LONGEST_HEADER:
            return None
        if header not in self._meanings:
            found = self._look_up_plain(header) or self._match_path(header) or self._match_bilingual(header)
            self._meanings[header] = found or self._match_abbreviated(header)
        return self._meanings[header]

    def _look_up_plain(self, header: str) -> Meaning | None:
        whole = to_phrase(header)
        if machine := self._machines.get(to_key(header)) or self._machines.get(whole):
            return Meaning(ON_MACHINE + machine, 0)
        if found := self._phrases.get(whole):
            return found
        if (lead := _strip_per_piece(header)) is not None and "piece_time" in self._fields:
            return self._match_per_piece(lead)
        rest, unit, per = split_unit(header)
        return (
            self._match_machine(rest, unit)
            or self._match_qualified(rest, unit, per, whole)
            or self._match_reworded(rest, unit, per, header)
            or self._match_from_or_to(rest)
        )

    def _match_per_piece(self, header: str) -> Meaning | None:
        """A time that is said to be for one piece. A cost for each piece is no field."""
        rest, unit, per = split_unit(header)
        found = self._look_up_plain(header)
        is_time = found.field in ("duration", "piece_time") if found else unit is not None and not rest and not per
        return Meaning("piece_time", 0, unit) if is_time else None

    def _match_abbreviated(self, header: str) -> Meaning | None:
        """A header with short forms, as in "Prod. Order No." and "OprSeq". It gives way to one that is known."""
        short = _split_camel_case(header)
        full = re.sub("[a-z]+", lambda word: _ABBREVIATIONS.get(word[0], word[0]), short)
        if full == short or len(tokenize(header)) < 2 or (found := self._look_up_plain(full)) is None:
            return None
        # The tier of a name or a step says what it names.
        return found._replace(rank=found.rank + 0.125 if found.field in ("name", "step") else _LAST_RESORT)

    def _match_path(self, header: str) -> Meaning | None:
        """Exports name a column by its way through their tables: "Operations/Work Center/Name"."""
        parts = header.split("/")
        first = int(to_phrase(parts[0]) in _CHILD_TABLES)
        last = len(parts) - (" ".join(tokenize(parts[-1])) in _NAME_OF)
        return self._look_up_plain(parts[first]) if len(parts) > 1 and last - first == 1 else None

    def _match_bilingual(self, header: str) -> Meaning | None:
        """A header in two languages: "Dauer / Duration (h)", "交期 Due date"."""
        halves = re.split(_BETWEEN_LANGUAGES, header)
        first, second = map(self._look_up_plain, halves) if len(halves) == 2 else (None, None)
        if not (first and second) or first.field != second.field or len({first.unit, second.unit} - {None}) > 1:
            return None
        return min(first, second, key=lambda each: each.rank)._replace(unit=first.unit or second.unit)

    def _match_from_or_to(self, rest: list[str]) -> Meaning | None:
        """A list of setups may call its families anything: "From colour", "next_type"."""
        for field in ("from", "to") if 1 < len(rest) < 4 else ():
            if field in self._fields and not {rest[0], rest[-1]}.isdisjoint(get_words(f"words.{field}")):
                return Meaning(field, 1)
        return None

    def rank_fields(self, row: Sequence[str]) -> dict[str, float]:
        """The fields that the row would name as a header, each with the rank of its best column."""
        found = filter(None, (self.look_up(cell.strip()) for cell in row[:_WIDEST_HEADER_ROW]))
        return {meaning.field: meaning.rank for meaning in sorted(found, key=lambda each: -each.rank)}

    def _match_machine(self, rest: list[str], unit: str | None) -> Meaning | None:
        filler = get_words("words.on_machine")
        for phrase in (rest, [word for word in rest if word not in filler]):
            if machine := self._machines.get(" ".join(phrase)):
                return Meaning(ON_MACHINE + machine, 0, unit)
        return None

    def _match_qualified(self, rest: list[str], unit: str | None, per: bool, whole: str) -> Meaning | None:
        if per and "rate" in self._fields:
            # "Bottles per hour" is a rate, but "cost per hour" and "hours per day" are not.
            is_output = _NOT_OUTPUT.isdisjoint(whole.split()) and not any(map(find_unit, rest))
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
            if found is None or (phrase in _ONLY_ALONE and not (per and found.field in RATES)):
                continue
            if phrase in _VAGUE and not _OF_THE_ORDER.isdisjoint(rest):
                continue
            if unit is None or found.field in (RATES if per else _TIMES):
                return Meaning(found.field, found.rank + extra_rank, unit)
        return None

    def _match_reworded(self, rest: list[str], unit: str | None, per: bool, header: str) -> Meaning | None:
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
