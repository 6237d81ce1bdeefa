"""From a list of jobs and their machines to a timed `Plan`, and back."""

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import kernel, routine
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop.arrays import Workshop, excess, overrun_by
from dueline.solvers.workshop.min_cost_flow import Network, delay_by_choice, new_network
from dueline.solvers.workshop.open_time import before_wait, end_at, start_at, worked_by
from dueline.solvers.workshop.passes import (
    Timetable,
    backward,
    forward,
    mark_machines,
    meet_first_jobs,
    new_timetable,
    overrun_of_machines,
)

AS_GIVEN, EXACTLY, TIDILY = range(3)


@routine
def drop_idle_delays(table: Timetable) -> None:
    """A `not_before` that holds nothing back now would only keep a later move from gaining."""
    for job in table.order:
        slot = table.slots[job]
        if max(table.slots[slot.previous].soonest_end, table.slots[table.ties[job].earlier].ready) >= slot.not_before:
            slot.not_before = 0.0


@routine
def time_exactly(shop: Workshop, table: Timetable, network: Network, steepness: float) -> float:
    """Both passes, with the delays that pay added to those in the timetable. Returns the cost."""
    jobs, cost = len(table.order), 0.0
    for turn in range(2):
        cost = forward(shop, table, 0, jobs, steepness, np.inf)
        early = backward(shop, table, jobs, np.inf)
        cost += early
        if turn == 1 or early == 0 or not delay_by_choice(shop, table, network):
            break
    drop_idle_delays(table)
    return cost


@routine
def _wait_only_for_dates(shop: Workshop, table: Timetable) -> None:
    """Lowers each `not_before` to the first start from which the job is not early."""
    for job in table.order:
        slot, own, calendars = table.slots[job], shop.jobs[job], shop.calendars
        calendar, duration = shop.machines[slot.machine].calendar, shop.durations[job, slot.machine]
        done = worked_by(calendars, calendar, own.aim_from)
        done += calendars.sliver * (excess(shop, own.aim_from, end_at(calendars, calendar, done)) > 0)
        in_time = start_at(calendars, calendar, done - duration) if duration > 0 else own.aim_from
        slot.not_before = min(slot.not_before, in_time) if own.early_cost > 0 else 0.0


@routine
def _keep_those_that_gain_nothing_early(shop: Workshop, table: Timetable) -> None:
    """Only a job with an early cost, or a step before one, has a reason to wait."""
    for place in range(len(table.order) - 1, -1, -1):
        job = table.order[place]
        slot, leads_to_one = table.slots[job], False
        for arc in range(shop.after.first[job], shop.after.first[job + 1]):
            leads_to_one |= table.slots[shop.after.items[arc]].not_before > 0
        slot.not_before = max(slot.not_before, 1e-300) if leads_to_one or shop.jobs[job].early_cost > 0 else 0.0
        if not leads_to_one:
            aim = shop.jobs[job].aim if shop.jobs[job].early_cost > 0 else 0.0
            table.ties[job].not_after = min(table.ties[job].not_after, aim)


@kernel
def retime(shop: Workshop, table: Timetable, network: Network, how: int) -> tuple[float, float]:
    """Returns the cost and the overrun of hard limits."""
    mark_machines(shop, table)
    if how == EXACTLY:
        time_exactly(shop, table, network, 0.0)
    else:
        if how == TIDILY:
            _wait_only_for_dates(shop, table)
        forward(shop, table, 0, len(table.order), 0.0, np.inf)
        if how == TIDILY:
            _keep_those_that_gain_nothing_early(shop, table)
        backward(shop, table, len(table.order), np.inf)
    meet_first_jobs(table, len(table.order))
    cost, overrun = 0.0, overrun_of_machines(shop, table)
    for job in table.order:
        slot = table.slots[job]
        own = shop.jobs[job]
        cost += own.early_cost * excess(shop, own.aim_from, slot.end) + own.late_cost * excess(shop, slot.end, own.aim)
        cost += own.late_fee * (excess(shop, slot.end, own.due) > 0)
        overrun += overrun_by(shop, job, slot.start, slot.end)
    return cost, overrun


