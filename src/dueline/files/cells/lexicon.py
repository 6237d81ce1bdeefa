"""The words of every language, from the files in `languages/`. `en.toml` describes their form."""

import os
import re
from collections.abc import Mapping
from functools import cache
from typing import Any
from unicodedata import normalize

from dueline.model.fields import JOB_COLUMNS

Phrases = dict[str, tuple[str, ...]]
"""For each field its tiers, best first. A tier is phrases parted by commas."""

UNSPACED = "\u3041-\u30fa\u30fc\u3400-\u9fff\uac00-\ud7a3"
"""The letters of Japanese, Chinese and Korean, whose words no spaces part."""

_FOLDER = os.path.join(os.path.dirname(__file__), "languages")
_LATIN = {chr(code): normalize("NFD", chr(code))[0] for code in range(0xE0, 0x180)}
_PLAIN_LETTERS = _LATIN | {"ı": "i", "ł": "l", "đ": "d", "ø": "o", "œ": "oe", "\u0307": "", "ё": "е", "’": "'"}
_MARKED = re.compile(f"[{''.join(_PLAIN_LETTERS)}]")


def fold(text: str) -> str:
    """Text in lower case and without Latin accents, which exports drop as often as they keep."""
    if text.isascii():
        return text.lower()
    return _MARKED.sub(lambda letter: _PLAIN_LETTERS[letter[0]], normalize("NFKC", text).casefold())


@cache
def load_languages() -> dict[str, dict[str, Any]]:
    """Each file by its name. English comes first, as it lists the fields and their tiers."""
    import tomllib

    names = sorted(name.removesuffix(".toml") for name in os.listdir(_FOLDER) if name.endswith(".toml"))
    found = {}
    for name in sorted(names, key=lambda name: name != "en"):
        with open(os.path.join(_FOLDER, f"{name}.toml"), encoding="utf-8") as file:
            found[name] = tomllib.loads(file.read())
    return found


@cache
def get_words(path: str, language: str | None = None) -> tuple[str, ...]:
    """All that is listed at a path such as `states.done`, or below it, in one language or in all."""
    found: list[str] = []
    for word in map(
        str.strip, fold(",".join(_join_spellings(path, name) for name in _list_languages(language))).split(",")
    ):
        found += get_words(word[1:], language) if word.startswith("@") else [word]
    return tuple(dict.fromkeys(filter(None, found)))


@cache
def index_words(path: str, language: str | None = None) -> dict[str, int]:
    """For each word of a list with an order, such as the months, its place from 0."""
    spellings = (
        fold(each) for name in _list_languages(language) for each in _list_spellings(_get_entry(name, path), name)
    )
    return {word: at for listed in spellings for at, item in enumerate(listed.split(",")) for word in item.split()}


@cache
def list_all_words(language: str) -> frozenset[str]:
    """Every single word of a language, in lower case but with its accents."""
    text = " ".join(_list_spellings(load_languages()[language], language))
    return frozenset(re.findall(r"[^\W\d_]+", text.casefold()))


@cache
def get_meanings(table: str, language: str | None = None) -> dict[str, str]:
    """For each word of a table such as `states`, the key that it is listed under. Look up folded text."""
    return {word: key for key in load_languages()["en"][table] for word in get_words(f"{table}.{key}", language)}


@cache
def get_phrases(table: str) -> Phrases:
    """The headers of a kind of table, such as `jobs`. A job field that `en.toml` does not list goes by its own name."""
    listed = {
        field: tuple(", ".join(get_words(path)) for path in _list_tiers(f"{table}.{field}", tiers))
        for field, tiers in load_languages()["en"][table].items()
    }
    # The headers of an order are among those of a name.
    unlisted = [name for name in JOB_COLUMNS if table == "jobs" and name not in (*listed, "order")]
    return listed | {name: (name.replace("_", " "),) for name in unlisted}


def _list_tiers(path: str, tiers: str | Mapping[str, str]) -> list[str]:
    return [path] if isinstance(tiers, str) else [f"{path}.{tier}" for tier in tiers]


def _get_entry(language: str, path: str) -> object:
    entry, english = load_languages()[language], load_languages()["en"]
    for key in path.split("."):
        # Plain text in the place of tiers is the first of them.
        entry = entry.get(key, {}) if isinstance(entry, dict) else entry if key == next(iter(english)) else ""
        english = english[key]
    return entry


def _list_languages(language: str | None) -> list[str]:
    return [language] if language else list(load_languages())


def _join_spellings(path: str, language: str) -> str:
    return ",".join(_list_spellings(_get_entry(language, path), language))


def _list_spellings(entry: object, language: str) -> list[str]:
    """All the text at or below an entry, and the same in the language's other spelling."""
    text = _join_entry(entry)
    letters = _map_other_letters(language)
    return [text, text.translate(letters)] if letters and not text.isascii() else [text]


def _join_entry(entry: object) -> str:
    return ",".join(map(_join_entry, entry.values())) if isinstance(entry, dict) else str(entry)


@cache
def _map_other_letters(language: str) -> dict[int, str]:
    pairs = load_languages()[language].get("text", {}).get("spellings", "").replace(",", " ").split()
    return dict(zip(map(ord, pairs[::2]), pairs[1::2], strict=True))
