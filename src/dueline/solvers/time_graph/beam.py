"""A beam search: takes all machines through the priced graph together, running no job twice.

Only the most promising states go on at each step, which finds good plans. A search that dropped nothing is a
proof. If it ranked states by their excess alone, whatever it dropped cost at least the cut-off, which is a bound.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.bitset import count_words, flip, has_member
from dueline.solvers.core.kernel import FloatTable, Indices, IntTable, inline, kernel
from dueline.solvers.core.limits import MILLISECOND
from dueline.solvers.core.run import Step
from dueline.solvers.time_graph.discretisation import Grids, convert_to_ticks, measure_step
from dueline.solvers.time_graph.graph import IDLE, SINK, Graph, get_reduced_cost

EXCESS, KEY = 0, 1  # over the bound; the key adds the look-ahead, and a little noise so that ties can be cut
PARENT, LEFT, REACHED = 0, 1, 2
_STRETCHES = 1024
_WORK_A_STEP = 5 * MILLISECOND


class Layer(NamedTuple):
    """A state is a row of each machine's node, in rising order, and then the set of jobs done."""

    states: IntTable
    scores: FloatTable
    moves: IntTable


class Beam(NamedTuple):
    """What stays fixed during one beam search. No state may exceed the bound by more than `gap`."""

    machines: int
    prices: Floats
    urgent: Ints  # jobs by their last possible start
    last_start: Ints
    gap: float
    look_ahead: FloatTable  # by stretch of time and job: the least excess of a path that starts it no sooner
    stretch: int
    noise: float
    table: Indices  # finds a state in the layer being made


class BeamResult(NamedTuple):
    """`jobs` in order of their ends, with their machines; empty if no plan was found."""

    jobs: Ints
    machines: Ints
    excess: float
    least_excess: float  # of any plan that is better
    work: float


@inline
def _hash_state(state: Ints) -> int:
    code = 0
    for entry in state:
        code = (code ^ entry) * 0x2545F4914F6CDD1D
        code ^= code >> 29
    return code


@inline
def _are_same(state: Ints, other: Ints) -> bool:
    same = True
    for index in range(len(state)):
        same = same and other[index] == state[index]
    return same


@inline
def _find_slot(table: Indices, states: IntTable, state: Ints, code: int) -> int:
    """By linear probing: the slot that leads to the state's row, or else a free one."""
    slot = code & len(table) - 1
    while table[slot] >= 0 and not _are_same(state, states[table[slot]]):
        slot = slot + 1 & len(table) - 1
    return slot


@inline
def _keep(beam: Beam, layer: Layer, count: int, excess: float, look_ahead: float, cut_off: float) -> int:
    """Keep the state in row `count` unless it is known. Return the row to record its move in, or -1."""
    state = layer.states[count]
    code = _hash_state(state)
    key = excess + look_ahead + beam.noise * (code >> 40 & 0xFFFF) / 65536
    if key > cut_off:
        return -1
    slot = _find_slot(beam.table, layer.states, state, code)
    if beam.table[slot] < 0:
        beam.table[slot] = count
    elif layer.scores[beam.table[slot], EXCESS] <= excess:
        return -1
    layer.scores[beam.table[slot], EXCESS], layer.scores[beam.table[slot], KEY] = excess, key
    return int(beam.table[slot])


@inline
def _write_child(beam: Beam, graph: Graph, parent: Ints, moving: int, head: int, child: Ints) -> None:
    for index in range(len(parent)):
        child[index] = parent[index]
    while moving + 1 < beam.machines and child[moving + 1] < head:
        child[moving], moving = child[moving + 1], moving + 1
    child[moving] = head
    if graph.nodes[head].job >= 0:
        flip(child[beam.machines :], graph.nodes[head].job)


