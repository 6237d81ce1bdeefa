"""How a plan differs from the one before it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dueline.model.basis import JobKey
from dueline.model.text import list_names, pluralize

_WORDS = {"past_limit": "breaks a hard limit", "newly_late": "newly late", "redated": "with a new due date"}


class Place(NamedTuple):
    """Where and when the earlier plan had a job, on the new plan's clock."""

    job: JobKey
    machine: str
    start: float
    end: float
    had_setup: bool


@dataclass(frozen=True, kw_only=True)
class Changes:
    """How a plan from `replan` differs from the plan before it. Each kind of change is a tuple of job names.

    Attributes:
        new: Jobs that the earlier plan did not have.
        done: Jobs of the earlier plan that are finished.
        removed: Jobs of the earlier plan that are gone without being finished.
        running: Jobs that are under way, and stay where they are.
        frozen: Jobs that keep their machine and start because of `freeze`.
        freed: Jobs that `freeze` covered, but that could not stay.
        moved: Jobs on another machine, or out of their machine's earlier order.
        newly_late: Jobs that are late now, and were not.
        past_limit: Jobs that miss a hard limit. If there are any, the plan is only the nearest to those limits.
        steady_cost: How much more the plan costs than the best that was found, for moving fewer jobs.
        was: Where and when the earlier plan had each of its jobs, by name.
        reopened: Jobs that the earlier plan had as done already, and that are to be done after all.
        redated: Jobs that are left, and whose due date differs from the one that the earlier plan states.
    """

    new: tuple[str, ...] = ()
    done: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()
    running: tuple[str, ...] = ()
    frozen: tuple[str, ...] = ()
    freed: tuple[str, ...] = ()
    moved: tuple[str, ...] = ()
    newly_late: tuple[str, ...] = ()
    past_limit: tuple[str, ...] = ()
    steady_cost: float = 0.0
    was: Mapping[str, Place] = field(default_factory=dict, repr=False, hash=False)
    reopened: tuple[str, ...] = ()
    redated: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Write the changes as they stand in a plan file.

        Returns:
            A list of names for each kind of change, and `steady_cost`. `was` is left out.
        """
        return {kind: list(names) for kind, names in group_by_kind(self).items()} | {"steady_cost": self.steady_cost}


def group_by_kind(changes: Changes) -> dict[str, tuple[str, ...]]:
    """The names under each kind of change, the gravest first."""
    kinds = ("past_limit", "newly_late", "new", "reopened", "redated", "moved", "freed", "frozen", "running")
    return {kind: getattr(changes, kind) for kind in (*kinds, "done", "removed")}


def label_changes(changes: Changes) -> dict[str, str]:
    """Words such as "newly late, moved" for each job that has any."""
    words: dict[str, list[str]] = {}
    for kind, names in group_by_kind(changes).items():
        for name in names:
            words.setdefault(name, []).append(_WORDS.get(kind, kind))
    return {name: ", ".join(each) for name, each in words.items()}


def summarize_changes(changes: Changes) -> str:
    """Count the changes in one sentence, such as "Since the earlier plan: 1 new, 3 done, ..."."""
    always = ("new", "done", "moved", "newly_late")
    counts = {
        kind: len(getattr(changes, kind)) for kind in (*always[:2], "reopened", "removed", "redated", *always[2:])
    }
    parts = [f"{count:,} {_WORDS.get(kind, kind)}" for kind, count in counts.items() if count or kind in always]
    return f"Since the earlier plan: {', '.join(parts)}."


def list_changes(changes: Changes, most: int) -> list[tuple[str, str]]:
    """A title and up to `most` names for each kind of change that there is."""
    found = group_by_kind(changes).items()
    return [(_WORDS.get(kind, kind).capitalize(), list_names(names, most)) for kind, names in found if names]


def format_limits_alarm(changes: Changes) -> str:
    """What marks a plan that breaks hard limits; empty for any other."""
    if not changes.past_limit:
        return ""
    return f"NEAREST PLAN ONLY: it breaks the hard limits of {pluralize(len(changes.past_limit), 'job')}."
