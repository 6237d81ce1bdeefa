"""The value types that pass between this layer and a front end, and the helpers that put values into words."""

from typing import TYPE_CHECKING

from dueline import __version__
from dueline.files.cells.size_limits import MOST_FILE_BYTES
from dueline.model.changes import Changes
from dueline.model.errors import DuelineWarning, InputError, collect_notices
from dueline.model.notices import Notice, Remedy
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.text import enquote, format_number, list_names, pluralize
from dueline.solvers.core.limits import Progress

if TYPE_CHECKING:  # only `inspect` needs their module
    from dueline.files.problems.inspection import ColumnReading as ColumnReading
    from dueline.files.problems.inspection import TableReading as TableReading

__all__ = [
    "MOST_FILE_BYTES",
    "Changes",
    "DuelineWarning",
    "InputError",
    "Notice",
    "Problem",
    "Progress",
    "Remedy",
    "Result",
    "__version__",
    "collect_notices",
    "enquote",
    "format_number",
    "list_names",
    "pluralize",
]
