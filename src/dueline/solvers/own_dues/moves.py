"""The one kind of move: two stretches of jobs change places. Either may be empty, or run to its queue's end."""

import numpy as np

from dueline.model.columns import Ints
from dueline.solvers.core.kernel import inline, routine
from dueline.solvers.core.shop import get_duration, get_first_row
from dueline.solvers.core.timing import time_queue
from dueline.solvers.own_dues.curves import bound_apart, price_by_curves
from dueline.solvers.own_dues.rigid import estimate, price_exactly, set_marks
from dueline.solvers.own_dues.search_state import Rewrite, Scratch, SearchState, Stretch, put

# So many jobs on each side of a new seam get another look.
_SEAM = 3


@inline
def _rewrite_within(state: SearchState, one: Stretch, other: Stretch) -> Rewrite:
    """`one` comes before `other` on their machine."""
    between = Stretch(one.machine, one.stop, other.first)
    tail = Stretch(one.machine, other.stop, state.lines[one.machine].length)
    return Rewrite(one.machine, one.first, (other, between, one), tail)


@inline
def _rewrite_across(state: SearchState, leaving: Stretch, joining: Stretch) -> Rewrite:
    nothing = Stretch(leaving.machine, leaving.first, leaving.first)
    length = state.lines[leaving.machine].length
    if leaving.stop == length and joining.stop == state.lines[joining.machine].length:
        return Rewrite(leaving.machine, leaving.first, (nothing, nothing, nothing), joining)
    tail = Stretch(leaving.machine, leaving.stop, length)
    return Rewrite(leaving.machine, leaving.first, (joining, nothing, nothing), tail)


@inline
def _sum_setups(state: SearchState, gap: Stretch, filling: Stretch) -> float:
    """The setups at both ends of `filling`, were it to stand where `gap` is."""
    before, after = state.families[gap.machine, gap.first], state.families[gap.machine, gap.stop + 1]
    if filling.first == filling.stop:
        return float(state.setups[before, after])
    first = state.families[filling.machine, filling.first + 1]
    last = state.families[filling.machine, filling.stop]
    return float(state.setups[before, first] + state.setups[last, after])


@inline
def skip_dear_setups(
    state: SearchState, own: Stretch, machine: int, size: int, first: int, last: int, most_setup: float
) -> int:
    """Return the first place up to `last` where an exchange with `size` jobs adds at most `most_setup`, or `last`."""
    allowed = most_setup + _sum_setups(state, own, own)
    for place in range(first, last):
        other = Stretch(machine, place, place + size)
        after = _sum_setups(state, own, other) + _sum_setups(state, other, own)
        if after - _sum_setups(state, other, other) <= allowed:
            return place
    return last


@inline
def price_within(state: SearchState, one: Stretch, other: Stretch, limit: float, rigid: bool) -> float:
    """Return a machine's cost after two of its stretches change places, if that is below `limit`."""
    rewrite = _rewrite_within(state, one, other)
    if not rigid:
        return price_by_curves(state, rewrite, limit)
    known = estimate(state, rewrite)
    return price_exactly(state, rewrite, known, limit) if known.cost < limit else np.inf


@inline
def price_across(state: SearchState, one: Stretch, other: Stretch, limit: float, rigid: bool) -> tuple[float, float]:
    """Return both machines' costs after they exchange two stretches, if together they are below `limit`."""
    ours, theirs = _rewrite_across(state, one, other), _rewrite_across(state, other, one)
    if not rigid:
        their_cost = price_by_curves(state, theirs, limit - bound_apart(state, ours))
        if their_cost + bound_apart(state, ours) >= limit:
            return np.inf, np.inf
        return price_by_curves(state, ours, limit - their_cost), their_cost
    we, they = estimate(state, ours), estimate(state, theirs)
    if not we.cost + they.cost < limit:
        return np.inf, np.inf
    their_cost = price_exactly(state, theirs, they, limit - we.cost)
    return price_exactly(state, ours, we, limit - their_cost), their_cost


