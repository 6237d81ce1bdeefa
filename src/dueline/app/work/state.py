"""All that a user has done, as one value and as one file. docs/schema/work.schema.json describes the file."""

import hashlib
import io
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import msgspec

from dueline.app.work.baseline import Baseline, update_baseline
from dueline.app.work.facts import Fact
from dueline.app.work.listing import ListedJob
from dueline.app.work.migration import migrate_work
from dueline.app.work.moments import Moment
from dueline.app.work.options import Record, WorkFile, WorkOptions
from dueline.files.formats.saved_work import FORMAT, SUFFIX, VERSION, is_saved_work, refuse_newer_work
from dueline.model.basis import JobKey, PlanBasis, gather_basis
from dueline.model.changes import Changes, Place
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.result import Result, Status
from dueline.model.schedule import Schedule
from dueline.report.time_shifts import find_time_shifts

Document = dict[str, Any]


class PreviousPlan(Record, frozen=True):
    """The plan before the last change: its cost, and the machine, start and end of each job that has moved since."""

    cost: float | None = None
    places: dict[str, tuple[str, float, float]] = msgspec.field(default_factory=dict)


class Work(Record, frozen=True):
    """The state of the work after one step.

    Attributes:
        label: What the step was, for undo and redo to show.
        options: How the files are read.
        log: What is known beside the files, oldest first.
        files: Copies of the user's files.
        day: How many times the work has moved on to a new day or export.
        earlier: The plan that was in force when it last did, in the JSON format of plans.
        previous_export: What the files said then.
        new_files: The names of the files that have come since. None stands for all.
        problem: What the files, the options and the log come to, in the JSON format of problems.
        plan: That problem's plan, in the JSON format of plans.
        before: The plan before the last change.
        baseline: The plan before all changes.
        origin: A hash of the files that the work was begun with.
    """

    label: str = ""
    options: WorkOptions = WorkOptions(goal="on-time")
    log: tuple[Fact, ...] = ()
    files: tuple[WorkFile, ...] = ()
    day: int = 0
    earlier: Document | None = None
    previous_export: tuple[ListedJob, ...] | None = None
    new_files: tuple[str, ...] | None = None
    problem: Document | None = None
    plan: Document | None = None
    before: PreviousPlan | None = None
    baseline: Baseline | None = msgspec.field(default=None, name="outset")
    origin: str = ""

    def replace(self, **changes: Any) -> "Work":
        """Return a copy with some attributes changed."""
        return msgspec.structs.replace(self, **changes)

    def drop_plan(self, **changes: Any) -> "Work":
        """Return a copy with no plan, after changes that put the plan out of date."""
        return self.replace(problem=None, plan=None, before=None, baseline=None, **changes)

    def set_plan(self, result: Result, cost_before: float | None = None) -> "Work":
        """Return a copy that holds this result. `cost_before` is the cost of the plan that it replaces."""
        before = None
        if (changes := result.changes) is not None:
            was = {name: changes.was[name] for name in (*changes.moved, *find_time_shifts(result))}
            before = PreviousPlan(cost_before, {name: (old.machine, old.start, old.end) for name, old in was.items()})
        baseline = update_baseline(self.baseline, result)
        return self.replace(problem=result.problem.to_dict(), plan=result.to_dict(), before=before, baseline=baseline)

    @property
    def has_schedule(self) -> bool:
        """Whether there is a plan, and not just a result that says why there is none."""
        return self.plan is not None and self.plan.get("cost") is not None

    @property
    def reached(self) -> Moment | None:
        """The start of the plan that a next export would go on from. None if there is no such plan."""
        if (plan := self.plan if self.has_schedule else self.earlier) is None:
            return None
        if clock := plan.get("clock"):
            return str(clock["start"])[:19]
        return float(plan.get("plan_basis", {}).get("standing", {}).get("now", 0.0))

    def load_result(self) -> Result | None:
        """Rebuild the result from the saved problem and plan. None if the work has not been planned."""
        if self.problem is None or self.plan is None:
            return None
        try:
            return _parse_result(Problem.from_dict(self.problem), self.plan, self.before or PreviousPlan())
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"its plan is not as dueline wrote it ({error}).", code="work-damaged") from None


