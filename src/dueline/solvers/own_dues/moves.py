"""The one kind of move: two stretches of jobs change places. Either may be empty, or run to its queue's end."""

import numpy as np

from dueline.model.columns import Ints
from dueline.solvers.core.kernel import inline, routine
from dueline.solvers.core.shop import duration_on, no_family_yet
from dueline.solvers.core.timing import time_queue
from dueline.solvers.own_dues.board import Board, Rewrite, Scratch, Stretch, put
from dueline.solvers.own_dues.curves import curved_cost, least_apart
from dueline.solvers.own_dues.rigid import estimate, exact_cost, set_marks

# So many jobs on each side of a new seam get another look.
_SEAM = 3


@inline
def _within(board: Board, one: Stretch, other: Stretch) -> Rewrite:
    """`one` comes before `other` on their machine."""
    between = Stretch(one.machine, one.stop, other.first)
    tail = Stretch(one.machine, other.stop, board.lines[one.machine].length)
    return Rewrite(one.machine, one.first, (other, between, one), tail)


@inline
def _across(board: Board, leaving: Stretch, joining: Stretch) -> Rewrite:
    nothing = Stretch(leaving.machine, leaving.first, leaving.first)
    length = board.lines[leaving.machine].length
    if leaving.stop == length and joining.stop == board.lines[joining.machine].length:
        return Rewrite(leaving.machine, leaving.first, (nothing, nothing, nothing), joining)
    tail = Stretch(leaving.machine, leaving.stop, length)
    return Rewrite(leaving.machine, leaving.first, (joining, nothing, nothing), tail)


@inline
def _setups_around(board: Board, gap: Stretch, filling: Stretch) -> float:
    """The setups at both ends of `filling`, were it to stand where `gap` is."""
    before, after = board.families[gap.machine, gap.first], board.families[gap.machine, gap.stop + 1]
    if filling.first == filling.stop:
        return float(board.setups[before, after])
    first = board.families[filling.machine, filling.first + 1]
    last = board.families[filling.machine, filling.stop]
    return float(board.setups[before, first] + board.setups[last, after])


@inline
def next_sparing_place(
    board: Board, own: Stretch, machine: int, size: int, first: int, last: int, most_setup: float
) -> int:
    """The first place up to `last` where an exchange with `size` jobs adds at most `most_setup`, or else `last`."""
    allowed = most_setup + _setups_around(board, own, own)
    for place in range(first, last):
        other = Stretch(machine, place, place + size)
        after = _setups_around(board, own, other) + _setups_around(board, other, own)
        if after - _setups_around(board, other, other) <= allowed:
            return place
    return last


@inline
def cost_within(board: Board, one: Stretch, other: Stretch, limit: float, rigid: bool) -> float:
    rewrite = _within(board, one, other)
    if not rigid:
        return curved_cost(board, rewrite, limit)
    known = estimate(board, rewrite)
    return exact_cost(board, rewrite, known, limit) if known.cost < limit else np.inf


@inline
def costs_across(board: Board, one: Stretch, other: Stretch, limit: float, rigid: bool) -> tuple[float, float]:
    """Both machines' costs after the move, if together they are below `limit`."""
    ours, theirs = _across(board, one, other), _across(board, other, one)
    if not rigid:
        their_cost = curved_cost(board, theirs, limit - least_apart(board, ours))
        if their_cost + least_apart(board, ours) >= limit:
            return np.inf, np.inf
        return curved_cost(board, ours, limit - their_cost), their_cost
    we, they = estimate(board, ours), estimate(board, theirs)
    if not we.cost + they.cost < limit:
        return np.inf, np.inf
    their_cost = exact_cost(board, theirs, they, limit - we.cost)
    return exact_cost(board, ours, we, limit - their_cost), their_cost


