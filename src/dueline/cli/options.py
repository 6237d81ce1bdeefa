"""The options that several commands share, each declared once."""

from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Annotated, ClassVar

from dueline.app.reading import Inputs, is_table_kind
from dueline.app.values import InputError, Remedy, enquote
from dueline.cli.console import say
from dueline.cli.parser import option

Text = str | None
Texts = list[str] | None


class TextFormat(StrEnum):
    """What `check` and `inspect` can print."""

    TABLE = "table"
    JSON = "json"


TextFormatFlag = Annotated[TextFormat, option(None, "What to print.", "--format")]


@dataclass(frozen=True)
class InputFlags:
    """The job list and how to read it: a flag for each keyword of `dueline.read`."""

    TITLE: ClassVar = "the problem"

    jobs: Annotated[str, option("JOBS", "CSV, text, workbook or JSON file; - for standard input.")]
    machines: Annotated[Text, option("N|NAME,NAME|FILE", "A count, names or a file. Default: 1.")] = None
    speeds: Annotated[Text, option("1,2", "Each machine's speed: 2 is twice as fast.")] = None
    time_factors: Annotated[Text, option("1,1.3", "Each machine's time factor: 2 is twice as slow.")] = None
    due: Annotated[Text, option("WHEN", "Due date of jobs with none: 40, 18:00 or 2027-03-01 18:00.")] = None
    early_cost: Annotated[Text, option("A", "Cost of ending one unit of time early. Default: 1.")] = None
    late_cost: Annotated[Text, option("B", "Cost of ending one unit of time late. Default: 1.")] = None
    late_fee: Annotated[Text, option("F", "Paid once by a job that is late at all. Default: 0.")] = None
    margin: Annotated[Text, option("TIME", "Aim this much before each due date, such as 2h.")] = None
    goal: Annotated[Text, option("balanced|on-time|asap", "Sets the default costs. Default: balanced.")] = None
    priority: Annotated[Text, option("VALUE=FACTOR,...", "Multiplies late costs by the Priority column.")] = None
    no_late: Annotated[bool, option(None, "Make every due date a hard limit.")] = False
    setups: Annotated[Text, option("FILE", "Setup times between families, as a list or a matrix.")] = None
    routing: Annotated[Text, option("FILE", "The steps of each product or order.")] = None
    calendar: Annotated[Text, option("FILE", "When each machine is open.")] = None
    downtime: Annotated[Text, option("FILE", "When machines stand still.")] = None
    start: Annotated[Text, option("WHEN", "When the plan begins. Default: now.")] = None
    unit: Annotated[Text, option("s|min|h|d", "The unit of bare numbers, of costs and of the plan.")] = None
    timezone: Annotated[Text, option("ZONE", "Such as Europe/Kyiv, to follow clock changes.")] = None
    hours: Annotated[Text, option("SHIFTS", "Working hours, such as 'Mon-Fri 08:00-16:00'.")] = None
    days_off: Annotated[Texts, option("DATE,DATE", "Holidays; DATE..DATE is a range.")] = None
    column: Annotated[Texts, option("FIELD=HEADER", "A field's column, or its place as #3; FIELD= for none.")] = None
    date_order: Annotated[Text, option("dmy|mdy|ymd", "How to read a date such as 03/04/2027 or 27/03/04.")] = None
    decimal: Annotated[Text, option(".|,", "The decimal mark, for a number such as 1,250.")] = None
    column_unit: Annotated[Texts, option("FIELD=UNIT", "The unit of one column's bare numbers.")] = None
    sheet: Annotated[Texts, option("[KIND=]NAME", "The sheet of jobs, or of another kind: routing=Steps.")] = None
    leave_out: Annotated[Texts, option("NAME", "A column or sheet to pass over, with no warning.")] = None
    encoding: Annotated[Text, option("NAME", "The encoding of text files, such as cp1251.")] = None
    strict: Annotated[bool, option(None, "Refuse input that raises a warning.")] = False
    settings: Annotated[Text, option("FILE", "Take options from this TOML file. Those given here win.")] = None
    save_settings: Annotated[Text, option("FILE", "Keep the options that describe the shop in a TOML file.")] = None

    def to_inputs(self) -> Inputs:
        """Turn the flags into the keywords of `dueline.read`, and check them."""
        given = asdict(self)
        del given["jobs"], given["save_settings"]
        given["columns"] = _parse_pairs("columns", given.pop("column"), "duration=HEADER")
        given["column_units"] = _parse_pairs("column_units", given.pop("column_unit"), "due=d")
        # The name of a sheet may itself hold a =.
        by_kind = [each for each in self.sheet or () if is_table_kind(each.partition("=")[0]) and "=" in each]
        given["sheets"] = _parse_pairs("sheets", by_kind, "routing=NAME")
        given["sheet"] = next((each for each in reversed(self.sheet or ()) if each not in by_kind), None)
        return Inputs.from_keywords(self.jobs, given)

    def write_settings(self) -> None:
        """Save the settings, if that was asked for. A command does so once the files have been read with them."""
        if self.save_settings is not None:
            self.to_inputs().save_settings(self.save_settings)
            say(f"Wrote {self.save_settings}.")


def _parse_pairs(keyword: str, choices: Texts, example: str) -> dict[str, str]:
    pairs = {}
    for choice in choices or ():
        name, equals, value = choice.partition("=")
        if not equals:
            raise InputError(
                Remedy(keyword), f": {enquote(choice)} has no =. Write it as {example}.", code="bad-option"
            )
        pairs[name] = value
    return pairs


PromiseFlag = Annotated[Texts, option("NAME=WHEN", "Promise an order for this date; NAME= drops it. May be repeated.")]
FreezeFlag = Annotated[Text, option("TIME", "Fix the jobs that were to start within this time.")]


def parse_promises(promise: Texts) -> dict[str, str]:
    """Turn the flags `--promise` into a date for each order. An order's name may itself hold a =."""
    for each in (each for each in promise or () if "=" not in each):
        text = f': {enquote(each)} has no =. Write it as "4711=2027-03-05 12:00".'
        raise InputError(Remedy("promises"), text, code="bad-option")
    return {name: when for name, _, when in (each.rpartition("=") for each in promise or ())}


@dataclass(frozen=True)
class SearchFlags:
    """How long to search. The fields are keywords of `dueline.solve`."""

    TITLE: ClassVar = "the search"

    time_limit: Annotated[float | None, option("SECONDS", "Default: until proven or stalled, at most 10.")] = None
    threads: Annotated[int | None, option("N", "Default: every core.")] = None
    seed: Annotated[int, option("N", "Seed of the search. Default: 0.")] = 0


@dataclass(frozen=True)
class PlanSearchFlags(SearchFlags):
    """The further limits that a search for a plan takes, and a quote does not."""

    gap: Annotated[float, option("SHARE", "Stop once proven within this share, such as 0.01.")] = 0
    max_iterations: Annotated[int | None, option("N", "A limit on work that repeats exactly.")] = None
