"""Which jobs must end before which: the field `after` as arcs, and an order that respects them."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from dueline.model.columns import Ints, freeze_array, is_missing, is_single, parse_label, require_length
from dueline.model.errors import InputError
from dueline.model.text import enquote, suggest

After = tuple[tuple[str, ...], ...]
_MOST_SHOWN = 10


class Arcs(NamedTuple):
    """Job `before[k]` must end before job `later[k]` starts. They are sorted by `later`."""

    before: Ints
    later: Ints


NO_ARCS = Arcs(freeze_array(np.empty(0, np.int64)), freeze_array(np.empty(0, np.int64)))


def parse_after(after: Any, count: int) -> After | None:
    """The names that each job comes after, or None where no job waits for another."""
    if after is None:
        return None
    if is_single(after):
        raise InputError(f"after: {enquote(after)} is not a list. Give a list of names, or None, for each job.")
    rows = []
    for index, names in enumerate(require_length(after, "after", count)):
        place = f"job {index + 1}, after"
        if isinstance(names, Mapping):
            raise InputError(f"{place}: {enquote(names)} is not a list. Give a list of names.")
        names = () if is_missing(names) else (names,) if is_single(names) else names
        rows.append(tuple(dict.fromkeys(parse_label(name, place) for name in names)))
    return tuple(rows) if any(rows) else None


def build_arcs(after: After, names: Sequence[str]) -> Arcs:
    """Refuses a name that is no job's, and a cycle."""
    index = {name: job for job, name in enumerate(names)}
    pairs = [(index.get(name, -1), job) for job, earlier in enumerate(after) for name in earlier]
    arcs = Arcs(*(freeze_array(np.ascontiguousarray(column)) for column in np.array(pairs, np.int64).T))
    for job in arcs.later[arcs.before < 0].tolist():
        unknown = next(name for name in after[job] if name not in index)
        raise InputError(
            f"job {enquote(names[job])}, after: there is no job {enquote(unknown)}. {suggest(unknown, names)}"
        )
    if cycle := find_cycle(arcs, len(names)):
        shown = [enquote(names[job]) for job in cycle[:_MOST_SHOWN]] + ["..."] * (len(cycle) > _MOST_SHOWN)
        chain = " comes after ".join([*shown, shown[0]])
        raise InputError(f"after: {chain}, so none of them could start. Remove one of those links.")
    return arcs


def sort_topologically(arcs: Arcs, count: int) -> Ints:
    """Jobs so that each follows all that it comes after. Those in or behind a cycle are left out."""
    waiting_for = np.bincount(arcs.later, minlength=count).tolist()
    next_jobs: dict[int, list[int]] = {}
    for before, later in zip(arcs.before.tolist(), arcs.later.tolist(), strict=True):
        next_jobs.setdefault(before, []).append(later)
    order = [job for job in range(count) if not waiting_for[job]]
    for job in order:
        for later in next_jobs.get(job, ()):
            waiting_for[later] -= 1
            if not waiting_for[later]:
                order.append(later)
    return np.array(order, np.int64)


def sort_links(arcs: Arcs, count: int) -> list[tuple[int, int]]:
    """List the arcs as pairs `(before, later)`, so that the links into a job come before the links out of it."""
    rank = np.argsort(sort_topologically(arcs, count)).tolist() if len(arcs.before) else []
    return sorted(zip(arcs.before.tolist(), arcs.later.tolist(), strict=True), key=lambda link: rank[link[1]])


def find_cycle(arcs: Arcs, count: int) -> list[int]:
    """Jobs of which each comes after the next, and the last after the first; empty where there are none."""
    stuck = np.ones(count, bool)
    stuck[sort_topologically(arcs, count)] = False
    if not stuck.any():
        return []
    live = stuck[arcs.before]
    blocker = dict(zip(arcs.later[live].tolist(), arcs.before[live].tolist(), strict=True))
    path: dict[int, int] = {}
    job = int(stuck.argmax())
    while job not in path:
        path[job], job = len(path), blocker[job]
    return list(path)[path[job] :]
