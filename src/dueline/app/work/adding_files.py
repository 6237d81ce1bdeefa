"""Add files to the work: more tables, the next export, or saved work."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

from dueline.app.reading import inspect_inputs
from dueline.app.work.commands import AddFiles
from dueline.app.work.days import close_day, measure_time_since
from dueline.app.work.options import WorkFile, to_inputs
from dueline.app.work.state import Work, parse_work
from dueline.files.cells.size_limits import MOST_FILE_BYTES
from dueline.model.errors import InputError
from dueline.model.result import Result
from dueline.model.text import list_names

_MOST_LETTERS = 200

Viewer = Callable[[Result, Work], object]
"""How a front end shows a plan. It raises for one that it cannot show."""


def add_files(work: Work, command: AddFiles, view: Viewer | None) -> Work:
    """Return the work with the command's files. Saved work among them takes the place of the present work."""
    files = [WorkFile(strip_folders(file.name), file.content) for file in command.files]
    for file in files:
        if saved := _open_saved_work(file, view):
            work, command = saved, AddFiles((), "next" if saved.has_schedule else "add", command.start)
            files.remove(file)
            if not files:
                return work
            break
    names = list_names([file.name for file in files])
    if command.how == "fresh":
        work = Work()
    if command.how != "next":
        return _put_files(work, work.files, files).replace(label=f"Bring {names}")
    replaced = _find_replaced(work, files) if files else set()
    kept = [file for file in work.files if file.name not in replaced]
    options = work.options.replace({"start": command.start}) if command.start or work.has_schedule else work.options
    if work.plan is not None and work.has_schedule:
        if not measure_time_since(work.plan, options) and all(file in work.files for file in files):
            return work
        work = close_day(work)
    elif work.earlier is not None:
        measure_time_since(work.earlier, options)
    options = options.replace({"sheets": _keep_sheet_choices(work, [*kept, *files])})
    label = f"Plan on with {names}" if files else "Plan on from a later time"
    return _put_files(work, kept, files).replace(label=label, options=options)


def _put_files(work: Work, kept: Sequence[WorkFile], new: Sequence[WorkFile]) -> Work:
    names = None if work.new_files is None else (*work.new_files, *(file.name for file in new))
    return work.drop_plan(files=_merge_files(kept, new), new_files=names)


def strip_folders(name: str) -> str:
    """Return a file's name as the work keeps it: without its folders, and not too long."""
    return re.split(r"[/\\]", name)[-1][-_MOST_LETTERS:] or "file"


def _open_saved_work(file: WorkFile, view: Viewer | None) -> Work | None:
    if (work := parse_work(file)) is None:
        return None
    try:
        # Work that cannot be shown must not take the place of work that can.
        if (result := work.load_result()) and view:
            view(result, work)
        [str(fact.edit) for fact in work.log]
    except Exception as error:
        text = f"{file.name} is damaged: {error} Open another copy of the saved work."
        raise InputError(text, code="work-damaged") from None
    return work.replace(label=f"Open {file.name}")


def _merge_files(old: Sequence[WorkFile], new: Sequence[WorkFile]) -> tuple[WorkFile, ...]:
    """A new file takes the place of an old one of the same name."""
    files = tuple({file.name: file for file in (*old, *new)}.values())
    if sum(len(file.content) for file in files) > MOST_FILE_BYTES:
        text = f"The files are over the limit of {MOST_FILE_BYTES >> 20:,} MB. Bring fewer or smaller ones."
        raise InputError(text, code="files-too-large")
    return files


def _find_replaced(work: Work, new: Sequence[WorkFile]) -> set[str]:
    """Name the old files that new files of other names replace.

    An export often has the day in its name. So a file replaces one whose name differs only in its digits, or else
    those that held the same kinds of table.
    """
    old = _find_table_kinds(work, work.files)
    renamed = [file for file in new if file.name not in old]
    outdated = {name for name in old if _strip_date(name) in (_strip_date(file.name) for file in renamed)}
    if unknown := [file for file in renamed if _strip_date(file.name) not in map(_strip_date, old)]:
        found = _find_table_kinds(work, [*(file for file in work.files if "jobs" not in old[file.name]), *unknown])
        kinds = {kind for file in unknown for kind in found[file.name]} or {"jobs"}
        outdated |= {name for name, own in old.items() if own and (own <= kinds or "jobs" in own & kinds)}
    return outdated


def _strip_date(name: str) -> str:
    return re.sub(r"[\W\d_]+", "", name.casefold())


def _find_table_kinds(work: Work, files: Sequence[WorkFile]) -> dict[str, set[str]]:
    kinds: dict[str, set[str]] = {file.name: set() for file in files}
    with suppress(InputError):
        options = work.options.replace({"sheets": _keep_sheet_choices(work, files)})
        reading = inspect_inputs(to_inputs(files, options)).inspection
        for table in reading.tables:
            kinds.setdefault(table.file, set()).update([table.kind] if table.kind else [])
        if reading.problem is not None and not reading.tables:  # a problem in JSON
            kinds[files[0].name].add("jobs")
    return kinds


def _keep_sheet_choices(work: Work, files: Sequence[WorkFile]) -> dict[str, str]:
    """Return the choices of tables, less those that name a file which is gone."""
    gone = {file.name for file in work.files} - {file.name for file in files}
    return {kind: name for kind, name in work.options.sheets.items() if name not in gone}