@kernel
def find_room(shop: Workshop, table: Timetable, start: Floats, needed: Floats) -> None:
    mark_machines(shop, table)
    forward(shop, table, 0, len(table.order), 0.0, np.inf)
    for job in table.order:
        for arc in range(shop.before.first[job], shop.before.first[job + 1]):
            needed[arc] = before_wait(shop.calendars, start[job], shop.jobs[shop.before.items[arc]].wait)


def room_in(shop: Workshop, plan: Plan) -> tuple[Floats, Floats, Floats]:
    """How soon each job could end at no cost, and its wait with it; and by when each arc needs its earlier job."""
    table = timetable_of(shop, plan.order, plan.machine, np.where(shop.jobs["early_cost"] > 0, plan.start, 0.0))
    needed, slots = np.empty(len(shop.before.items)), table.slots[: len(shop.jobs)]
    find_room(shop, table, plan.start, needed)
    return slots["soonest_end"], slots["ready"], needed


def fill(table: Timetable, order: Ints, machine: Ints, not_before: Floats | float) -> None:
    """A machine of -1 is one that has yet to be chosen."""
    table.order[:], table.slots["machine"][: len(order)] = order, machine
    table.slots["not_before"][: len(order)], table.slots["place"][order] = not_before, np.arange(len(order))


def timetable_of(shop: Workshop, order: Ints, machine: Ints, not_before: Floats | float = 0.0) -> Timetable:
    table = new_timetable(shop)
    fill(table, order, machine, not_before)
    return table


def delays_in(shop: Workshop, plan: Plan) -> Floats:
    """A `not_before` for each job with which the two passes do at least as well as the plan."""
    jobs = shop.jobs
    is_late = (plan.end > jobs["aim"]) & (jobs["late_cost"] > 0) | (plan.end > jobs["due"]) & (jobs["late_fee"] > 0)
    return np.where(is_late, plan.start, 0.0)


def timed(shop: Workshop, order: Ints, machine: Ints, not_before: Floats | float = 0.0, how: int = EXACTLY) -> Plan:
    """`order` must respect `after`."""
    return plan_in(shop, timetable_of(shop, order, machine, not_before), new_network(shop), how)


def plan_in(shop: Workshop, table: Timetable, network: Network, how: int) -> Plan:
    """Times the table. The plan's order is by time, as far as that keeps the sequences."""
    cost, overrun = retime(shop, table, network, how)
    order, jobs = table.order.astype(np.int64), len(table.order)
    machine = table.slots["machine"][:jobs].astype(np.int64)
    start, end = table.slots["start"][:jobs].copy(), table.slots["end"][:jobs].copy()
    by_time = order[np.argsort(start[order], kind="stable")]
    # Rounding may put a job of no duration a hair after one that follows it.
    is_sure = not shop.calendars.rounding or (end - start).min() > 10 * shop.calendars.rounding * end.max()
    return Plan(by_time if is_sure else order, machine, start, end, cost, overrun)


def best_timed(shop: Workshop, order: Ints, machine: Ints, not_before: Floats) -> Plan:
    """Delays may have gone stale, but some take a job past a closed stretch, where the flow would not."""
    afresh = timed(shop, order, machine)
    return (
        min(afresh, timed(shop, order, machine, not_before), key=lambda plan: plan.rank) if not_before.any() else afresh
    )


def tidied(shop: Workshop, plan: Plan) -> Plan:
    """At no more cost, steps come as late as they can, or as soon as they can where their order has no early cost."""
    tidy = timed(shop, plan.order, plan.machine, plan.start, TIDILY)
    return tidy if tidy.overrun <= plan.overrun and tidy.cost <= plan.cost * (1 + 1e-12) else plan
