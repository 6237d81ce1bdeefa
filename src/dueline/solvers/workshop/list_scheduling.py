"""First plans: list the jobs by a time for each, and give each in turn the machine that suits it best."""

from collections.abc import Iterator

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import kernel, routine
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop.arrays import Workshop, compute_mean_duration, measure_overrun
from dueline.solvers.workshop.open_time import add_wait
from dueline.solvers.workshop.passes import (
    NO_MACHINE,
    ListSchedule,
    find_ready_time,
    mark_machines,
    meet_first_jobs,
    run_after,
)
from dueline.solvers.workshop.reach import Reach, find_reach
from dueline.solvers.workshop.timing import build_table, time_plan


@kernel
def spread(shop: Workshop, order: Ints, gaps: Floats, times: Floats) -> None:
    """Raise `times` in place, so that `times[job] >= times[before] + gaps[before]` for each job that it comes after."""
    for job in order:
        for arc in range(shop.before.first[job], shop.before.first[job + 1]):
            times[job] = max(times[job], times[shop.before.items[arc]] + gaps[shop.before.items[arc]])


@routine
def _find_gap(shop: Workshop, table: ListSchedule, job: int, machine: int, ready: float) -> int:
    """The first slot on the machine after which the job fits without holding up the next."""
    slots, previous, on = table.slots, table.last[machine], shop.machines[machine]
    if shop.durations[job, machine] == 0:
        return int(previous)
    while previous < len(shop.jobs) and slots[previous].start > ready:
        previous = slots[previous].previous
    while previous != table.last[machine]:
        following = slots[slots[previous].next]
        room = following.worked - shop.setups[on.table, slots[job].family, following.family]
        if slots[previous].soonest_worked + shop.durations[job, machine] <= room:
            worked, _, end = run_after(shop, table, job, machine, previous, ready)
            if worked + shop.durations[job, machine] <= room and end <= following.start:
                break
        previous = slots[previous].next
    return int(previous)


@kernel
def assign(shop: Workshop, table: ListSchedule, work_weight: float, fills_gaps: bool) -> None:
    """Give each job with no machine the one where its end, plus `work_weight` times its setup and duration, is least.

    If it `fills_gaps`, this is the serial generation scheme, and the list must then be sorted by `start`.
    """
    mark_machines(shop, table)
    meet_first_jobs(table, 0)
    for job in table.order:
        slot, least = table.slots[job], np.inf
        ready, given = find_ready_time(shop, table, job), slot.machine
        for option in range(shop.able.first[job], shop.able.first[job + 1]):
            machine = shop.able.items[option]
            if (given == NO_MACHINE) | (given == machine):
                previous = _find_gap(shop, table, job, machine, ready) if fills_gaps else int(table.last[machine])
                worked, start, end = run_after(shop, table, job, machine, previous, ready)
                setup = shop.setups[shop.machines[machine].table, table.slots[previous].family, slot.family]
                score = (
                    end
                    + work_weight * (shop.durations[job, machine] + setup)
                    + 100 * measure_overrun(shop, job, start, end)
                )
                if score < least:
                    least, slot.machine, slot.previous, slot.worked = score, machine, previous, worked
                    slot.start = max(start, ready, table.slots[previous].soonest_end)
                    slot.soonest_worked, slot.soonest_end = worked + shop.durations[job, machine], max(end, slot.start)
        slot.ready = max(add_wait(shop.calendars, slot.soonest_end, shop.jobs[job].wait), slot.soonest_end)
        if slot.previous == table.last[slot.machine]:
            table.last[slot.machine] = job
        else:
            slot.next = table.slots[slot.previous].next
            table.slots[slot.next].previous = job
        table.slots[slot.previous].next = job


def pack(shop: Workshop, order: Ints, machine: Ints, not_before: Floats, work_weight: float = 0.0) -> tuple[Ints, Ints]:
    """Return the list and the machines, once each job in turn has taken the first gap that it fits."""
    table = build_table(shop, order, machine, not_before)
    assign(shop, table, work_weight, True)
    slots = table.slots[: len(order)]
    return order[np.argsort(slots["start"][order], kind="stable")], slots["machine"].astype(np.int64)


def sort_jobs(shop: Workshop, reach: Reach, times: Floats, ties: Ints | None = None) -> Ints:
    """Return the jobs in order of `times`, as far as `after` allows."""
    keys = [times] if ties is None else [ties, times]
    rank = np.empty(len(times))
    rank[reach.order[np.lexsort([key[reach.order] for key in keys])]] = np.arange(len(times))
    spread(shop, reach.order, np.full(len(rank), 0.5 / len(rank)), rank)
    return np.argsort(rank, kind="stable")


def build_plan_near(
    shop: Workshop, reach: Reach, starts: Floats, *, lead: float = 0.0, work_weight: float = 0.0
) -> Plan:
    """Plan the jobs in the order of `starts`. Machines are picked as if no job began more than `lead` sooner."""
    fixed = shop.jobs["fixed_start"]
    starts = np.maximum(starts, reach.start)
    # Whatever would still be running when a fixed job starts had better come after it.
    order = sort_jobs(shop, reach, np.where(fixed < np.inf, fixed - compute_mean_duration(shop), starts))
    return time_plan(
        shop, *pack(shop, order, np.full(len(order), -1), np.where(fixed < np.inf, 0.0, starts - lead), work_weight)
    )


def find_latest_starts(shop: Workshop, reach: Reach, allowance: float) -> Floats:
    """Return the starts that just keep the dates, if each step queues for `allowance` times a typical job's length."""
    shortest = shop.durations.min(axis=1)
    # What is never needed comes last.
    is_moot = (reach.needed > (shop.horizon + reach.end.max()) / 2) & (reach.urgency == 0)
    ends = -np.where(is_moot, np.minimum(reach.needed[~is_moot].max(initial=0) + reach.end, reach.needed), reach.needed)
    mirrored = shop._replace(before=shop.after, after=shop.before)
    spread(mirrored, reach.order[::-1].copy(), shortest + allowance * compute_mean_duration(shop), ends)
    starts: Floats = np.maximum(-ends - shortest, reach.start)
    spread(shop, reach.order, shortest + shop.jobs["wait"], starts)
    return starts


def generate_first_plans(shop: Workshop, reach: Reach) -> Iterator[Plan]:
    """Yield eight plans that list the jobs by their latest starts, with several allowances for queueing."""
    for allowance in (1.0, 3.0, 0.0, 6.0):
        starts = find_latest_starts(shop, reach, allowance)
        for lead, work_weight in ((30.0, 1.0), (8.0, 0.5)):
            yield build_plan_near(shop, reach, starts, lead=lead * compute_mean_duration(shop), work_weight=work_weight)


KERNELS = (find_reach, spread, assign)
