"""Cost curves in which jobs may overlap at a price, the *time warp* of vehicle routing.

The least cost of a queue's head, as a function of the time t by which it must be done, is `least` plus hinges
`weight * max(0, time - t)`. A tail's is the same with time running backwards. The weights add up to the price of
overlap, so a missed limit is paid for once and does not delay all that follows.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import inline, kernel, record, routine
from dueline.solvers.core.shop import Shop

# A job on a machine. It may end from `first` to `last`, and pays before `due_from` and after `due`.
TERMS = record(duration=float, first=float, due_from=float, early_cost=float, due=float, late_cost=float, last=float)
# Its hinges are those from `low` up to `high`, in order of time.
CURVE = record(low=np.uint32, high=np.uint32, least=float)
HINGE = record(time=float, weight=float)
Hinges = Annotated[NDArray[np.void], HINGE]
HEAD, TAIL = 0, 1
MOST_FOLDED = 24


class Curves(NamedTuple):
    """Each curve has `room` hinges to itself."""

    spans: Annotated[NDArray[np.void], CURVE]
    hinges: Hinges
    room: int
    warp_cost: float


def create_curves(count: int, room: int, warp_cost: float) -> Curves:
    """Allocate `count` empty curves. `warp_cost` is the price of a unit of overlap."""
    return Curves(np.zeros(count, CURVE), np.empty(count * room, HINGE), room, warp_cost)


def tabulate_terms(shop: Shop, jobs: Ints, machines: Ints) -> NDArray[np.void]:
    """Return the jobs' terms, shape (sides, machines, jobs). A tail's are a head's with time running backwards."""
    own, used = shop.jobs[jobs], shop.machines[machines]
    terms = np.empty((2, len(machines), len(jobs)), TERMS)
    terms["duration"] = shop.durations[jobs][:, used["column"]].T * used["factor"][:, None]
    head, tail = terms[HEAD], terms[TAIL]
    duration = np.where(head["duration"] < np.inf, head["duration"], 0.0)
    head["first"], head["last"] = own["release"] + duration, own["latest_end"]
    head["due_from"], head["due"] = np.maximum(own["due_from"], head["first"]), np.minimum(own["due"], head["last"])
    head["early_cost"] = tail["late_cost"] = own["early_cost"]
    head["late_cost"] = tail["early_cost"] = own["late_cost"]
    for one, other in (("first", "last"), ("due_from", "due")):
        tail[one], tail[other] = duration - head[other], duration - head[one]
    return terms


@inline
def _insert(hinges: Hinges, low: int, high: int, time: float, weight: float) -> int:
    place = high
    while place > low and hinges[np.uint32(place - 1)].time > time:
        hinges[np.uint32(place)] = hinges[np.uint32(place - 1)]
        place -= 1
    hinges[np.uint32(place)].time, hinges[np.uint32(place)].weight = time, weight
    return high + 1


@inline
def _press(hinges: Hinges, low: int, high: int, time: float, rate: float) -> tuple[int, float]:
    """Charge `rate` for each unit after `time`, which draws that much weight of later hinges back to it."""
    cost = drawn = 0.0
    while high > low and rate > 0 and hinges[np.uint32(high - 1)].time > time:
        top = hinges[np.uint32(high - 1)]
        taken = min(rate, top.weight)
        cost, drawn, rate = cost + taken * (top.time - time), drawn + taken, rate - taken
        top.weight -= taken
        high -= top.weight <= 0
    return _insert(hinges, low, high, time, drawn) if drawn > 0 else high, cost


