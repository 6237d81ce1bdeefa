"""Cuts a header into words, in languages that join them, link them with small words, or leave out the spaces."""

import re
from functools import cache

from dueline.files.cells.lexicon import UNSPACED, languages, words, written_words

_SHORTEST_STEM = 5


def header_words(text: str) -> list[str]:
    """The words of folded text. "Fecha de entrega" and "fecha_entrega" have the same."""
    if "'" in text:
        text = re.sub(r"\b(?:d|l|dell)'(?=\w{2})", " ", text)
    if not text.isascii() and re.search(_run(), text):
        text = re.sub(_run(), lambda run: f" {' '.join(_segments(run[0]))} ", text)
    found = re.findall(r"[^\W_]+", text)
    return found[:1] + [word for word in found[1:-1] if word not in words("text.links")] + found[1:][-1:]


def holds_any(found: list[str], path: str) -> bool:
    """Whether a header's words hold one that is listed at a path.

    English words count only whole. Those of other languages may also be part of a compound, or take an ending.
    """
    return bool(_parts(path).search(f" {' '.join(found)} "))


@cache
def _parts(path: str) -> re.Pattern[str]:
    english = written_words("en")
    all_english = " ".join(english)

    def is_stem(word: str) -> bool:
        is_long = len(word) >= _SHORTEST_STEM or max(word) >= "\u3041"
        return is_long and word not in all_english and not english.issuperset(word.split())

    parts = [re.escape(word if is_stem(word) else f" {word} ") for word in words(path)]
    return re.compile("|".join(parts) or "(?!)")


def _run() -> str:
    return f"[{UNSPACED}]+(?: [{UNSPACED}]+)*"


def _segments(run: str) -> list[str]:
    """Forward maximum matching: the longest known word at each place. Unknown letters stay together."""
    run, known = run.replace(" ", ""), _unspaced_words()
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
def _unspaced_words() -> frozenset[str]:
    # The words of cells, such as the single signs of the weekdays, would cut headers to pieces.
    in_cells = ("times", "text", "cells", "job_states", "machine_states")
    listed = " ".join(" ".join(words(table)) for table in languages()["en"] if table not in in_cells)
    return frozenset(re.findall(f"[{UNSPACED}]+", listed))
