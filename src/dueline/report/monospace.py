"""Lines of text in a terminal, where a letter takes no cell, one cell or two."""

import textwrap
import unicodedata
from collections.abc import Iterable, Sequence

from dueline.report.tables import ReportColumn


def measure_width(text: str) -> int:
    """Count the cells that a text takes in a terminal."""
    if text.isascii():
        return len(text)
    return sum(
        1 + (unicodedata.east_asian_width(letter) in "WF")
        for letter in text
        if unicodedata.category(letter) not in ("Mn", "Me", "Cf")
    )


def clip(text: str, cells: int) -> str:
    """Cut a text to fit so many cells, with an ellipsis if it is cut."""
    if measure_width(text) <= cells:
        return text
    text = text[:cells]
    while text and measure_width(text) >= cells:
        text = text[:-1]
    return text + "…"


def pad(text: str, cells: int, *, right: bool = False) -> str:
    """Fill a text up with spaces to so many cells. With `right`, they go before it."""
    space = " " * (cells - measure_width(text))
    return space + text if right else text + space


def format_table(columns: Sequence[ReportColumn]) -> list[str]:
    """Format the header and the rows, with text to the left and numbers to the right."""
    stacks = []
    for column in columns:
        stack = [column.title, *column.cells]
        cells = max(map(measure_width, stack))
        stacks.append([pad(text, cells, right=column.values is not None) for text in stack])
    return ["  ".join(row).rstrip() for row in zip(*stacks, strict=True)]


def wrap(paragraphs: Iterable[str], width: int) -> list[str]:
    """Break paragraphs into lines, but never inside a word."""
    wrapper = textwrap.TextWrapper(max(width, 40), break_long_words=False, break_on_hyphens=False)
    return [line for paragraph in paragraphs for line in wrapper.wrap(paragraph)]


def join_blocks(*parts: Sequence[str]) -> str:
    """Join groups of lines, with an empty line between them."""
    return "\n\n".join("\n".join(part) for part in parts if part)
