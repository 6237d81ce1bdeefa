"""Times of day that are written with letters for the colon: 8h30, 8u30, 午後6時30分."""

import re
from functools import cache

from dueline.files.cells.lexicon import get_words, index_words


def insert_colons(text: str) -> str:
    """Folded text with each such time as 8:30 or 6:30pm."""
    text = re.sub(r"\b([0-9]{1,2}) ?[hu] ?([0-5][0-9])?(?:min)?\b", lambda time: f"{time[1]}:{time[2] or '00'}", text)
    text = re.sub(r"([0-9]:[0-9]{2}) ?h\b", r"\1", text)
    if text.isascii():
        return text
    marked, halved = _compile_patterns()
    text = marked.sub(lambda time: f"{time[1]}:{int(time[2] or 30 * bool(time[4])):02}{_format_seconds(time[3])}", text)
    return halved.sub(
        lambda time: f" {time[2] or 12}{time[3]}{'pm' if time[1] in get_words('times.pm') else 'am'}", text
    )


def build_mark_patterns(path: str) -> list[str]:
    """For each of the three parts of a date or a time, a pattern of the signs that follow it."""
    return [f"[{''.join(sign for sign, at in index_words(path).items() if at == part)}]" for part in range(3)]


def _format_seconds(digits: str | None) -> str:
    return f":{int(digits):02}" if digits else ""


@cache
def _compile_patterns() -> tuple[re.Pattern[str], re.Pattern[str]]:
    hour, minute, second = build_mark_patterns("times.time_marks")
    half, day_half = "|".join(get_words("times.half")), "|".join(get_words("times.am") + get_words("times.pm"))
    two = "([0-9]{1,2})"
    return (
        # Not the 時 of 時間, nor the 시 of 시간: those are hours of a duration.
        re.compile(rf"(?<![0-9:]){two}{hour}(?![間间간])(?: ?{two}{minute}(?: ?{two}{second})?| ?({half}))?"),
        re.compile(rf"({day_half}) ?(?:0{{1,2}}|{two})(:[0-9:]+)"),
    )
