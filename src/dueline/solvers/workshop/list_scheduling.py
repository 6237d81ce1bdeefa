"""First plans: list the jobs by a time for each, and give each in turn the machine that suits it best."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.model.precedence import topological_order
from dueline.solvers.core.kernel import kernel
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop.arrays import Workshop, arcs_in, mean_duration, overrun_by, without_sliver
from dueline.solvers.workshop.open_time import UNKNOWN, after_wait, soonest, worked_by
from dueline.solvers.workshop.passes import Timetable, mark_machines, meet_first_jobs, ready_time, run_after
from dueline.solvers.workshop.timing import timed, timetable_of


class Reach(NamedTuple):
    """What each job's own steps allow, with the machines to themselves. `order` respects `after`.

    No plan has a job start or end sooner than `start` and `end`. If it ends after `needed`, it or a later step
    is late, at about `urgency` for each unit of time.
    """

    order: Ints
    start: Floats
    end: Floats
    needed: Floats
    urgency: Floats


def reach_of(shop: Workshop) -> Reach:
    jobs = len(shop.jobs)
    reach = Reach(topological_order(arcs_in(shop), jobs), *np.zeros((4, jobs)))
    find_reach(without_sliver(shop), reach, shop.durations.min(axis=1))
    return reach


@kernel
def find_reach(shop: Workshop, reach: Reach, shortest: Floats) -> None:
    for job in reach.order:
        own = shop.jobs[job]
        ready = own.release
        for arc in range(shop.before.first[job], shop.before.first[job + 1]):
            before = shop.before.items[arc]
            ready = max(ready, after_wait(shop.calendars, min(reach.end[before], shop.horizon), shop.jobs[before].wait))
        reach.start[job] = reach.end[job] = np.inf
        for option in range(shop.able.first[job], shop.able.first[job + 1]):
            machine = shop.able.items[option]
            on, duration = shop.machines[machine], shop.durations[job, machine]
            opens = worked_by(shop.calendars, on.calendar, on.available_from)
            _, start, end, _ = soonest(
                shop.calendars, on.calendar, duration, own.no_pause, opens, max(ready, on.available_from), UNKNOWN
            )
            reach.start[job], reach.end[job] = min(reach.start[job], start), min(reach.end[job], end)
    for job in reach.order[::-1]:
        own = shop.jobs[job]
        urgency = own.late_cost + own.late_fee / max(shortest[job], 1.0)
        needed = min(own.aim if urgency > 0 else np.inf, own.latest_end, own.fixed_start + shortest[job])
        for arc in range(shop.after.first[job], shop.after.first[job + 1]):
            later = shop.after.items[arc]
            needed = min(needed, reach.needed[later] - shortest[later] - own.wait)
            urgency = max(urgency, own.late_cost + reach.urgency[later])
        reach.needed[job], reach.urgency[job] = needed, urgency


@kernel
def spread(shop: Workshop, order: Ints, gaps: Floats, times: Floats) -> None:
    """Raises `times` in place, so that each job's lies at least the gap of each job before it after that one's."""
    for job in order:
        for arc in range(shop.before.first[job], shop.before.first[job + 1]):
            times[job] = max(times[job], times[shop.before.items[arc]] + gaps[shop.before.items[arc]])


@kernel
def assign(shop: Workshop, table: Timetable, thrift: float) -> None:
    """Gives each job with no machine the one where its end, plus `thrift` times its setup and duration, is least."""
    mark_machines(shop, table)
    meet_first_jobs(table, 0)
    for job in table.order:
        slot, least = table.slots[job], np.inf
        ready, given = ready_time(shop, table, job)[0], slot.machine
        for option in range(shop.able.first[job], shop.able.first[job + 1]):
            machine = shop.able.items[option]
            if given < 0 or given == machine:
                worked, start, end, piece = run_after(shop, table, job, machine, table.last[machine], ready)
                setup = shop.setups[shop.machines[machine].table, table.slots[table.last[machine]].family, slot.family]
                score = end + thrift * (shop.durations[job, machine] + setup) + 100 * overrun_by(shop, job, start, end)
                if score < least:
                    least, slot.machine, slot.soonest_piece = score, machine, piece
                    slot.soonest_worked, slot.soonest_end = worked + shop.durations[job, machine], end
        slot.ready, table.last[slot.machine] = after_wait(shop.calendars, slot.soonest_end, shop.jobs[job].wait), job


def listed_by(shop: Workshop, reach: Reach, times: Floats, ties: Ints | None = None) -> Ints:
    """The jobs in order of `times`, as far as `after` allows."""
    keys = [times] if ties is None else [ties, times]
    rank = np.empty(len(times))
    rank[reach.order[np.lexsort([key[reach.order] for key in keys])]] = np.arange(len(times))
    spread(shop, reach.order, np.full(len(rank), 0.5 / len(rank)), rank)
    return np.argsort(rank, kind="stable")


def plan_near(shop: Workshop, reach: Reach, starts: Floats, *, lead: float = 0.0, thrift: float = 0.0) -> Plan:
    """A plan in which jobs come in the order of `starts`. Machines are picked as if none began over `lead` sooner."""
    fixed = shop.jobs["fixed_start"]
    starts = np.maximum(starts, reach.start)
    # Whatever would still be running when a fixed job starts had better come after it.
    order = listed_by(shop, reach, np.where(fixed < np.inf, fixed - mean_duration(shop), starts))
    table = timetable_of(shop, order, np.full(len(order), -1), np.where(fixed < np.inf, 0.0, starts - lead))
    assign(shop, table, thrift)
    return timed(shop, order, table.slots["machine"][: len(order)])


def latest_starts(shop: Workshop, reach: Reach, allowance: float) -> Floats:
    """The starts that just keep the dates, if each step queues for `allowance` times a typical job's length."""
    shortest = shop.durations.min(axis=1)
    # What is never needed comes last.
    is_moot = (reach.needed > (shop.horizon + reach.end.max()) / 2) & (reach.urgency == 0)
    ends = -np.where(is_moot, np.minimum(reach.needed[~is_moot].max(initial=0) + reach.end, reach.needed), reach.needed)
    mirrored = shop._replace(before=shop.after, after=shop.before)
    spread(mirrored, reach.order[::-1].copy(), shortest + allowance * mean_duration(shop), ends)
    starts: Floats = np.maximum(-ends - shortest, reach.start)
    spread(shop, reach.order, shortest + shop.jobs["wait"], starts)
    return starts


def plans_by_rules(shop: Workshop, reach: Reach) -> Iterator[Plan]:
    for allowance in (1.0, 0.0, 2.0, 4.0):
        starts = latest_starts(shop, reach, allowance)
        for lead, thrift in ((np.inf, 0.5), (3 * mean_duration(shop), 1.0)):
            yield plan_near(shop, reach, starts, lead=lead, thrift=thrift)


KERNELS = (find_reach, spread, assign)
