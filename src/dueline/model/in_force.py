"""The plan in force: an earlier plan on its own clock, with what is needed to tell how far the work has got."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from dueline.model.basis import JobKey, PlanBasis
from dueline.model.clock import Clock
from dueline.model.columns import Floats
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.result import Result, build_basis
from dueline.model.times import compute_setups, find_previous_in, get_durations


@dataclass(frozen=True, kw_only=True)
class PlanInForce:
    """An entry for each of its jobs. NaN or None stands for what the plan does not say, as a typed one may not."""

    label: str
    unit: str | None
    clock: Clock | None
    basis: PlanBasis | None
    jobs: list[JobKey]
    machine: list[str]
    family: list[str | None]
    after: list[tuple[str, ...]] | None
    position: Floats
    start: Floats
    end: Floats
    duration: Floats
    setup: Floats
    wait: Floats
    due: Floats
    tardiness: Floats

    @classmethod
    def from_result(cls, result: Result) -> Self:
        """Take a result as the plan in force."""
        problem, schedule = result.problem, result.schedule
        if schedule is None:
            raise InputError(f"The earlier result holds no plan: its status is {result.status}. Solve again.")
        return cls(
            label="the earlier plan",
            unit=problem.unit,
            clock=problem.clock,
            basis=build_basis(problem),
            jobs=list_job_keys(problem),
            machine=[problem.machine_names[machine] for machine in schedule.machine.tolist()],
            family=list(problem.family or [None] * problem.job_count),
            after=list(problem.after or [()] * problem.job_count),
            position=schedule.position.astype(float),
            start=schedule.start,
            end=schedule.end,
            duration=get_durations(problem, schedule.machine),
            setup=compute_setups(problem, find_previous_in(schedule), schedule.machine),
            wait=problem.wait,
            due=np.full(problem.job_count, np.nan) if problem.due is None else problem.due,
            tardiness=result.tardiness,
        )


def list_job_keys(problem: Problem) -> list[JobKey]:
    """List what each job is known by from one day's list to the next."""
    none = [None] * problem.job_count
    return list(map(JobKey, problem.name, problem.order or none, problem.step or none))
