"""The plan that the user's edits began from, so that a printed plan tells all the changes and not only the last."""

from dataclasses import replace

import msgspec
import numpy as np

from dueline.analysis.timetable import LATE, Timetable
from dueline.app.work.options import Record
from dueline.model.changes import Changes, Place
from dueline.model.in_force import list_job_keys
from dueline.model.moves import find_moved_jobs
from dueline.model.result import Result
from dueline.model.schedule import Schedule


class Baseline(Record, frozen=True):
    """The plan before any edit.

    Attributes:
        was: Where and when it had each job, by name.
        late: The jobs that were late in it.
        done: The jobs that have been done since.
        cost: Its cost, if that is known.
        reopened: The jobs that it had as done already, and that have been planned again since.
        redated: The jobs whose due date has changed since.
        dropped: The last place of each job that was added since and then taken back.
    """

    was: dict[str, Place]
    late: tuple[str, ...] = ()
    done: tuple[str, ...] = ()
    cost: float | None = None
    reopened: tuple[str, ...] = ()
    redated: tuple[str, ...] = ()
    dropped: dict[str, Place] = msgspec.field(default_factory=dict)


def update_baseline(baseline: Baseline | None, result: Result) -> Baseline | None:
    """Return the baseline after a new plan. The first plan is its own, unless it goes on from an earlier day's."""
    if result.schedule is None:
        return baseline
    changes = result.changes
    if baseline is not None:
        if changes is None:
            return baseline
        dropped = baseline.dropped | {name: changes.was[name] for name in changes.removed if name not in baseline.was}
        reopened = tuple(dict.fromkeys([*baseline.reopened, *changes.reopened]))
        redated = tuple(dict.fromkeys([*baseline.redated, *changes.redated]))
        done = _list_done(baseline, result)
        return msgspec.structs.replace(baseline, done=done, reopened=reopened, redated=redated, dropped=dropped)
    if changes is not None:
        newly_late = set(changes.newly_late)
        late = tuple(name for name in _list_late(result) if name not in newly_late)
        return Baseline(dict(changes.was), late, changes.done, reopened=changes.reopened, redated=changes.redated)
    return Baseline(_map_places(result), _list_late(result), cost=result.cost)


def add_undone_jobs(baseline: Baseline, undone: Result) -> Baseline:
    """Return the baseline with the jobs that an undone plan had added among those that were `dropped`."""
    added = {name: place for name, place in _map_places(undone).items() if name not in baseline.was}
    return msgspec.structs.replace(baseline, dropped=baseline.dropped | added) if added else baseline


def _map_places(result: Result) -> dict[str, Place]:
    plan, problem = Timetable(result), result.problem
    machines = [problem.machine_names[at] for at in plan.machine.tolist()]
    times = plan.start.tolist(), plan.end.tolist(), (plan.setup > 0).tolist()
    return dict(zip(problem.name, map(Place, list_job_keys(problem), machines, *times), strict=True))


def count_changes_since(baseline: Baseline | None, result: Result, *, with_dropped: bool = False) -> Result:
    """Return the same plan, with its `changes` counted from the baseline.

    `with_dropped` also counts as removed what was added and taken back since, as a calendar may have been given that.
    """
    if baseline is None or result.schedule is None or not (result.changes or (with_dropped and baseline.dropped)):
        return result
    names, was = result.problem.name, baseline.was
    dropped = {name: place for name, place in baseline.dropped.items() if with_dropped and name not in names}
    moved = find_moved_jobs(result.problem, _to_schedule(was), result.schedule) if was else np.zeros(len(names))
    accounted, was_late = {*names, *baseline.done}, set(baseline.late)
    changes = replace(
        result.changes or Changes(),
        new=tuple(name for name in names if name not in was and name not in baseline.reopened),
        reopened=tuple(name for name in names if name not in was and name in baseline.reopened),
        redated=tuple(name for name in names if name in baseline.redated and name in was),
        done=tuple(name for name in baseline.done if name in was),
        removed=tuple(name for name in was | dropped if name not in accounted),
        moved=tuple(names[job] for job in np.flatnonzero(moved)),
        newly_late=tuple(name for name in _list_late(result) if name not in was_late),
        was=was | dropped,
    )
    return replace(result, changes=changes)


def _list_done(baseline: Baseline, result: Result) -> tuple[str, ...]:
    """List the jobs that were done since the baseline, less those that were taken back."""
    assert result.changes is not None
    planned = set(result.problem.name)
    return tuple(name for name in dict.fromkeys([*baseline.done, *result.changes.done]) if name not in planned)


def _list_late(result: Result) -> tuple[str, ...]:
    return tuple(result.problem.name[job] for job in np.flatnonzero(Timetable(result).state == LATE))


def _to_schedule(was: dict[str, Place]) -> Schedule:
    _, machines, starts, ends, _ = zip(*was.values(), strict=True)
    index = {name: at for at, name in enumerate(dict.fromkeys(machines))}
    return Schedule([index[name] for name in machines], starts, ends, name=list(was), machine_names=list(index))
