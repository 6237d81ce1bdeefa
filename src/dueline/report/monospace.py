"""Lines of text in a terminal, where a letter takes no cell, one cell or two."""

import textwrap
import unicodedata
from collections.abc import Iterable, Sequence

from dueline.report.tables import Column


def cells_of(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(
        1 + (unicodedata.east_asian_width(letter) in "WF")
        for letter in text
        if unicodedata.category(letter) not in ("Mn", "Me", "Cf")
    )


def clipped(text: str, cells: int) -> str:
    if cells_of(text) <= cells:
        return text
    text = text[:cells]
    while text and cells_of(text) >= cells:
        text = text[:-1]
    return text + "…"


def padded(text: str, cells: int, *, right: bool = False) -> str:
    space = " " * (cells - cells_of(text))
    return space + text if right else text + space


def table(columns: Sequence[Column]) -> list[str]:
    """The header and the rows, with text to the left and numbers to the right."""
    stacks = []
    for column in columns:
        stack = [column.title, *column.cells]
        cells = max(map(cells_of, stack))
        stacks.append([padded(text, cells, right=column.values is not None) for text in stack])
    return ["  ".join(row).rstrip() for row in zip(*stacks, strict=True)]


def wrapped(paragraphs: Iterable[str], width: int) -> list[str]:
    wrapper = textwrap.TextWrapper(max(width, 40), break_long_words=False, break_on_hyphens=False)
    return [line for paragraph in paragraphs for line in wrapper.wrap(paragraph)]


def blocks(*parts: Sequence[str]) -> str:
    """Groups of lines, with an empty line between them."""
    return "\n\n".join("\n".join(part) for part in parts if part)
