"""The one reading of an input. Notes, warnings, `inspect` and the problem are all made from it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from dueline.files.cells.table import Faults, Table
from dueline.files.tables.options import ReadOptions
from dueline.model.errors import DuelineWarning, InputError
from dueline.model.notices import Notice
from dueline.model.problem import Problem

if TYPE_CHECKING:
    from dueline.files.problems.jobs.job_rows import JobRows
    from dueline.files.tables.timescale import Timescale


@dataclass
class Reading:
    """What each table, column and skipped row is taken for, as far as reading got.

    It ends with a `problem` or with a `refusal`. `work` has each job's cells, row and status, and the finished jobs.
    `undated` are the jobs that were let pass with no due date, as their order is quoted or promised.
    """

    options: ReadOptions
    given: object
    tables: list[Table] = field(default_factory=list)
    faults: Faults = field(default_factory=Faults)
    collected: list[DuelineWarning] = field(default_factory=list)
    work: "JobRows | None" = None
    timescale: "Timescale | None" = None
    undated: tuple[str, ...] = ()
    problem: Problem | None = None
    refusal: InputError | None = None

    @property
    def notices(self) -> tuple[Notice, ...]:
        """The notes and warnings, each once, in the order in which they arose."""
        return tuple({str(each): each.notice for each in self.collected}.values())

    @property
    def notes(self) -> tuple[str, ...]:
        """The sentence of each note."""
        return tuple(str(each) for each in self.notices if each.level == "note")

    @property
    def warnings(self) -> tuple[str, ...]:
        """The sentence of each warning."""
        return tuple(str(each) for each in self.notices if each.level == "warning")

    def get_table(self, kind: str) -> Table | None:
        """Return the first table of a kind, such as "jobs"."""
        return next((table for table in self.tables if table.kind == kind), None)

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Keep the first refusal and go on, so that the other tables can still be shown."""
        try:
            yield
        except InputError as error:
            self.refusal = self.refusal or error
