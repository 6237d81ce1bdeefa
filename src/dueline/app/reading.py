"""Read a user's files with their options: as a problem, or as a report on how they are taken."""

from collections.abc import Mapping, Sequence
from inspect import signature
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from dueline.files.cells.table import Fault
from dueline.files.formats.saving import check_targets, save
from dueline.files.problems.reading import read, read_quietly
from dueline.files.problems.record import Reading
from dueline.files.problems.settings import build_options, save_settings
from dueline.files.tables.options import KINDS, ReadOptions
from dueline.model.errors import InputError
from dueline.model.notices import Notice
from dueline.model.text import enquote, suggest

if TYPE_CHECKING:
    from dueline.files.problems.inspection import Inspection


class Inputs(NamedTuple):
    """The jobs to plan, and how to read them.

    Attributes:
        jobs: What `dueline.read` takes. To plan again, it may also be a `Problem`.
        options: The options of reading, with those of a settings file filled in.
    """

    jobs: Any
    options: ReadOptions

    @classmethod
    def from_keywords(cls, jobs: Any, keywords: Mapping[str, Any]) -> "Inputs":
        """Check the keywords of `dueline.read`, and add those of the file that `settings` names."""
        return cls(jobs, build_options(keywords))

    def save_settings(self, path: str) -> None:
        """Write the options that describe the shop to a TOML file."""
        save_settings(self.options, path)


class InputReport(NamedTuple):
    """How files are read, with the notices as values.

    Attributes:
        inspection: What `dueline.inspect` returns.
        notices: Its notes and warnings, each once.
        error: Why the files would be refused, if they would.
        faults: The cells that cannot be used: the first few of each kind of fault.
        row_numbers: For each table, the number that each of its rows has in the file.
        cells: For each table, the cells of each column.
    """

    inspection: "Inspection"
    notices: tuple[Notice, ...]
    error: Notice | None
    faults: list[Fault]
    row_numbers: list[Sequence[int]]
    cells: list[list[Sequence[str]]]

    @classmethod
    def from_reading(cls, reading: Reading) -> "InputReport":
        """Describe a reading, whether it ended with a problem or with a refusal."""
        from dueline.files.problems.inspection import build_inspection

        return cls(
            build_inspection(reading),
            reading.notices,
            reading.refusal.notice if reading.refusal else None,
            reading.faults.first,
            [table.rows for table in reading.tables],
            [[column.cells for column in table.columns] for table in reading.tables],
        )


def refuse_unknown_keywords(function: str, keywords: Mapping[str, Any]) -> None:
    """Refuse a keyword that `dueline.read` does not have, in the name of the `function` that was given it."""
    known = list(signature(read).parameters)[1:]
    for name in (name for name in keywords if name not in known):
        raise InputError(f"{function} has no option {enquote(name)}. {suggest(name, known)}", code="unknown-option")


def inspect_inputs(inputs: Inputs) -> InputReport:
    """Report how each sheet, column and row is read, even where the files would be refused.

    Raises:
        InputError: Not one table could be opened.
    """
    reading = read_quietly(inputs.jobs, inputs.options)
    if reading.refusal is not None and not reading.tables:
        raise reading.refusal
    return InputReport.from_reading(reading)


def is_table_kind(word: str) -> bool:
    """Whether a word names what a table may hold, as "routing" and "machines" do."""
    return word in KINDS


def write_template(path: str) -> Path:
    """Write a workbook of example jobs and machines for the user to fill in, and return its path.

    Raises:
        InputError: The file exists, does not end in .xlsx, or cannot be written.
    """
    from dueline.files.problems.template import format_template

    (target,) = check_targets([path], [".xlsx"])
    if target.exists():
        raise InputError(f"{target} already exists, and may be filled in. Choose another name.", code="file-exists")
    save(target, format_template())
    return target
