"""The columns that could name a job, an order or a product, and the one that names the jobs."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from dueline.files.cells.headers import Meaning, Vocabulary, to_phrase
from dueline.files.cells.lexicon import get_words
from dueline.files.cells.table import Column, Table
from dueline.files.tables.columns import list_free, take_best
from dueline.files.tables.shapes import is_unique, sample
from dueline.model.text import enquote

JOBS = ("job", "job_number", "job_name")
ORDERS = ("order_number", "order")
GENERIC = ("name", "number")
NAMES = (*JOBS, *ORDERS, *GENERIC)


class KeyColumn(NamedTuple):
    """A column whose header could name something, and the tier of the language files that it is in."""

    meaning: Meaning
    tier: str
    column: Column


def find_keys(table: Table, vocabulary: Vocabulary, field: str = "name") -> list[KeyColumn]:
    """The free, filled columns whose headers fit the field, best first."""
    found = [(vocabulary.look_up_usual(column.header), column) for column in list_free(table)]
    keys = [KeyColumn(each, each.get_tier("jobs"), column) for each, column in found if each and each.field == field]
    weakest = len(NAMES) if field == "name" else 9
    return sorted((each for each in keys if any(each.column.cells)), key=lambda each: min(each.meaning.rank, weakest))


def select_tier(keys: Sequence[KeyColumn], *tiers: str) -> list[Column]:
    """Return the columns whose headers are in one of these tiers."""
    return [each.column for each in keys if each.tier in tiers]


def is_listed(column: Column, path: str) -> bool:
    """Tell whether a column's whole header is listed at a path of the language files."""
    return to_phrase(column.header) in get_words(path)


def can_be_step(column: Column) -> bool:
    """Tell whether a header, such as "Task", may name a step as well as a job."""
    return is_listed(column, "words.maybe_step")


def count_distinct(*columns: Column | None) -> int:
    """Count the different combinations of cells in these columns. None stands for no column."""
    return len(set(zip(*(column.cells for column in columns if column), strict=True)))


def list_name_columns(keys: Sequence[KeyColumn]) -> list[KeyColumn]:
    """Any column that tells the rows apart will do. A product that repeats is no name at all."""
    if len(keys) == 1 and keys[0].tier in NAMES:
        return list(keys)
    found = [each for each in keys if is_unique(each.column)] or [each for each in keys if each.tier in NAMES]
    return found[:1] if found and found[0].tier not in NAMES else found


def call_with_name(table: Table, vocabulary: Vocabulary, action: Callable[[Table], None]) -> None:
    """Call the action while the likeliest column is the name, before the rows can settle it."""
    likely = [] if table.get_column("name") else list_name_columns(find_keys(table, vocabulary))[:1]
    for each in likely:
        each.column.field = "name"
    action(table)
    for each in likely:
        each.column.field = None


def take_name(table: Table, vocabulary: Vocabulary) -> None:
    """Read the likeliest column as the jobs' names, unless the user chose one."""
    if "name" not in vocabulary.chosen and (found := list_name_columns(find_keys(table, vocabulary))):
        take_best(table, "name", [(each.meaning, each.column) for each in found])


def take_linked_numbers(table: Table, vocabulary: Vocabulary) -> None:
    """Links may give the jobs' numbers, where another column gives their names."""
    links, name = table.get_filled("after", "before"), table.get_column("name")
    if links is None or name is None:
        return
    used = {word for cell in sample(links) for word in re.split(r"[^\w.-]+", cell) if word}
    for column in select_tier(find_keys(table, vocabulary), *JOBS, *GENERIC, "step_id"):
        if is_unique(column) and len(used & set(column.cells)) > len(used & set(name.cells)):
            column.take_for("other name", f"{enquote(links.header)} lists its values")
            return
