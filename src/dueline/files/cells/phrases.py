"""The usual headers and words of all languages together, by what they are for."""

from dueline.files.cells.lexicon import languages, phrases, words

JOBS = phrases("jobs")
PLAN = {"name": ("name", *(tier.removeprefix("name, ") for tier in JOBS["name"]))} | phrases("plan")

SHEETS = {kind: frozenset(words(f"sheets.{kind}")) for kind in languages()["en"]["sheets"]}
TOTALS = "|".join(words("cells.total"))
AVERAGES = "|".join(words("cells.average"))
ANY_MACHINE = frozenset(words("cells.any"))
BEFORE_FIRST_JOB = frozenset(words("cells.before_first_job"))
