"""A rush order becomes the export's own order when an export lists that. Steps are matched by their place."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from dueline.analysis.matching import normalize_name
from dueline.app.work.edits import RushOrder
from dueline.app.work.reading import Export
from dueline.model.basis import JobKey
from dueline.model.in_force import PlanInForce
from dueline.model.times import tabulate_durations


def match_rush_steps(rush: RushOrder, export: Export) -> dict[str, JobKey] | None:
    """Find the export's job for each step of a rush order, by the step's name. None if it lists no such order.

    A step that the export does not have keeps a key that is no job's.
    """
    listed = [at for at, job in enumerate(export.jobs) if normalize_name(job.order) == normalize_name(rush.order)]
    if not listed:
        return None
    problem, names = export.problem, rush.list_step_names()
    labels = [normalize_name(export.jobs[at].key.step or "") for at in listed]
    if all(isinstance(label, float) for label in labels):
        listed = [at for _, at in sorted(zip(labels, listed, strict=True))]
    else:  # those that are done come first
        listed.sort(key=lambda at: at < problem.job_count)

    able = np.isfinite(tabulate_durations(problem))

    def can_be(step: int, job: int) -> bool:
        if len(listed) == len(names) or job >= problem.job_count:
            return True
        return any(problem.machine_names[at] in rush.steps[step].durations for at in np.flatnonzero(able[job]))

    # From the end, since an export may leave out the steps that are done.
    found, unmatched = {}, len(names)
    for job in reversed(listed):
        if (step := next((at for at in reversed(range(unmatched)) if can_be(at, job)), None)) is not None:
            found[names[step]], unmatched = export.jobs[job].key, step
    taken = {job.key.name for job in export.jobs}
    return {name: found.get(name) or JobKey(f"{name} (rush)" if name in taken else name, rush.order) for name in names}


def rename_jobs(plan: PlanInForce, keys: Mapping[str, JobKey]) -> PlanInForce:
    """Give some jobs of a plan other keys."""
    if not keys:
        return plan

    def rename(name: str) -> str:
        return keys[name].name if name in keys else name

    basis = plan.basis
    if basis is not None:
        state = basis.standing
        state = replace(
            state,
            done=tuple(keys.get(key.name, key) for key in state.done),
            begun={rename(name): each for name, each in state.begun.items()},
            ready={rename(name): time for name, time in state.ready.items()},
        )
        basis = replace(basis, standing=state)
    after = plan.after and [tuple(map(rename, names)) for names in plan.after]
    return replace(plan, jobs=[keys.get(key.name, key) for key in plan.jobs], after=after, basis=basis)
