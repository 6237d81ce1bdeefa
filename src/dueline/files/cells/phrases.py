"""The usual headers and words of all languages together, by what they are for."""

from dueline.files.cells.lexicon import get_phrases, get_words, load_languages

JOBS = get_phrases("jobs")
PLAN = {"name": ("name", *(tier.removeprefix("name, ") for tier in JOBS["name"]))} | get_phrases("plan")

SHEETS = {kind: frozenset(get_words(f"sheets.{kind}")) for kind in load_languages()["en"]["sheets"]}
TOTALS = "|".join(get_words("cells.total"))
AVERAGES = "|".join(get_words("cells.average"))
ANY_MACHINE = frozenset(get_words("cells.any"))
BEFORE_FIRST_JOB = frozenset(get_words("cells.before_first_job"))
