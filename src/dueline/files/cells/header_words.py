"""Cuts a header into words, in languages that join them, link them with small words, or leave out the spaces."""

import re
from functools import cache

from dueline.files.cells.lexicon import UNSPACED, get_words, list_all_words, load_languages

_SHORTEST_STEM = 7
_SHORTEST_CYRILLIC_STEM = 5


def split_words(text: str) -> list[str]:
    """The words of folded text. "Fecha de entrega" and "fecha_entrega" have the same."""
    if "'" in text:
        text = re.sub(r"\b(?:d|l|dell)'(?=\w{2})", " ", text)
    if not text.isascii() and re.search(_build_run_pattern(), text):
        text = re.sub(_build_run_pattern(), lambda run: f" {' '.join(_segment(run[0]))} ", text)
    found = re.findall(r"[^\W_]+", _compile_compounds().sub(r"\1 \2", text))
    return found[:1] + [word for word in found[1:-1] if word not in get_words("text.links")] + found[1:][-1:]


def has_any_word(found: list[str], path: str) -> bool:
    """Whether a header's words hold one that is listed at a path.

    English words count only whole. Long ones of other languages may also be part of a compound, or take an ending,
    and one that is listed as "-zeit" may end a compound.
    """
    return bool(_compile_words(path).search(f" {' '.join(found)} "))


@cache
def _compile_words(path: str) -> re.Pattern[str]:
    english = list_all_words("en")

    def pattern(word: str) -> str:
        if word.startswith("-"):
            return f"{word[1:]} "
        # A short stem in Latin letters would turn up in English words, as "forma" does in "format".
        shortest = _SHORTEST_STEM if word.isascii() else 1 if max(word) >= "\u3041" else _SHORTEST_CYRILLIC_STEM
        return word if len(word) >= shortest and not english.issuperset(word.split()) else f" {word} "

    return re.compile("|".join(re.escape(pattern(word)) for word in get_words(path)) or "(?!)")


@cache
def _compile_compounds() -> re.Pattern[str]:
    """Words such as "Sollstunden", which end in their unit."""
    return re.compile(
        rf"(?<![^\W_])({'|'.join(get_words('text.stems'))})({'|'.join(get_words('text.endings'))})(?![^\W_])"
    )


def _build_run_pattern() -> str:
    return f"[{UNSPACED}]+(?: [{UNSPACED}]+)*"


def _segment(run: str) -> list[str]:
    """Forward maximum matching: the longest known word at each place. Unknown letters stay together."""
    run, known = run.replace(" ", ""), _list_unspaced_words()
    longest = max(map(len, known))
    segments, place, unknown_from = [], 0, 0
    while place < len(run):
        word = next((run[place:end] for end in range(place + longest, place, -1) if run[place:end] in known), "")
        if word:
            segments += [run[unknown_from:place], word]
            unknown_from = place + len(word)
        place += len(word) or 1
    return list(filter(None, [*segments, run[unknown_from:]]))


@cache
def _list_unspaced_words() -> frozenset[str]:
    # The words of cells, such as the single signs of the weekdays, would cut headers to pieces.
    in_cells = ("times", "text", "cells", "job_states", "machine_states")
    listed = " ".join(" ".join(get_words(table)) for table in load_languages()["en"] if table not in in_cells)
    return frozenset(re.findall(f"[{UNSPACED}]+", listed))
