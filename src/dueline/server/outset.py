"""The plan that the planner's changes began from. What is printed tells all of them, and not only the last."""

from dataclasses import replace

import numpy as np

from dueline.analysis.timetable import LATE, Timetable
from dueline.model.changes import Place
from dueline.model.in_force import job_keys
from dueline.model.moves import moved_jobs
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.server.choices import Record


class Outset(Record, frozen=True):
    """`late` names the jobs that were late in it, and `done` those that have been done since."""

    was: dict[str, Place]
    late: tuple[str, ...] = ()
    done: tuple[str, ...] = ()
    cost: float | None = None


def outset_after(outset: Outset | None, result: Result) -> Outset | None:
    """The first plan is its own outset, unless it goes on from an earlier day's."""
    if result.schedule is None:
        return outset
    changes = result.changes
    if outset is not None:
        return outset if changes is None else Outset(outset.was, outset.late, _done(outset, result), outset.cost)
    if changes is not None:
        newly_late = set(changes.newly_late)
        return Outset(dict(changes.was), tuple(name for name in _late(result) if name not in newly_late), changes.done)
    plan, problem = Timetable(result), result.problem
    machines = [problem.machine_names[at] for at in plan.machine.tolist()]
    places = map(Place, job_keys(problem), machines, plan.start.tolist(), plan.end.tolist(), (plan.setup > 0).tolist())
    return Outset(dict(zip(problem.name, places, strict=True)), _late(result), cost=result.cost)


def since(outset: Outset | None, result: Result) -> Result:
    """The same plan, with its changes counted from the outset."""
    if outset is None or result.changes is None or result.schedule is None:
        return result
    names, was = result.problem.name, outset.was
    moved = moved_jobs(result.problem, _schedule(was), result.schedule) if was else np.zeros(len(names))
    accounted, was_late = {*names, *outset.done}, set(outset.late)
    changes = replace(
        result.changes,
        new=tuple(name for name in names if name not in was),
        done=outset.done,
        removed=tuple(name for name in was if name not in accounted),
        moved=tuple(names[job] for job in np.flatnonzero(moved)),
        newly_late=tuple(name for name in _late(result) if name not in was_late),
        was=was,
    )
    return replace(result, changes=changes)


def _done(outset: Outset, result: Result) -> tuple[str, ...]:
    """Less those that were taken back."""
    assert result.changes is not None
    planned = set(result.problem.name)
    return tuple(name for name in dict.fromkeys([*outset.done, *result.changes.done]) if name not in planned)


def _late(result: Result) -> tuple[str, ...]:
    return tuple(result.problem.name[job] for job in np.flatnonzero(Timetable(result).state == LATE))


def _schedule(was: dict[str, Place]) -> Schedule:
    _, machines, starts, ends, _ = zip(*was.values(), strict=True)
    index = {name: at for at, name in enumerate(dict.fromkeys(machines))}
    return Schedule([index[name] for name in machines], starts, ends, name=list(was), machine_names=list(index))