@routine
def extend(curves: Curves, old: int, new: int, job: Any, setup: float) -> None:
    """Make curve `new` of curve `old` and one more job."""
    hinges, before, shift = curves.hinges, curves.spans[old], setup + job.duration
    low = high = new * curves.room
    for index in range(before.low, before.high):
        copy = hinges[np.uint32(high)]
        copy.time, copy.weight, high = hinges[index].time + shift, hinges[index].weight, high + 1
    surplus, bottom = 0.0, hinges[low].time
    if job.first > bottom:
        high, surplus = _insert(hinges, low, high, job.first, curves.warp_cost), curves.warp_cost
    if job.early_cost > 0 and job.due_from > bottom:
        high, surplus = _insert(hinges, low, high, job.due_from, job.early_cost), surplus + job.early_cost
    high, lateness = _press(hinges, low, high, job.due, job.late_cost)
    high, warp = _press(hinges, low, high, job.last, curves.warp_cost)
    while low < high - 1 and hinges[np.uint32(low)].weight <= surplus:
        surplus, low = surplus - hinges[np.uint32(low)].weight, low + 1
    hinges[low].weight -= surplus
    after = curves.spans[new]
    after.low, after.high, after.least = low, high, before.least + lateness + warp


@inline
def _pop_hinge(
    hinges: Hinges, low: int, high: int, shift: float, own: tuple[float, float, float, float]
) -> tuple[float, float, int, tuple[float, float, float, float]]:
    """The latest of a curve's hinges and a job's own two: its time and weight, and what is left of both."""
    if high > low and hinges[np.uint32(high - 1)].time + shift > own[0]:
        return hinges[np.uint32(high - 1)].time + shift, hinges[np.uint32(high - 1)].weight, high - 1, own
    return own[0], own[1], high, (own[2], own[3], -np.inf, 1.0)


@inline
def price_between(
    curves: Curves, head: int, before: float, job: Any, after: float, tail: int, limit: float
) -> tuple[float, float]:
    """Return the least cost of a head, a job between two setups, and a tail; and the job's end. Give up at `limit`.

    Hinges that push the end later and those that push it sooner cancel in pairs, the furthest apart first.
    """
    left, right = curves.spans[head], curves.spans[tail]
    cost, lefts, rights = left.least + right.least, int(np.int64(left.high)), int(np.int64(right.high))
    own_later = (job.due_from, job.early_cost, job.first, curves.warp_cost)
    own_sooner = (-job.due, job.late_cost, -job.last, curves.warp_cost)
    later = sooner = later_weight = sooner_weight = 0.0
    end = -np.inf
    while cost < limit:
        if later_weight <= 0:
            later, later_weight, lefts, own_later = _pop_hinge(
                curves.hinges, left.low, lefts, before + job.duration, own_later
            )
        if sooner_weight <= 0:
            sooner, sooner_weight, rights, own_sooner = _pop_hinge(curves.hinges, right.low, rights, after, own_sooner)
        if later + sooner <= 0:
            return cost, max(end, later)
        paired = min(later_weight, sooner_weight)
        cost, end = cost + paired * (later + sooner), -sooner
        later_weight, sooner_weight = later_weight - paired, sooner_weight - paired
    return cost, end


@kernel
def fold(
    curves: Curves, curve: int, start: float, jobs: Annotated[NDArray[np.void], TERMS], setups: Floats, ends: Floats
) -> None:
    """Make the curve of some jobs in a row, from `start` on. Hinges far from their present `ends` are merged."""
    hinges, span, spare = curves.hinges, curves.spans[curve], len(curves.spans) - 1
    old, new = (spare, curve) if len(jobs) % 2 else (curve, spare)
    span = curves.spans[old]
    span.low, span.high, span.least = old * curves.room, old * curves.room + 1, 0.0
    hinges[span.low].time, hinges[span.low].weight = start, curves.warp_cost
    for place in range(len(jobs)):
        extend(curves, old, new, jobs[place], setups[place])
        span, old, new = curves.spans[new], new, old
        while span.high - span.low > MOST_FOLDED:
            # The lowest hinge stays: it is a wall, or infinitely far off.
            low, top = np.int64(span.low), np.int64(span.high) - 1
            from_below = 2 * ends[place] > hinges[low + 2].time + hinges[top - 1].time
            gone, kept = (hinges[low + 1], hinges[low + 2]) if from_below else (hinges[top], hinges[top - 1])
            kept.weight += gone.weight
            kept.time += (gone.time - kept.time) * gone.weight / kept.weight
            if from_below:
                hinges[low + 1], span.low = hinges[low], low + 1
            else:
                span.high = top
