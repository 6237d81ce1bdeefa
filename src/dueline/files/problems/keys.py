"""The columns that could name a job, an order or a product, and the one that names the jobs."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from dueline.files.cells.headers import Meaning, Vocabulary, tokens
from dueline.files.cells.lexicon import words
from dueline.files.cells.table import Column, Table
from dueline.files.tables.columns import free_columns, take_best
from dueline.files.tables.shapes import sample, tells_rows_apart
from dueline.model.text import enquote

JOBS = ("job", "job_number", "job_name")
ORDERS = ("order_number", "order")
GENERIC = ("name", "number")
NAMES = (*JOBS, *ORDERS, *GENERIC)


class Key(NamedTuple):
    """A column whose header could name something, and the tier of the language files that it is in."""

    meaning: Meaning
    tier: str
    column: Column


def keys_of(table: Table, vocabulary: Vocabulary, field: str = "name") -> list[Key]:
    """The free, filled columns whose headers fit the field, best first."""
    found = [(vocabulary.usual_meaning(column.header), column) for column in free_columns(table)]
    keys = [Key(each, each.tier("jobs"), column) for each, column in found if each and each.field == field]
    weakest = len(NAMES) if field == "name" else 9
    return sorted((each for each in keys if any(each.column.cells)), key=lambda each: min(each.meaning.rank, weakest))


def of_tier(keys: Sequence[Key], *tiers: str) -> list[Column]:
    return [each.column for each in keys if each.tier in tiers]


def is_listed(column: Column, path: str) -> bool:
    return " ".join(tokens(column.header)) in words(path)


def may_be_step(column: Column) -> bool:
    return is_listed(column, "words.maybe_step")


def distinct(*columns: Column | None) -> int:
    return len(set(zip(*(column.cells for column in columns if column), strict=True)))


def name_candidates(keys: Sequence[Key]) -> list[Key]:
    """Any column that tells the rows apart will do. A product that repeats is no name at all."""
    if len(keys) == 1 and keys[0].tier in NAMES:
        return list(keys)
    found = [each for each in keys if tells_rows_apart(each.column)] or [each for each in keys if each.tier in NAMES]
    return found[:1] if found and found[0].tier not in NAMES else found


def with_likely_name(table: Table, vocabulary: Vocabulary, action: Callable[[Table], None]) -> None:
    """Call the action while the likeliest column is the name, before the rows can settle it."""
    likely = [] if table.column("name") else name_candidates(keys_of(table, vocabulary))[:1]
    for each in likely:
        each.column.field = "name"
    action(table)
    for each in likely:
        each.column.field = None


def take_name(table: Table, vocabulary: Vocabulary) -> None:
    if "name" not in vocabulary.chosen and (found := name_candidates(keys_of(table, vocabulary))):
        take_best(table, "name", [(each.meaning, each.column) for each in found])


def take_linked_numbers(table: Table, vocabulary: Vocabulary) -> None:
    """Links may give the jobs' numbers, where another column gives their names."""
    links, name = table.filled("after") or table.filled("before"), table.column("name")
    if links is None or name is None:
        return
    used = {word for cell in sample(links) for word in re.split(r"[^\w.-]+", cell) if word}
    for column in of_tier(keys_of(table, vocabulary), *JOBS, *GENERIC, "step_id"):
        if tells_rows_apart(column) and len(used & set(column.cells)) > len(used & set(name.cells)):
            column.take_for("other name", f"{enquote(links.header)} lists its values")
            return