@routine
def make_move(
    state: SearchState, scratch: Scratch, one: Stretch, other: Stretch, costs: tuple[float, float], rigid: bool
) -> None:
    """Exchange two stretches, and record the `costs` at which the move was priced."""
    for stretch in (one, other):
        for seam in (stretch.first, stretch.stop):
            for place in range(max(seam - _SEAM, 0), min(seam + _SEAM, state.lines[stretch.machine].length)):
                state.looked[state.queues[stretch.machine, place]] = 0
    if one.machine == other.machine:
        rewrite = _rewrite_within(state, one, other)
        _rewrite(state, rewrite, scratch.queues[0, : _gather(state, rewrite, scratch.queues[0])], costs[0], rigid)
        return
    ours, theirs = _rewrite_across(state, one, other), _rewrite_across(state, other, one)
    our_count = _gather(state, ours, scratch.queues[0])
    their_count = _gather(state, theirs, scratch.queues[1])
    _rewrite(state, ours, scratch.queues[0, :our_count], costs[0], rigid)
    _rewrite(state, theirs, scratch.queues[1, :their_count], costs[1], rigid)


@routine
def _gather(state: SearchState, rewrite: Rewrite, jobs: Ints) -> int:
    """List the jobs that are to stand between the machine's own head and tail."""
    count = 0
    for index in range(3 if rewrite.tail.machine == rewrite.machine else 4):
        stretch = rewrite.middle[index] if index < 3 else rewrite.tail
        for place in range(stretch.first, stretch.stop):
            jobs[count], count = state.queues[stretch.machine, place], count + 1
    return count


@routine
def _rewrite(state: SearchState, rewrite: Rewrite, jobs: Ints, cost: float, rigid: bool) -> None:
    shop, machine = state.shop, rewrite.machine
    line, queue = state.lines[machine], state.queues[machine]
    tail = rewrite.tail.stop - rewrite.tail.first if rewrite.tail.machine == machine else 0
    resume, shift = rewrite.kept + len(jobs), rewrite.kept + len(jobs) + tail - line.length
    for index in range(tail if shift else 0):
        place = resume + (index if shift < 0 else tail - 1 - index)
        put(state, machine, place, queue[place - shift])
    for index, job in enumerate(jobs):
        put(state, machine, rewrite.kept + index, job)
    line.length, line.cost = resume + tail, cost
    state.families[machine, line.length + 1] = get_first_row(shop)
    line.heads, line.tails = min(line.heads, rewrite.kept), min(line.tails, tail)
    if rigid:
        set_marks(state, machine, rewrite.kept)
        return
    end = state.end[queue[rewrite.kept - 1]] if rewrite.kept else shop.machines[machine].available_from
    for place in range(rewrite.kept, resume):
        job = queue[place]
        end += shop.setups[state.families[machine, place], shop.jobs[job].family] + get_duration(shop, job, machine)
        end = state.end[job] = min(max(end, shop.jobs[job].due_from), state.end[queue[resume]] if tail else np.inf)


@routine
def retime(state: SearchState, scratch: Scratch) -> float:
    """Make every end and machine cost exact. Return the plan's score: its cost, and a penalty for overrun."""
    score = 0.0
    for machine in range(len(state.queues)):
        line = state.lines[machine]
        state.families[machine, line.length + 1] = get_first_row(state.shop)
        if state.packed:
            set_marks(state, machine, 0)
            score += state.marks[machine, line.length].cost
            continue
        queue = state.queues[machine, : line.length]
        cost, overrun = time_queue(state.shop, machine, queue, scratch.heap, scratch.start, state.end)
        if state.marks.shape[1] and line.length:
            free = state.shop.machines[machine].available_from
            for place, job in enumerate(queue):
                setup = state.setups[state.families[machine, place], state.families[machine, place + 1]]
                state.wait[job], free = max(scratch.start[job] - setup - free, 0.0), state.end[job]
            line.lead, state.wait[queue[0]] = state.wait[queue[0]], 0.0
            set_marks(state, machine, 0)
        line.cost = cost + state.overrun_rate * overrun
        score += line.cost
    return score


@routine
def load_plan(state: SearchState, order: Ints, machine: Ints) -> None:
    """Put a plan into the state, which then needs timing."""
    state.looked[:] = 0
    for line in state.lines:
        line.length = line.heads = line.tails = 0
    for job in order:
        line = state.lines[machine[job]]
        put(state, machine[job], line.length, job)
        line.length += 1