def open_plan(plan: Document) -> io.BytesIO:
    """Open a plan's JSON as a file, for the readers of plans."""
    return WorkFile("the plan before", msgspec.json.encode(plan)).open()


def hash_files(files: Sequence[WorkFile]) -> str:
    """Hash the content of files, whatever their names."""
    return hashlib.sha256(msgspec.msgpack.encode([file.content for file in files])).hexdigest()


def encode_work(work: Work) -> bytes:
    """Make the content of a .dueline file."""
    # The options stand in full even where they are the default, as the command line has other defaults.
    parts = {"format": FORMAT, "version": VERSION, "options": work.options} | msgspec.to_builtins(work)
    return msgspec.json.encode(parts) + b"\n"


def build_schema() -> Document:
    """Build the JSON Schema of a .dueline file."""
    parts = msgspec.json.schema(Work)["$defs"]
    work = parts.pop("Work")
    head = {"format": {"const": FORMAT}, "version": {"const": VERSION}}
    own = {"title": "dueline's saved work", "properties": head | work["properties"], "required": list(head)}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **work, **own, "$defs": parts}


def parse_work(file: WorkFile) -> Work | None:
    """Parse saved work, and refuse it if it is damaged or too new. None for a file of any other kind."""
    if FORMAT.encode() not in file.content:
        if file.name.lower().endswith(SUFFIX):
            raise InputError(
                f"{file.name} is empty or damaged. Open another copy of the saved work.", code="work-damaged"
            )
        return None
    try:
        document = msgspec.json.decode(file.content.removeprefix(b"\xef\xbb\xbf"))
    except (ValueError, RecursionError):
        if file.content.lstrip()[:1] != b"{":
            return None
        text = f"{file.name} is cut short or damaged. Open another copy of the saved work."
        raise InputError(text, code="work-damaged") from None
    if not is_saved_work(document):
        return None
    refuse_newer_work(file.name, document)
    try:
        document = migrate_work(document)
        return msgspec.convert({key: document[key] for key in document.keys() - {"format", "version"}}, Work)
    except (msgspec.ValidationError, AttributeError, KeyError, TypeError) as error:
        text = f"{file.name} is not as dueline wrote it: {error}. Open another copy."
        raise InputError(text, code="work-damaged") from None


class _ResultFields(msgspec.Struct):
    status: Status
    cost: float | None
    lower_bound: float
    due: float | None
    method: str
    runtime: float
    message: str = ""
    conflicts: tuple[str, ...] = ()
    time_step: float | None = None


def _parse_result(problem: Problem, plan: Document, before: PreviousPlan) -> Result:
    warnings = [text for text in plan.get("warnings", ()) if isinstance(text, str)]
    basis = PlanBasis.from_dict(gather_basis(plan) or {})
    problem = problem.replace(warnings=warnings, basis=basis, promises=basis.promises)
    if problem.step is None and any(row.get("step") for row in plan["jobs"]):
        # A problem file of version 1 has no key for a step's name.
        problem = problem.replace(step=[row.get("step") for row in plan["jobs"]])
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
        changes = Changes(**{key: _freeze(value) for key, value in plan["changes"].items()}, was=was)
    outcome = msgspec.structs.asdict(msgspec.convert(plan, _ResultFields))
    result = Result(problem=problem, schedule=schedule, changes=changes, **outcome)
    # A result adds some warnings by itself, which must not then stand twice.
    own = [text for text in warnings if text not in result.warnings[len(warnings) :]]
    return replace(result, problem=problem.replace(warnings=own))


def _freeze(value: Any) -> Any:
    return tuple(value) if isinstance(value, list) else value
