"""All that a planner has done, as one value and as one file. docs/schema/work.schema.json describes the file."""

import hashlib
import io
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import msgspec

from dueline.files.formats.saved_work import FORMAT, VERSION, is_saved_work, refuse_newer_work
from dueline.model.basis import Basis, JobKey
from dueline.model.changes import Changes, Place
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.result import Result, Status
from dueline.model.schedule import Schedule
from dueline.report.shifts import shifts
from dueline.server.choices import File, Options, Record
from dueline.server.edits import Edit
from dueline.server.outset import Outset, outset_after

Document = dict[str, Any]


class Before(Record, frozen=True):
    """The plan before the last change: its cost, and the machine, start and end of each job that has moved since."""

    cost: float | None = None
    places: dict[str, tuple[str, float, float]] = msgspec.field(default_factory=dict)


class Work(Record, frozen=True):
    """`label` names the step that led here. `earlier` is the plan of the day before, which this work goes on from.

    `problem` is what the files, the options and the edits come to, and `plan` is its plan, each in its own format.
    `origin` is a digest of the files that the work was begun with.
    """

    label: str = ""
    options: Options = Options(goal="on-time")
    edits: tuple[Edit, ...] = ()
    files: tuple[File, ...] = ()
    earlier: Document | None = None
    problem: Document | None = None
    plan: Document | None = None
    before: Before | None = None
    outset: Outset | None = None
    origin: str = ""

    def changed(self, **changes: Any) -> "Work":
        return msgspec.structs.replace(self, **changes)

    def unplanned(self, **changes: Any) -> "Work":
        return self.changed(problem=None, plan=None, before=None, outset=None, **changes)

    def planned(self, result: Result, cost_before: float | None = None) -> "Work":
        before = None
        if (changes := result.changes) is not None:
            places = {name: changes.was[name] for name in (*changes.moved, *shifts(result))}
            before = Before(cost_before, {name: (was.machine, was.start, was.end) for name, was in places.items()})
        outset = outset_after(self.outset, result)
        return self.changed(problem=result.problem.to_dict(), plan=result.to_dict(), before=before, outset=outset)

    @property
    def has_schedule(self) -> bool:
        return self.plan is not None and self.plan.get("cost") is not None

    def result(self) -> Result | None:
        if self.problem is None or self.plan is None:
            return None
        try:
            return _result(Problem.from_dict(self.problem), self.plan, self.before or Before())
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"its plan is not as dueline wrote it ({error}).") from None


def plan_file(plan: Document) -> io.BytesIO:
    return File("the plan before", msgspec.json.encode(plan)).opened()


def digest_of(files: Sequence[File]) -> str:
    return hashlib.sha256(msgspec.msgpack.encode([file.content for file in files])).hexdigest()


def to_bytes(work: Work) -> bytes:
    # The options stand in full even where they are the default, as the command line has other defaults.
    parts = {"format": FORMAT, "version": VERSION, "options": work.options} | msgspec.to_builtins(work)
    return msgspec.json.encode(parts) + b"\n"


def schema() -> Document:
    """The JSON Schema of the file."""
    parts = msgspec.json.schema(Work)["$defs"]
    work = parts.pop("Work")
    head = {"format": {"const": FORMAT}, "version": {"const": VERSION}}
    own = {"title": "dueline's saved work", "properties": head | work["properties"], "required": list(head)}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **work, **own, "$defs": parts}


def work_in(file: File) -> Work | None:
    """None for a file of any other kind."""
    if FORMAT.encode() not in file.content:
        return None
    try:
        document = msgspec.json.decode(file.content.removeprefix(b"\xef\xbb\xbf"))
    except (ValueError, RecursionError):
        if file.content.lstrip()[:1] != b"{":
            return None
        raise InputError(f"{file.name} is cut short or damaged. Open another copy of the saved work.") from None
    if not is_saved_work(document):
        return None
    refuse_newer_work(file.name, document)
    try:
        return msgspec.convert({key: document[key] for key in document.keys() - {"format", "version"}}, Work)
    except msgspec.ValidationError as error:
        raise InputError(f"{file.name} is not as dueline wrote it: {error}. Open another copy.") from None


class _Outcome(msgspec.Struct):
    status: Status
    cost: float | None
    lower_bound: float
    due: float | None
    method: str
    runtime: float
    message: str = ""
    conflicts: tuple[str, ...] = ()


def _result(problem: Problem, plan: Document, before: Before) -> Result:
    warnings = [text for text in plan.get("warnings", ()) if isinstance(text, str)]
    problem = problem.replace(warnings=warnings, basis=Basis.from_dict(plan.get("plan_basis", {})))
    schedule = changes = None
    if plan["cost"] is not None:
        machine = {name: at for at, name in enumerate(problem.machine_names)}
        rows = plan["jobs"]
        if tuple(row["name"] for row in rows) != problem.name:
            raise ValueError("it has other jobs than its problem")
        start, end, position = ([row[key] for row in rows] for key in ("start", "end", "position"))
        places = [machine[row["machine"]] for row in rows]
        schedule = Schedule(places, start, end, position, plan["due"], problem.name, problem.machine_names)
    if "changes" in plan:
        was = {name: Place(JobKey(name), *place, False) for name, place in before.places.items()}
        changes = Changes(**{key: _frozen(value) for key, value in plan["changes"].items()}, was=was)
    outcome = msgspec.structs.asdict(msgspec.convert(plan, _Outcome))
    result = Result(problem=problem, schedule=schedule, changes=changes, **outcome)
    # A result adds some warnings by itself, which must not then stand twice.
    own = [text for text in warnings if text not in result.warnings[len(warnings) :]]
    return replace(result, problem=problem.replace(warnings=own))


def _frozen(value: Any) -> Any:
    return tuple(value) if isinstance(value, list) else value
