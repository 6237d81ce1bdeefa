"""The files that a user takes away: the plan in any format, or the work itself."""

from contextlib import suppress
from pathlib import Path

from dueline.app.work.baseline import count_changes_since
from dueline.app.work.shop import derive_shop
from dueline.app.work.state import Work, encode_work
from dueline.app.writing import check_format, encode, list_formats
from dueline.files.formats.saved_work import SUFFIX
from dueline.model.errors import InputError, collect_notices
from dueline.model.result import Result


def make_download(work: Work, result: Result | None, suffix: str) -> tuple[str, bytes]:
    """Make a file's name and content. The name is never that of an input, which saving might then overwrite."""
    clock = result and result.problem.clock
    day = f"-{clock.start:%Y-%m-%d}" if clock else ""
    with collect_notices([]):
        if suffix == SUFFIX:
            return f"work{day}{SUFFIX}", encode_work(_add_problem(work))
        if result is None or suffix not in list_formats(result):
            raise InputError("There is no plan to download in that format. Make a plan first.", code="no-plan")
        name = f"plan{day}{suffix}"
        name = f"new-{name}" if name in (file.name for file in work.files) else name
        check_format(result.problem, Path(name))
        decimal = "," if work.options.decimal == "," else "."
        return name, encode(
            count_changes_since(work.baseline, result, with_dropped=suffix == ".ics"), suffix, decimal=decimal
        )


def _add_problem(work: Work) -> Work:
    """Give work that has no plan yet its problem, so that the command line can solve it."""
    with suppress(InputError):
        return work if work.problem else work.replace(problem=derive_shop(work).problem.to_dict())
    return work
