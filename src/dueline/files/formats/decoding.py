"""Bytes to text, whichever way the file was saved."""

import codecs
import re
from unicodedata import normalize

from dueline.files.cells.table import make_file_error, make_option_error
from dueline.files.formats.source import Source
from dueline.model.errors import notify
from dueline.model.notices import Location, Remedy
from dueline.model.text import enquote

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# In order of likelihood, which settles ties.
_CODE_PAGES = ("cp1252", "cp1251", "cp1250", "cp1254", "cp866", "koi8-u", "mac-cyrillic", "cp850", "mac-roman")
_OTHER_CODE_PAGES = ("gb18030", "cp932", "cp949", "big5", "cp1253", "cp1255", "cp1256", "cp874")
_CYRILLIC = "а-яёіїєґА-ЯЁІЇЄҐ"
_ACCENTED = "À-ÖØ-öø-ž"
_SIGNS = "€£°№“”„‘…×±µ²³¼½¾§®™•ºª"
# What text in the wrong code page is full of, and real words seldom have.
_ODDITIES = (
    rf"[^\x00-\x7f{_CYRILLIC}{_ACCENTED}\xa0{_SIGNS}«»’–—]",
    rf"(?<=[a-zA-Z])[{_CYRILLIC}{_SIGNS}«»](?=[a-zA-Z])",
    rf"(?<=[a-zA-Z]{{2}})[{_CYRILLIC}]|[{_CYRILLIC}](?=[a-zA-Z]{{2}})",
    rf"(?<=[{_CYRILLIC}])[{_SIGNS}](?=[{_CYRILLIC}])",
    r"(?<=[а-яёіїєґ])[А-ЯЁІЇЄҐ]|(?<=[a-zß-ÿ])[À-Þ]",
    rf"(?<![a-zA-Z])(?![àéèØø]\b)[{_ACCENTED}](?![{_ACCENTED}]?[a-zA-Z])",
    r"\b[ьъыЬЪЫ]",
    rf"[{_SIGNS}]{{2}}|(?<=[a-z]{{2}})[³¼½¾±µ£]|[£³¼¾][a-z]{{2}}",
)
_COMMON_CYRILLIC = "оаеинтрсвлкі"
_SAMPLE_BYTES = 20_000
_HEADER_BYTES = 2_000


def decode(source: Source, encoding: str | None) -> str:
    """The text with composed accents, and without the padding and code fences that come from copying."""
    content = source.content
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    name = marked or encoding or _detect_utf16(content)
    if name is None and re.search(rb"[\x01-\x08\x0e-\x19].{0,40}[\x00-\x08\x0e-\x19]", content[:4096], re.S):
        raise make_file_error(source.label, " is not text or a workbook. Save it as CSV or .xlsx.", code="binary-file")
    try:
        text = content.decode(name or "utf-8")
    except UnicodeDecodeError as error:
        if name is not None or _is_mostly_utf8(content):
            line = content[: error.start].count(b"\n") + 1
            found = f", line {line}: byte 0x{content[error.start]:02X} is not in the encoding {name or 'utf-8'}. "
            advice = "Save the file as UTF-8, or name its encoding with ", Remedy("encoding"), "."
            raise make_file_error(source.label, found, advice, code="wrong-encoding", row=line) from None
        text = _decode_legacy(source)
    except (LookupError, ValueError):
        raise make_option_error("encoding", name, "is unknown. Use a name such as cp1251.") from None
    text = normalize("NFC", text).replace("\0", "").replace("\ufeff", "").rstrip("\x1a")
    if text.lstrip().startswith("```"):
        text = re.sub(r"(?m)^[ \t]*```.*", "", text)
    return text


def _detect_utf16(content: bytes) -> str | None:
    """Digits and separators have a zero byte in UTF-16, and always on the same side."""
    even, odd = content[:4096:2].count(0), content[1:4096:2].count(0)
    if len(content) % 2 or max(even, odd) * 12 < len(content[:4096]) or min(even, odd) * 8 >= max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _is_mostly_utf8(content: bytes) -> bool:
    text = content.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken > 2 * broken


def _decode_legacy(source: Source) -> str:
    # General detectors need paragraphs of prose; a job list may have one accent. So they come second.
    pieces = re.finditer(rb"[a-zA-Z]{0,12}[\x80-\xff][a-zA-Z\x80-\xff]*", source.content)
    sample = b""
    for piece in pieces:
        if len(sample := sample + piece[0][:200] + b" ") > _SAMPLE_BYTES:
            break
    known = _count_known_words(source.content)
    likeliest = [page for page in known if known[page][0] == max(known.values())[0]]
    name = min(likeliest, key=lambda page: (_rate_oddness(sample.decode(page, "replace")), -known[page][1]))
    is_odd = not known[name][0] and _rate_oddness(sample.decode(name, "replace")) > 0.2
    if is_odd and re.search(rb"[\x80-\xff]{4}", sample):
        name = _detect_other_script(source.content[: 1 << 20]) or name
    text = source.content.decode(name, "replace")
    word = re.search(r"\w{0,12}[^\x00-\x7f\W]\w{0,12}", text) or re.search(r"[^\x00-\x7f]", text)
    example = enquote(word[0] if word else "")
    found = f"{source.label} is not in UTF-8, and was read in the encoding {name}, which gives {example}. "
    advice = "If that is wrong, give ", Remedy("encoding"), "."
    notify(found, advice, code="encoding-guessed", place=Location(source.label), encoding=name)
    return text


def _count_known_words(content: bytes) -> dict[str, tuple[int, int]]:
    """For each code page that may fit, two counts of the usual words that it reveals at the top of the file.

    First those outside ASCII, which prove a page. Then all those of a language that uses it, which break a tie.
    """
    from dueline.files.cells.lexicon import UNSPACED, get_words, list_all_words, load_languages

    usual = frozenset().union(*map(list_all_words, load_languages()))
    found = {}
    for page in dict.fromkeys((*_CODE_PAGES, *get_words("text.code_pages"))):
        top = content[:_HEADER_BYTES].decode(page, "replace").casefold()
        seen = {word for word in re.findall(r"[^\W\d_]+", top) if len(word) > 2}
        for run in re.findall(f"[{UNSPACED}]{{2,}}", top):
            seen.update((run, run[:2], run[-2:]))
        proofs = sum(not word.isascii() for word in seen & usual)
        at_home = [
            len(seen & list_all_words(name)) for name in load_languages() if page in get_words("text.code_pages", name)
        ]
        if page in _CODE_PAGES:
            found[page] = (proofs, max(at_home, default=0))
        elif proofs and "\ufffd" not in content.decode(page, "replace"):
            found[page] = (proofs, max(at_home))
    return found


def _detect_other_script(content: bytes) -> str | None:
    """The code page of words that are neither Latin nor Cyrillic."""
    from charset_normalizer import from_bytes

    # Chinese read as Japanese is full of half-width kana, which Japanese text itself seldom has.
    guesses = from_bytes(content, cp_isolation=list(_OTHER_CODE_PAGES))
    return next((each.encoding for each in guesses if not re.search("[\uff61-\uff9f]", str(each))), None)


def _rate_oddness(text: str) -> float:
    """Oddities for each letter outside ASCII. Rare Cyrillic letters break ties between Cyrillic pages."""
    oddities = sum(len(re.findall(pattern, text)) for pattern in _ODDITIES)
    rare = sum(letter not in _COMMON_CYRILLIC for letter in re.findall(f"[{_CYRILLIC}]", text.lower()))
    return (oddities + rare / 20) / max(1, sum(not letter.isascii() for letter in text))
