"""What the planner takes away."""

import base64
import hashlib
from contextlib import suppress
from pathlib import Path

from dueline import writing
from dueline.files.formats.saved_work import SUFFIX
from dueline.model.errors import InputError, collect_notices
from dueline.model.result import Result
from dueline.server.edits import edited
from dueline.server.outset import since
from dueline.server.plan_view import formats_for
from dueline.server.reading import problem_of
from dueline.server.work import Work, to_bytes


def download(work: Work, result: Result | None, suffix: str) -> tuple[str, bytes]:
    """A file's name and content. The name is never that of an input, which saving might then overwrite."""
    clock = result and result.problem.clock
    day = f"-{clock.start:%Y-%m-%d}" if clock else ""
    with collect_notices([]):
        if suffix == SUFFIX:
            return f"work{day}{SUFFIX}", to_bytes(_with_problem(work))
        if result is None or suffix not in formats_for(result):
            raise InputError("There is no plan to download in that format. Make a plan first.")
        name = f"plan{day}{suffix}"
        name = f"new-{name}" if name in (file.name for file in work.files) else name
        writing.check_fit(result.problem, Path(name))
        decimal = "," if work.options.decimal == "," else "."
        return name, writing.encoded(since(work.outset, result), suffix, decimal=decimal)


def _with_problem(work: Work) -> Work:
    """The command line can then solve work that has no plan yet."""
    with suppress(InputError):
        return work if work.problem else work.changed(problem=edited(problem_of(work), work.edits).to_dict())
    return work


def report_policy(page: bytes) -> str:
    """Lets a report run its own script and no other, in a frame of the page."""
    script = page.rpartition(b"</script>")[0].rpartition(b"<script")[2].partition(b">")[2]
    digest = base64.b64encode(hashlib.sha256(script).digest()).decode()
    allowed = f"script-src 'sha256-{digest}'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'"
    return f"default-src 'none'; {allowed}"
