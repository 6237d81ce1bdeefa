"""What becomes of the work when files are brought to it."""

import re
from collections.abc import Sequence
from contextlib import suppress

import dueline
from dueline.files.cells.size_limits import MOST_FILE_BYTES
from dueline.model.errors import InputError
from dueline.model.text import listed
from dueline.server.choices import File, opened
from dueline.server.commands import Bring
from dueline.server.plan_view import plan_view
from dueline.server.work import Work, work_in

_MOST_LETTERS = 200


def brought(work: Work, command: Bring) -> Work:
    files = [File(_label(file.name), file.content) for file in command.files]
    for file in files:
        if saved := _saved_work(file):
            work, command = saved, Bring((), "next" if saved.has_schedule else "add", command.start)
            files.remove(file)
            if not files:
                return work
            break
    names = listed([file.name for file in files])
    if command.how == "fresh":
        work = Work()
    if command.how != "next" or not work.has_schedule:
        return work.unplanned(label=f"Bring {names}", files=_joined(work.files, files))
    kept = [file for file in work.files if file.name not in _outdated(work, files)]
    return work.unplanned(
        label=f"Plan on with {names}" if files else "Plan on from a later time",
        files=_joined(kept, files),
        options=work.options.changed({"start": command.start, "sheets": _sheets(work, _joined(kept, files))}),
        earlier=work.plan,
    )


def _label(name: str) -> str:
    return re.split(r"[/\\]", name)[-1][-_MOST_LETTERS:] or "file"


def _saved_work(file: File) -> Work | None:
    if (work := work_in(file)) is None:
        return None
    try:
        # Work that cannot be shown must not take the place of work that can.
        if result := work.result():
            plan_view(result, work)
        list(map(str, work.edits))
    except Exception as error:
        raise InputError(f"{file.name} is damaged: {error} Open another copy of the saved work.") from None
    return work.changed(label=f"Open {file.name}")


def _joined(old: Sequence[File], new: Sequence[File]) -> tuple[File, ...]:
    """A new file takes the place of an old one of the same name."""
    files = tuple({file.name: file for file in (*old, *new)}.values())
    if sum(len(file.content) for file in files) > MOST_FILE_BYTES:
        raise InputError(f"The files are over the limit of {MOST_FILE_BYTES >> 20:,} MB. Bring fewer or smaller ones.")
    return files


def _outdated(work: Work, new: Sequence[File]) -> set[str]:
    """An export often has the day in its name. So a file also outdates those that held the same kinds of table."""
    old = _kinds(work, work.files)
    renamed = [file for file in new if file.name not in old]
    outdated = {name for name in old if _undated(name) in (_undated(file.name) for file in renamed)}
    if strangers := [file for file in renamed if _undated(file.name) not in map(_undated, old)]:
        found = _kinds(work, [*(file for file in work.files if "jobs" not in old[file.name]), *strangers])
        kinds = {kind for file in strangers for kind in found[file.name]} or {"jobs"}
        outdated |= {name for name, own in old.items() if own and (own <= kinds or "jobs" in own & kinds)}
    return outdated


def _undated(name: str) -> str:
    return re.sub(r"[\W\d_]+", "", name.casefold())


def _kinds(work: Work, files: Sequence[File]) -> dict[str, set[str]]:
    kinds: dict[str, set[str]] = {file.name: set() for file in files}
    with suppress(InputError):
        reading = dueline.inspect(opened(files), **work.options.keywords() | {"sheets": _sheets(work, files)})
        for table in reading.tables:
            kinds.setdefault(table.file, set()).update([table.kind] if table.kind else [])
        if reading.problem is not None and not reading.tables:  # a problem in JSON
            kinds[files[0].name].add("jobs")
    return kinds


def _sheets(work: Work, files: Sequence[File]) -> dict[str, str]:
    """The choices of tables, less those that name a file which is gone."""
    gone = {file.name for file in work.files} - {file.name for file in files}
    return {kind: name for kind, name in work.options.sheets.items() if name not in gone}
