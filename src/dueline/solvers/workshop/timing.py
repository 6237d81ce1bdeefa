"""From a list of jobs and their machines to a timed `Plan`, and back."""

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import kernel, routine
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop.arrays import Workshop, get_excess, measure_overrun
from dueline.solvers.workshop.min_cost_flow import Network, create_network, delay_by_choice
from dueline.solvers.workshop.open_time import subtract_wait, to_end, to_open_time, to_start
from dueline.solvers.workshop.passes import (
    ListSchedule,
    create_table,
    mark_machines,
    meet_first_jobs,
    pass_backward,
    pass_forward,
    sum_machine_overruns,
)

AS_GIVEN, EXACTLY, TIDILY = range(3)


@routine
def drop_idle_delays(table: ListSchedule) -> None:
    """Clear each `not_before` that holds nothing back now, since it would only keep a later move from gaining."""
    for job in table.order:
        slot = table.slots[job]
        if max(table.slots[slot.previous].soonest_end, table.slots[table.ties[job].earlier].ready) >= slot.not_before:
            slot.not_before = 0.0


@routine
def time_exactly(shop: Workshop, table: ListSchedule, network: Network, steepness: float) -> float:
    """Run both passes, with the delays that pay added to those in the table. Return the cost."""
    jobs, cost = len(table.order), 0.0
    for turn in range(2):
        cost = pass_forward(shop, table, 0, jobs, steepness, np.inf)
        early = pass_backward(shop, table, jobs, np.inf)
        cost += early
        if turn == 1 or early == 0 or not delay_by_choice(shop, table, network):
            break
    drop_idle_delays(table)
    return cost


@routine
def _wait_only_for_dates(shop: Workshop, table: ListSchedule) -> None:
    """Lower each `not_before` to the first start from which the job is not early."""
    for job in table.order:
        slot, own, calendars = table.slots[job], shop.jobs[job], shop.calendars
        calendar, duration = shop.machines[slot.machine].calendar, shop.durations[job, slot.machine]
        done = to_open_time(calendars, calendar, own.aim_from)
        done += calendars.sliver * (get_excess(shop, own.aim_from, to_end(calendars, calendar, done)) > 0)
        in_time = to_start(calendars, calendar, done - duration) if duration > 0 else own.aim_from
        slot.not_before = min(slot.not_before, in_time) if own.early_cost > 0 else 0.0


@routine
def _keep_those_that_gain_nothing_early(shop: Workshop, table: ListSchedule) -> None:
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
def retime(shop: Workshop, table: ListSchedule, network: Network, how: int) -> tuple[float, float]:
    """Return the cost and the overrun of hard limits."""
    mark_machines(shop, table)
    if how == EXACTLY:
        time_exactly(shop, table, network, 0.0)
    else:
        if how == TIDILY:
            _wait_only_for_dates(shop, table)
        pass_forward(shop, table, 0, len(table.order), 0.0, np.inf)
        if how == TIDILY:
            _keep_those_that_gain_nothing_early(shop, table)
        pass_backward(shop, table, len(table.order), np.inf)
    meet_first_jobs(table, len(table.order))
    cost, overrun = 0.0, sum_machine_overruns(shop, table)
    for job in table.order:
        slot = table.slots[job]
        own = shop.jobs[job]
        early, late = get_excess(shop, own.aim_from, slot.end), get_excess(shop, slot.end, own.aim)
        cost += own.early_cost * early + own.late_cost * late
        cost += own.late_fee * (get_excess(shop, slot.end, own.due) > 0)
        overrun += measure_overrun(shop, job, slot.start, slot.end)
    return cost, overrun


@kernel
def find_room(shop: Workshop, table: ListSchedule, start: Floats, needed: Floats) -> None:
    """Run the forward pass, and fill `needed` with when each arc's earlier job must end to keep `start`."""
    mark_machines(shop, table)
    pass_forward(shop, table, 0, len(table.order), 0.0, np.inf)
    for job in table.order:
        for arc in range(shop.before.first[job], shop.before.first[job + 1]):
            needed[arc] = subtract_wait(shop.calendars, start[job], shop.jobs[shop.before.items[arc]].wait)


def measure_room(shop: Workshop, plan: Plan) -> tuple[Floats, Floats, Floats]:
    """Return how soon each job, and its wait, could end at no cost; and by when each arc needs its earlier job."""
    table = build_table(shop, plan.order, plan.machine, np.where(shop.jobs["early_cost"] > 0, plan.start, 0.0))
    needed, slots = np.empty(len(shop.before.items)), table.slots[: len(shop.jobs)]
    find_room(shop, table, plan.start, needed)
    return slots["soonest_end"], slots["ready"], needed


def fill(table: ListSchedule, order: Ints, machine: Ints, not_before: Floats | float) -> None:
    """Write a list of jobs into a table. A machine of -1 is one that has yet to be chosen."""
    table.order[:], table.slots["machine"][: len(order)] = order, machine
    table.slots["not_before"][: len(order)], table.slots["place"][order] = not_before, np.arange(len(order))


def build_table(shop: Workshop, order: Ints, machine: Ints, not_before: Floats | float = 0.0) -> ListSchedule:
    """Make a `ListSchedule` that holds this list of jobs."""
    table = create_table(shop)
    fill(table, order, machine, not_before)
    return table


def read_delays(shop: Workshop, plan: Plan) -> Floats:
    """Return a `not_before` for each job with which the two passes do at least as well as the plan."""
    jobs = shop.jobs
    is_late = (plan.end > jobs["aim"]) & (jobs["late_cost"] > 0) | (plan.end > jobs["due"]) & (jobs["late_fee"] > 0)
    return np.where(is_late, plan.start, 0.0)


def time_plan(shop: Workshop, order: Ints, machine: Ints, not_before: Floats | float = 0.0, how: int = EXACTLY) -> Plan:
    """Time a list of jobs on their machines. `order` must respect `after`."""
    return time_table(shop, build_table(shop, order, machine, not_before), create_network(shop), how)


def time_table(shop: Workshop, table: ListSchedule, network: Network, how: int) -> Plan:
    """Time the table. The plan's order is by time, as far as that keeps the sequences."""
    cost, overrun = retime(shop, table, network, how)
    order, jobs = table.order.astype(np.int64), len(table.order)
    machine = table.slots["machine"][:jobs].astype(np.int64)
    start, end = table.slots["start"][:jobs].copy(), table.slots["end"][:jobs].copy()
    by_time = order[np.argsort(start[order], kind="stable")]
    # Rounding may put a job of no duration just after one that follows it.
    is_sure = not shop.calendars.rounding or (end - start).min() > 10 * shop.calendars.rounding * end.max()
    return Plan(by_time if is_sure else order, machine, start, end, cost, overrun)


def time_best(shop: Workshop, order: Ints, machine: Ints, not_before: Floats) -> Plan:
    """Time a list with and without its delays, and return the better plan.

    Delays may have gone stale, but some take a job past a closed stretch, where the flow would not.
    """
    afresh = time_plan(shop, order, machine)
    return (
        min(afresh, time_plan(shop, order, machine, not_before), key=lambda plan: plan.rank)
        if not_before.any()
        else afresh
    )


def tidy_plan(shop: Workshop, plan: Plan) -> Plan:
    """At no more cost, put steps as late as they can be, or as soon where their order has no early cost."""
    tidy = time_plan(shop, plan.order, plan.machine, plan.start, TIDILY)
    return tidy if tidy.overrun <= plan.overrun and tidy.cost <= plan.cost * (1 + 1e-12) else plan
