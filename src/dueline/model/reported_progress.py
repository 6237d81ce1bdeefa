"""What a planner says about the progress of the work."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from dueline.model.basis import JobKey


class ActualEnd(NamedTuple):
    """When a job really ended: as a `time` of the problem, and as the real time `ago`, closed hours included."""

    time: float
    ago: float


class LeftOutJob(NamedTuple):
    """A job that is listed as done or cancelled, and so is not in the problem. It `frees` the steps right after it.

    `ended` is when it really ended, and `machine` is where the list has it.
    """

    key: JobKey
    cancelled: bool = False
    family: str | None = None
    wait: float | None = None
    frees: tuple[str, ...] = ()
    ended: ActualEnd | None = None
    machine: str | None = None


@dataclass(frozen=True)
class ReportedProgress:
    """By the names of the problem's jobs. Of a job that has no entry, the plan in force tells.

    A `status` is open, running, done or cancelled; or unfinished, which leaves it open whether the job has begun.
    `unlisted` are jobs of earlier plans that the list's links may name, though it has no rows for them.

    `machine` says where a job runs or ran, in the order in which that was said: of two jobs that are said to be
    running on one machine, the later one is. `done_before` are the jobs that count as done from earlier days, unless
    a status says otherwise. If it is None, they are those that the plan in force has as done. `started` is
    when a running job really began.
    """

    status: Mapping[str, str] = field(default_factory=dict)
    remaining: Mapping[str, float] = field(default_factory=dict)
    left_out: Sequence[LeftOutJob] = ()
    unlisted: tuple[str, ...] = ()
    machine: Mapping[str, str] = field(default_factory=dict)
    done_before: frozenset[str] | None = None
    started: Mapping[str, float] = field(default_factory=dict)