@routine
def make_move(
    board: Board, scratch: Scratch, one: Stretch, other: Stretch, costs: tuple[float, float], rigid: bool
) -> None:
    for stretch in (one, other):
        for seam in (stretch.first, stretch.stop):
            for place in range(max(seam - _SEAM, 0), min(seam + _SEAM, board.lines[stretch.machine].length)):
                board.looked[board.queues[stretch.machine, place]] = 0
    if one.machine == other.machine:
        rewrite = _within(board, one, other)
        _rewrite(board, rewrite, scratch.queues[0, : _gather(board, rewrite, scratch.queues[0])], costs[0], rigid)
        return
    ours, theirs = _across(board, one, other), _across(board, other, one)
    our_count = _gather(board, ours, scratch.queues[0])
    their_count = _gather(board, theirs, scratch.queues[1])
    _rewrite(board, ours, scratch.queues[0, :our_count], costs[0], rigid)
    _rewrite(board, theirs, scratch.queues[1, :their_count], costs[1], rigid)


@routine
def _gather(board: Board, rewrite: Rewrite, jobs: Ints) -> int:
    """Lists the jobs that are to stand between the machine's own head and tail."""
    count = 0
    for index in range(3 if rewrite.tail.machine == rewrite.machine else 4):
        stretch = rewrite.middle[index] if index < 3 else rewrite.tail
        for place in range(stretch.first, stretch.stop):
            jobs[count], count = board.queues[stretch.machine, place], count + 1
    return count


@routine
def _rewrite(board: Board, rewrite: Rewrite, jobs: Ints, cost: float, rigid: bool) -> None:
    shop, machine = board.shop, rewrite.machine
    line, queue = board.lines[machine], board.queues[machine]
    tail = rewrite.tail.stop - rewrite.tail.first if rewrite.tail.machine == machine else 0
    resume, shift = rewrite.kept + len(jobs), rewrite.kept + len(jobs) + tail - line.length
    for index in range(tail if shift else 0):
        place = resume + (index if shift < 0 else tail - 1 - index)
        put(board, machine, place, queue[place - shift])
    for index, job in enumerate(jobs):
        put(board, machine, rewrite.kept + index, job)
    line.length, line.cost = resume + tail, cost
    board.families[machine, line.length + 1] = no_family_yet(shop)
    line.heads, line.tails = min(line.heads, rewrite.kept), min(line.tails, tail)
    if rigid:
        set_marks(board, machine, rewrite.kept)
        return
    end = board.end[queue[rewrite.kept - 1]] if rewrite.kept else shop.machines[machine].available_from
    for place in range(rewrite.kept, resume):
        job = queue[place]
        end += shop.setups[board.families[machine, place], shop.jobs[job].family] + duration_on(shop, job, machine)
        end = board.end[job] = min(max(end, shop.jobs[job].due_from), board.end[queue[resume]] if tail else np.inf)


@routine
def retime(board: Board, scratch: Scratch) -> float:
    """Makes every end and machine cost exact. Returns the plan's score: its cost, and a penalty for overrun."""
    score = 0.0
    for machine in range(len(board.queues)):
        line = board.lines[machine]
        board.families[machine, line.length + 1] = no_family_yet(board.shop)
        if board.packed:
            set_marks(board, machine, 0)
            score += board.marks[machine, line.length].cost
            continue
        queue = board.queues[machine, : line.length]
        cost, overrun = time_queue(board.shop, machine, queue, scratch.heap, scratch.start, board.end)
        if board.marks.shape[1] and line.length:
            free = board.shop.machines[machine].available_from
            for place, job in enumerate(queue):
                setup = board.setups[board.families[machine, place], board.families[machine, place + 1]]
                board.wait[job], free = max(scratch.start[job] - setup - free, 0.0), board.end[job]
            line.lead, board.wait[queue[0]] = board.wait[queue[0]], 0.0
            set_marks(board, machine, 0)
        line.cost = cost + board.overrun_rate * overrun
        score += line.cost
    return score


@routine
def set_up(board: Board, order: Ints, machine: Ints) -> None:
    """Puts a plan on the board, which then needs timing."""
    board.looked[:] = 0
    for line in board.lines:
        line.length = line.heads = line.tails = 0
    for job in order:
        line = board.lines[machine[job]]
        put(board, machine[job], line.length, job)
        line.length += 1