@kernel
def extend(
    beam: Beam, graph: Graph, old: Layer, first: int, new: Layer, count: int, cut_off: float
) -> tuple[int, int, float]:
    """Move the soonest machine of each state from `first` on. Return the next state, the new count and the work."""
    work, never = 0.0, 1 << 40
    for index in range(first, len(old.states)):
        if work > _WORK_A_STEP:
            return index, count, work
        if old.scores[index, EXCESS] > cut_off:
            continue
        state, done = old.states[index], old.states[index, beam.machines :]
        moving, others = 0, never
        for machine in range(1, beam.machines):
            sooner = graph.nodes[state[machine]].time < graph.nodes[state[moving]].time
            others = min(others, graph.nodes[state[moving if sooner else machine]].time)
            moving = machine if sooner else moving
        pressing, deadline, next_deadline = -1, never, never
        for job in beam.urgent:
            if not has_member(done, job):
                if pressing >= 0:
                    next_deadline = beam.last_start[job]
                    break
                pressing, deadline = job, beam.last_start[job]

        node = state[moving]
        owed, owing = beam.look_ahead[min(graph.nodes[node].time // beam.stretch, _STRETCHES)], 0.0
        for job in range(len(owed)):
            owing += 0.0 if has_member(done, job) else owed[job]
        base = old.scores[index, EXCESS] - graph.onward[node] + get_reduced_cost(graph, beam.prices, node)
        work += 100 + len(beam.urgent) + len(owed)
        while node >= 0:
            heads, node = graph.heads[graph.first_arc[node] : graph.first_arc[node + 1]], -1
            work += 3 * len(heads)
            for head in heads:
                job, excess = graph.nodes[head].job, base + graph.onward[head]
                if excess > min(cut_off, beam.gap) or (job >= 0 and has_member(done, job)):
                    continue
                if job == IDLE:
                    node = head
                elif min(others, graph.nodes[head].time) <= (next_deadline if job == pressing else deadline):
                    if count == len(new.states):
                        return index, count, work
                    _write_child(beam, graph, state, moving, head, new.states[count])
                    look_ahead = max(owing - (owed[job] if 0 <= job < len(owed) else 0.0), 0.0)
                    row, work = _keep(beam, new, count, excess, look_ahead, cut_off), work + 50
                    if row >= 0:
                        new.moves[row, PARENT] = index
                        new.moves[row, LEFT] = state[moving]
                        new.moves[row, REACHED] = head
                        count += row == count
    return len(old.states), count, work


def create_beam(grids: Grids, graph: Graph, prices: Floats, gap: float, excess: Floats | None, width: int) -> Beam:
    """Set up a search. Given each node's least `excess`, it avoids leaving jobs behind, but then bounds nothing."""
    nodes = np.flatnonzero(graph.nodes["job"] >= 0)
    job, group = graph.nodes["job"][nodes], np.searchsorted(graph.sources, nodes, side="right") - 1
    durations = np.array([convert_to_ticks(grids, index, grid.jobs["duration"]) for index, grid in enumerate(grids)])
    # On a grid whose step is not one tick, a start may be a tick later.
    rounds = np.array([measure_step(grids, index) != 1 for index in range(len(grids))])
    start, last_start = graph.nodes["time"][nodes] - durations[group, job] + rounds[group], np.full(len(prices), -1)
    np.maximum.at(last_start, job, start)
    stretch = int(graph.nodes["time"][graph.nodes["job"] != SINK].max()) // _STRETCHES + 1
    machines = sum(grid.copies for grid in grids)
    look_ahead = np.full((_STRETCHES + 2, 0 if excess is None else len(prices)), gap)
    if excess is not None:
        # A state's look-ahead is read before its move, so it reaches that far ahead.
        ahead = int(durations.min(axis=0).mean() / machines)
        np.minimum.at(look_ahead, (np.maximum(start - ahead, 0) // stretch, job), excess[nodes])
        look_ahead = np.ascontiguousarray(np.minimum.accumulate(look_ahead[::-1])[::-1])
    table = np.empty(1 << (6 * width).bit_length(), np.int32)
    urgent = np.argsort(last_start, kind="stable")
    return Beam(machines, prices, urgent, last_start, gap, look_ahead, stretch, 1e-4 * gap + 1e-300, table)


def search_beam(beam: Beam, graph: Graph, copies: Ints, width: int) -> Generator[Step, None, BeamResult]:
    """Look for plans within the beam's gap of the bound. The graph must have been priced with its prices."""
    jobs, starts, table = len(beam.prices), np.repeat(graph.sources, copies), beam.table
    first = np.append(starts, np.zeros(count_words(jobs), np.int64))
    old, history = Layer(first[None], np.zeros((1, 2)), np.zeros((1, 3), np.int64)), []
    new = Layer(
        np.empty((3 * width, len(first)), np.int64),
        np.empty((3 * width, 2)),
        np.empty((3 * width, 3), np.int64),
    )
    least_dropped, total = np.inf, 30.0 * len(graph.nodes)
    for _ in range(jobs + len(starts)):
        cut_off, next_state, count = np.inf, 0, 0
        table[:] = -1
        while next_state < len(old.states):
            next_state, count, work = extend(beam, graph, old, next_state, new, count, cut_off)
            total += work + 4e4
            yield Step(work + 4e4)
            if count == len(new.states):
                cut_off = float(np.nextafter(np.partition(new.scores[:, KEY], width)[width], -np.inf))
                next_state, count, table[:] = 0, 0, -1
        kept = np.argsort(new.scores[:count, KEY], kind="stable")
        cut_off = min(cut_off, new.scores[kept[width], KEY]) if count > width else cut_off
        least_dropped = min(least_dropped, cut_off)
        old = Layer(new.states[kept[:width]], new.scores[kept[:width]], new.moves[kept[:width]])
        history.append(old.moves.astype(np.int32))
        total += 150 * count
        yield Step(150 * count)

    least_dropped = 0.0 if beam.look_ahead.size and least_dropped < np.inf else least_dropped - beam.noise
    if not len(old.states):
        return BeamResult(np.empty(0, np.int64), np.empty(0, np.int64), np.inf, least_dropped, total)
    excess = float(old.scores[0, EXCESS])
    return BeamResult(*_replay(graph, starts.tolist(), history), excess, min(least_dropped, excess), total)


def _replay(graph: Graph, at: list[int], history: list[Indices]) -> tuple[Ints, Ints]:
    state, moves = 0, []
    for layer in reversed(history):
        state, left, reached = layer[state].tolist()
        moves.append((left, reached))
    jobs, machines = [], []
    for left, reached in reversed(moves):
        machine = at.index(left)
        at[machine] = reached
        if graph.nodes["job"][reached] != SINK:
            jobs.append(graph.nodes["job"][reached])
            machines.append(machine)
    return np.array(jobs, dtype=np.int64), np.array(machines)
