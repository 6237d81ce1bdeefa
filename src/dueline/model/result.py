"""What a solver returns: a plan, and how far from the best possible it can be."""

import zlib
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any, Literal

import numpy as np

from dueline.model.basis import PlanBasis
from dueline.model.capabilities import find_version
from dueline.model.changes import Changes, label_changes
from dueline.model.columns import Floats
from dueline.model.cost import compute_job_costs, get_due_window, is_past
from dueline.model.due_dates import compute_due_walls, count_days_late, format_due_dates
from dueline.model.problem import Problem
from dueline.model.problem_json import build_time_keys
from dueline.model.promises import Promise, list_promises
from dueline.model.schedule import Schedule
from dueline.model.text import format_number, list_names
from dueline.model.times import compute_setups, find_previous_in, has_setups

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """What `solve` and `replan` return: a plan, and how far from the best possible it can be.

    Attributes:
        problem: The problem that was solved. From `replan`, that is the work that is left.
        status: "optimal" if the cost is proven to be the least, "feasible" for any other plan, "infeasible" if it is
            proven that there is no plan, and "unknown" if none was found in time.
        cost: What the plan costs; None if there is no plan.
        lower_bound: No plan costs less than this.
        due: The common due date, given or chosen; None where jobs have their own.
        method: The name of the method that made the plan.
        runtime: The seconds that solving took, without compiling.
        schedule: The plan; None if there is none.
        message: Why there is no plan.
        conflicts: The names of the jobs that cannot all keep their hard limits.
        interrupted: Whether Ctrl-C cut the search short.
        steady_cost: How much more the plan costs than the best that was found, for moving fewer jobs.
        time_step: Set where the status and the bound are proven only for plans in whole steps of this length. A plan
            that leaves a job less than a step to do after a pause may cost less. Else None.
        changes: How a plan from `replan` differs from the one before it; else None.
    """

    problem: Problem
    status: Status
    cost: float | None
    lower_bound: float
    due: float | None
    method: str
    runtime: float
    schedule: Schedule | None
    message: str = ""
    conflicts: tuple[str, ...] = ()
    interrupted: bool = False
    steady_cost: float = 0.0
    changes: Changes | None = None
    time_step: float | None = None

    @property
    def gap(self) -> float | None:
        """The largest share of the cost that a better plan could save."""
        if self.cost is None:
            return None
        return (self.cost - self.lower_bound) / self.cost if self.cost else 0.0

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was left out or guessed that could change the plan."""
        return (*self.problem.warnings, *list_calendar_warnings(self.problem, self.schedule))

    @property
    def promises(self) -> tuple[Promise, ...]:
        """Each promise of the problem, and whether the plan keeps it; the earliest first."""
        return list_promises(self.problem, self.schedule)

    @property
    def earliness(self) -> Floats:
        """How long before its `due_from`, less its margin, each job ends."""
        if self.schedule is None:
            return np.empty(0)
        return np.fmax(get_due_window(self.problem, self.due)[0] - self.problem.margin - self.schedule.end, 0.0)

    @property
    def tardiness(self) -> Floats:
        """How long after its true due date each job ends."""
        if self.schedule is None:
            return np.empty(0)
        return np.fmax(self.schedule.end - get_due_window(self.problem, self.due)[1], 0.0)

    @property
    def job_cost(self) -> Floats:
        """What each job costs. Like `earliness` and `tardiness`, it is empty where there is no plan."""
        return np.empty(0) if self.schedule is None else compute_job_costs(self.problem, self.schedule.end, self.due)

    def to_dict(self) -> dict[str, Any]:
        """Write the result as the content of a plan file.

        Returns:
            Plain values for `json.dump`, with an object for each job under "jobs".
        """
        keys = ("status", "cost", "lower_bound", "gap", "due", "method", "runtime")
        document: dict[str, Any] = {"version": find_version(self.problem)}
        document |= {key: getattr(self, key) for key in keys}
        if self.time_step is not None:
            document["time_step"] = self.time_step
        document |= build_time_keys(self.problem.unit, self.problem.clock)
        if by_hours := group_machines_by_hours(self.problem):
            document["machine_hours"] = by_hours
        if self.warnings:
            document["warnings"] = list(self.warnings)
        if promises := self.promises:
            document["promises"] = [promise.to_dict() for promise in promises]
        if self.schedule is None:
            return document | {"message": self.message, "conflicts": list(self.conflicts), "jobs": []}
        if self.changes is not None:
            document["changes"] = self.changes.to_dict()
        if basis := replace(build_basis(self.problem), promises={}).to_dict():
            document["plan_basis"] = basis
        return document | {"jobs": self._list_job_rows(self.schedule)}

    def _list_job_rows(self, schedule: Schedule) -> list[dict[str, Any]]:
        problem = self.problem
        columns: dict[str, Any] = {
            "name": problem.name,
            "machine": [problem.machine_names[machine] for machine in schedule.machine.tolist()],
            "position": schedule.position.tolist(),
            "start": schedule.start.tolist(),
            "end": schedule.end.tolist(),
            "earliness": self.earliness.tolist(),
            "tardiness": self.tardiness.tolist(),
            "cost": self.job_cost.tolist(),
        }
        columns |= {key: texts for key in ("order", "step", "family") if (texts := getattr(problem, key))}
        if has_setups(problem):
            columns["setup"] = compute_setups(problem, find_previous_in(schedule), schedule.machine).tolist()
        if problem.wait.any():
            columns["wait"] = problem.wait.tolist()
            columns["after"] = [list(names) for names in problem.after or [()] * problem.job_count]
        if self.changes is not None:
            labels = label_changes(self.changes)
            columns["change"] = [labels.get(name, "") for name in problem.name]
        if problem.clock is not None:
            columns["start_at"] = problem.clock.iso(schedule.start)
            ends = problem.clock.iso(schedule.end, ending=True)
            # At a shift's boundary, a job of no duration would otherwise end before it starts.
            instant = (schedule.end <= schedule.start).tolist()
            columns["end_at"] = [
                a if same else b for a, b, same in zip(columns["start_at"], ends, instant, strict=True)
            ]
            due = get_due_window(problem, self.due)[1]
            days = count_days_late(problem.clock, compute_due_walls(problem.clock, due, problem.due_at), schedule.end)
            columns["due_at"] = format_due_dates(problem.clock, due, problem.due_at)
            columns["days_late"] = (days * is_past(schedule.end, due)).tolist()
        if problem.extra:
            rows = zip(*problem.extra.values(), strict=True)
            columns["extra"] = [dict(zip(problem.extra, row, strict=True)) for row in rows]
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def _repr_html_(self) -> str:
        # Notebooks ask the result itself, so this is the one call from the model into the report.
        html: str = import_module("dueline.report.notebook").render_notebook(self)
        return html

    def __repr__(self) -> str:
        if self.cost is None:
            return f"<Result: {self.status}. {self.message}>"
        steps = "" if self.time_step is None else f" in whole steps of {format_number(self.time_step)}"
        figures = f"cost {format_number(self.cost)}, lower bound {format_number(self.lower_bound)}"
        return f"<Result: {self.status}, {figures}{steps}>"


def build_basis(problem: Problem) -> PlanBasis:
    """What a plan of this problem hands on: the problem's own `basis`, its promises, and what its machines show."""
    promises = {
        each.order: each.date_at.isoformat() if each.date_at else each.date for each in list_promises(problem, None)
    }
    basis, machines = replace(problem.basis or PlanBasis(), promises=promises), problem.machines
    if basis.revision:
        return basis
    # A problem that was loaded with its plan has all this already, which must not then stand twice.
    has = {"setups": has_setups(problem), "calendar": any(machine.hours for machine in machines)}
    # Jobs that are merely numbered are known by their durations too, or all such lists would be one.
    numbered = problem.clock is not None and problem.name == tuple(map(str, range(1, problem.job_count + 1)))
    mark = f"N{zlib.crc32(problem.durations.tobytes()):x}" if numbered else ""
    return replace(
        basis,
        list_id=basis.list_id.removesuffix(mark) + mark,
        tables=tuple(dict.fromkeys([*basis.tables, *filter(has.__getitem__, has)])),
        stops_until=max([0.0, *(last for machine in machines for _, last in machine.closed)]),
        given_family={str(machine.name): machine.family for machine in machines if machine.family},
    )


def group_machines_by_hours(problem: Problem) -> dict[str, list[str]]:
    """Where the clock has no hours to save, a plan saves which machines keep which weekly hours."""
    by_hours: dict[str, list[str]] = {}
    for machine in problem.machines if problem.clock and problem.clock.hours is None else ():
        if machine.hours and not machine.hours_from:
            by_hours.setdefault(machine.hours, []).append(str(machine.name))
    return by_hours


def list_calendar_warnings(problem: Problem, schedule: Schedule | None) -> list[str]:
    """A warning, if work lands where a machine's calendar has run out and only its weekly hours are known."""
    known_until = np.array([machine.hours_from or np.inf for machine in problem.machines])
    if schedule is None or known_until.min() == np.inf:
        return []
    machines = np.unique(schedule.machine[schedule.end > known_until[schedule.machine] * (1 + 1e-12)])
    if not len(machines):
        return []
    return [
        f"Work is planned past the end of the calendar of "
        f"{list_names([problem.machine_names[at] for at in machines])}, "
        "where its last week is taken to repeat. Add the later days to the calendar."
    ]
