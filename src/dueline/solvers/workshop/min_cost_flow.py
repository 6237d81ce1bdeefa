"""Finds which jobs should be late by choice, so that others can be less early.

Timing given sequences is the dual of a minimum-cost flow, which successive shortest paths solve: each early job sends
its cost rate along the arcs of least slack to jobs that would become late, and all jobs on the way shift later.
That is exact while no job leaves its piece of the calendar or passes the date of its fee, so none is let to.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import inline, record, routine
from dueline.solvers.workshop.arrays import ALWAYS_OPEN, Workshop, get_excess
from dueline.solvers.workshop.open_time import add_wait, find_ending_piece, find_piece, to_start
from dueline.solvers.workshop.passes import ListSchedule, find_free_end

NODE = record(
    shift=float,
    room=float,  # the most that it may shift
    sent=float,  # flow out, less flow in
    distance=float,
    parent=np.int64,
    arc=np.int64,  # from the parent, and negative for one that is taken backwards
)
_UNSEEN = np.inf


class Network(NamedTuple):
    """Arc `j + 1` leads from job j to the next on its machine. Then come the arcs of `shop.after`, in their order."""

    nodes: Annotated[NDArray[np.void], NODE]
    slack: Floats
    flow: Floats
    arc_of_before: Ints  # for each entry of `shop.before`
    reached: Ints


def create_network(shop: Workshop) -> Network:
    """Allocate the flow network for a workshop's jobs and links."""
    jobs, arcs = len(shop.jobs), 1 + len(shop.jobs) + len(shop.after.items)
    earlier = np.repeat(np.arange(jobs), np.diff(shop.after.first))
    later = np.repeat(np.arange(jobs), np.diff(shop.before.first))
    arc_of_before = np.empty(len(later), np.int64)
    arc_of_before[np.lexsort((later, shop.before.items))] = 1 + jobs + np.lexsort((shop.after.items, earlier))
    return Network(np.zeros(jobs, NODE), np.zeros(arcs), np.zeros(arcs), arc_of_before, np.zeros(jobs, np.int64))


@inline
def _measure_room(shop: Workshop, table: ListSchedule, job: int) -> float:
    own, slot, calendars = shop.jobs[job], table.slots[job], shop.calendars
    limit, calendar = own.latest_end, shop.machines[slot.machine].calendar
    if own.late_fee > 0 and get_excess(shop, slot.end, own.due) == 0:
        limit = min(limit, own.due)
    if calendar != ALWAYS_OPEN:
        limit = min(limit, calendars.pieces[find_piece(calendars, calendar, slot.end)].closes)
    if own.wait > 0 and calendars.shop != ALWAYS_OPEN:
        limit = min(limit, calendars.pieces[find_ending_piece(calendars, calendars.shop, slot.end)].worked)
    return 0.0 if own.fixed_start < np.inf else max(limit - slot.end, 0.0)


@routine
def _build(shop: Workshop, table: ListSchedule, network: Network) -> None:
    jobs = len(shop.jobs)
    for job, node in enumerate(network.nodes):
        slot = table.slots[job]
        following, on = table.slots[slot.next], shop.machines[slot.machine]
        busy = shop.durations[job, slot.machine] + shop.setups[on.table, slot.family, following.family]
        network.slack[1 + job], network.flow[1 + job] = max(following.worked - slot.worked - busy, 0.0), 0.0
        node.room = min(_measure_room(shop, table, job), network.slack[1 + job] if slot.next >= jobs else np.inf)
        node.shift, node.sent, node.distance = 0.0, 0.0, _UNSEEN
        ready = add_wait(shop.calendars, slot.end, shop.jobs[job].wait)
        for arc in range(shop.after.first[job], shop.after.first[job + 1]):
            network.slack[1 + jobs + arc] = max(table.slots[shop.after.items[arc]].start - ready, 0.0)
            network.flow[1 + jobs + arc] = 0.0


@inline
def _measure_outlet(shop: Workshop, table: ListSchedule, network: Network, job: int) -> tuple[float, float]:
    """How far the job can shift before its cost turns upwards, and how much flow it takes up there."""
    own, node = shop.jobs[job], network.nodes[job]
    end, room = table.slots[job].end + node.shift, node.room - node.shift
    if node.sent > 0:
        turn, capacity = own.aim_from - end, node.sent
    else:
        turn, capacity = own.aim - end, own.late_cost + node.sent
    return (max(turn, 0.0), capacity) if capacity > 0 and turn < room else (max(room, 0.0), np.inf)


