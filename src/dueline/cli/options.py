"""The options that several commands share, each declared once."""

from dataclasses import asdict, dataclass
from typing import Annotated, ClassVar

from dueline.cli.parser import option
from dueline.files.problems.reading import problem_from
from dueline.files.tables.options import ReadOptions
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.text import quoted

Text = str | None


@dataclass(frozen=True)
class Inputs:
    """The job list and how to read it."""

    TITLE: ClassVar = "the problem"

    jobs: Annotated[str, option("JOBS", "CSV, text, workbook or JSON file; - for standard input.")]
    machines: Annotated[Text, option("N|NAME,NAME|FILE", "A count, names or a file. Default: 1.")] = None
    speeds: Annotated[Text, option("1,2", "Each machine's speed: 2 is twice as fast.")] = None
    time_factors: Annotated[Text, option("1,1.3", "Each machine's time factor: 2 is twice as slow.")] = None
    due: Annotated[Text, option("WHEN", "Due date of jobs with none: 40, 18:00 or 2027-03-01 18:00.")] = None
    early_cost: Annotated[Text, option("A", "Cost of ending one unit of time early. Default: 1.")] = None
    late_cost: Annotated[Text, option("B", "Cost of ending one unit of time late. Default: 1.")] = None
    no_late: Annotated[bool, option(None, "Make every due date a hard limit.")] = False
    setups: Annotated[Text, option("FILE", "Setup times between families, as a list or a matrix.")] = None
    start: Annotated[Text, option("WHEN", "When the plan begins. Default: now.")] = None
    unit: Annotated[Text, option("s|min|h|d", "The unit of bare numbers, of costs and of the plan.")] = None
    timezone: Annotated[Text, option("ZONE", "Such as Europe/Kyiv, to follow clock changes.")] = None
    hours: Annotated[Text, option("SHIFTS", "Working hours, such as 'Mon-Fri 08:00-16:00'.")] = None
    days_off: Annotated[list[str] | None, option("DATE,DATE", "Holidays; DATE..DATE is a range.")] = None
    column: Annotated[list[str] | None, option("FIELD=HEADER", "The column that holds a field; FIELD= for none.")] = (
        None
    )
    date_order: Annotated[Text, option("dmy|mdy", "How to read a date such as 03/04/2027.")] = None
    decimal: Annotated[Text, option(".|,", "The decimal mark, for a number such as 1,250.")] = None
    sheet: Annotated[Text, option("NAME", "The workbook's sheet of jobs.")] = None
    encoding: Annotated[Text, option("NAME", "The encoding of text files, such as cp1251.")] = None

    def options(self) -> ReadOptions:
        given = asdict(self)
        del given["jobs"], given["column"]
        columns = {}
        for choice in self.column or ():
            field, equals, header = choice.partition("=")
            if not equals:
                raise InputError(f"--column: {quoted(choice)} has no =. Write it as duration=HEADER.")
            columns[field] = header
        return ReadOptions(**given, columns=columns)

    def read(self) -> Problem:
        return problem_from(self.jobs, self.options())


@dataclass(frozen=True)
class Limits:
    """How long to search. The fields are keywords of `dueline.solve`."""

    TITLE: ClassVar = "the search"

    time_limit: Annotated[float | None, option("SECONDS", "Default: until proven or stalled, at most 10.")] = None
    threads: Annotated[int | None, option("N", "Default: every core.")] = None
    seed: Annotated[int, option("N", "Seed of the search. Default: 0.")] = 0