@inline
def _reach(network: Network, count: int, parent: int, job: int, arc: int) -> int:
    start, node = network.nodes[parent], network.nodes[job]
    if arc < 0 and network.flow[-arc] <= 0:
        return count
    distance = start.distance + (max(network.slack[arc] + node.shift - start.shift, 0.0) if arc > 0 else 0.0)
    if node.distance == _UNSEEN:
        network.reached[count], count = job, count + 1
    if distance < node.distance:
        node.distance, node.parent, node.arc = distance, parent, arc
    return count


@routine
def _shift_to_nearest_outlet(shop: Workshop, table: ListSchedule, network: Network, source: int, most: float) -> int:
    """Dijkstra's method. Return the outlet, or -1 if the source has shifted by `most` without meeting one."""
    nodes, reached, jobs = network.nodes, network.reached, len(shop.jobs)
    nodes[source].distance, reached[0], count, settled, outlet = 0.0, source, 1, 0, -1
    while settled < count:
        for other in range(settled + 1, count):
            if nodes[reached[other]].distance < nodes[reached[settled]].distance:
                reached[other], reached[settled] = reached[settled], reached[other]
        job = reached[settled]
        if nodes[job].distance >= most:
            break
        settled += 1
        length = _measure_outlet(shop, table, network, job)[0] if job != source else nodes[job].room - nodes[job].shift
        if nodes[job].distance + length < most:
            most, outlet = nodes[job].distance + length, job
        slot = table.slots[job]
        if slot.next < jobs:
            count = _reach(network, count, job, slot.next, 1 + job)
        if slot.previous < jobs:
            count = _reach(network, count, job, slot.previous, -1 - slot.previous)
        for arc in range(shop.after.first[job], shop.after.first[job + 1]):
            count = _reach(network, count, job, shop.after.items[arc], 1 + jobs + arc)
        for arc in range(shop.before.first[job], shop.before.first[job + 1]):
            count = _reach(network, count, job, shop.before.items[arc], -network.arc_of_before[arc])
    for index in range(count):
        node = nodes[reached[index]]
        node.shift, node.distance = node.shift + max(most - node.distance, 0.0), _UNSEEN
    return outlet


@inline
def _augment(network: Network, source: int, outlet: int, amount: float) -> None:
    job = outlet
    while job != source:
        if network.nodes[job].arc < 0:
            amount = min(amount, network.flow[-network.nodes[job].arc])
        job = network.nodes[job].parent
    job = outlet
    while job != source:
        arc = network.nodes[job].arc
        network.flow[abs(arc)] += amount if arc > 0 else -amount
        job = network.nodes[job].parent
    network.nodes[source].sent += amount
    network.nodes[outlet].sent -= amount


@routine
def delay_by_choice(shop: Workshop, table: ListSchedule, network: Network) -> bool:
    """After both passes, set `not_before` for the jobs that should end later. Say whether there are any."""
    _build(shop, table, network)
    for place in range(len(table.order) - 1, -1, -1):
        source = table.order[place]
        own, node = shop.jobs[source], network.nodes[source]
        while node.sent < own.early_cost * (1 - 1e-12):
            early = own.aim_from - table.slots[source].end - node.shift
            outlet = _shift_to_nearest_outlet(shop, table, network, source, early) if early > 0 else -1
            if outlet < 0 or outlet == source:
                break
            _augment(
                network,
                source,
                outlet,
                min(own.early_cost - node.sent, _measure_outlet(shop, table, network, outlet)[1]),
            )
    any_delayed = False
    for job, node in enumerate(network.nodes):
        slot = table.slots[job]
        if node.shift > 0 and get_excess(shop, slot.end + node.shift, find_free_end(shop, table, job)) > 0:
            start = to_start(shop.calendars, shop.machines[slot.machine].calendar, slot.worked + node.shift)
            slot.not_before, any_delayed = start if slot.end > slot.start else slot.end + node.shift, True
    return any_delayed
