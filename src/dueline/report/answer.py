"""The answer in plain words: what the plan costs, what is proven, when to start and what is late."""

import numpy as np

from dueline.analysis.proofs import PART_STEP_CAVEAT, describe_proof_scope, has_missed_promise, summarize_promises
from dueline.analysis.timetable import LATE, STATE_NAMES, UNDATED
from dueline.analysis.why_late import find_late_jobs
from dueline.model.capabilities import list_workshop_fields
from dueline.model.changes import format_limits_alarm
from dueline.model.columns import find_shared_value
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.text import list_names, pluralize
from dueline.report.plan import ReportPlan
from dueline.report.wording import UNIT_NAMES, escape_text, format_figure, format_percent, round_down, round_up

# A machine that is busy for less than this share of its open time seldom holds work up.
_LIGHT_LOAD = 0.6
# Loads that differ by less may change places in the next plan.
_SIMILAR_LOAD = 0.03


def format_headline(result: Result) -> str:
    """Give the cost and what is proven of it, on one line."""
    if result.cost is None:
        if result.status == "infeasible":
            return "No plan: it is proven that none keeps every hard limit."
        return "No plan found in time. It is not proven that there is none."
    cost, scope = f"Cost {format_figure(result.cost)}", describe_proof_scope(result)
    alarms = [format_limits_alarm(result.changes)] if result.changes is not None and result.changes.past_limit else []
    alarms += [summarize_promises(result.promises)] * has_missed_promise(result)
    if alarms:
        return " ".join([*alarms, f"{cost}."])
    if result.status == "optimal":
        return f"{cost}, proven best {scope}." if scope else f"{cost}, proven best: no plan costs less."
    return (
        f"{cost}, not proven best: {_name_rivals(scope)} costs less than "
        f"{format_figure(result.lower_bound, round_down)} ({format_percent(result.gap or 0)} lower)."
    )


def _name_rivals(scope: str) -> str:
    return f"{scope}, none" if scope else "no plan"


def list_reasons(result: Result) -> list[str]:
    """Say why there is no plan."""
    lines = [escape_text(line) for line in result.message.splitlines()]
    return [*lines, f"Jobs in conflict: {list_names(result.conflicts, 20)}."] if result.conflicts else lines


def list_warnings(result: Result) -> list[str]:
    """List what was left out or guessed and could change the plan, each on one line."""
    return [" ".join(escape_text(line.strip()) for line in text.splitlines()) for text in result.warnings]


def describe_certainty(result: Result) -> tuple[str, str]:
    """Say how sure it is that no plan is better, in short and in full, without the term "lower bound"."""
    cost = f"This plan's cost is {format_figure(result.cost or 0)}: {_describe_rates(result.problem)}."
    if result.changes is not None and result.changes.past_limit:
        return format_limits_alarm(result.changes), f"{cost} It is the least far past those limits that was found."
    if has_missed_promise(result):
        nearest = "No plan was found that keeps every promise. This one misses them by the least that was found."
        return "A better plan may exist.", f"{cost} {nearest}"
    scope = describe_proof_scope(result)
    proof = f"It is proven that {_name_rivals(scope)} costs less"
    caveat = f" {PART_STEP_CAVEAT}" if result.time_step else ""
    if result.status == "optimal":
        return f"It is the best {scope}." if scope else "No plan is better.", f"{cost} {proof}.{caveat}"
    unproven = f"{cost} This is the best plan found, but it is not proven best."
    if result.lower_bound <= 0:
        return "A better plan may exist.", unproven
    better = f"A{scope[1:]}, a better one" if scope else "A better plan"
    return (
        f"{better} could save at most {format_percent(result.gap or 0)}.",
        f"{unproven} {proof} than {format_figure(result.lower_bound, round_down)}.{caveat}",
    )


def _describe_rates(problem: Problem) -> str:
    """What a cost is made of, as a bare figure means nothing to a newcomer."""
    dated = slice(None) if problem.due is None else ~np.isnan(problem.due)
    rates = {"early": find_shared_value(problem.early_cost[dated]), "late": find_shared_value(problem.late_cost[dated])}
    unit = UNIT_NAMES[problem.unit]
    parts = [f"{format_figure(rate)} for each {unit} {side}" for side, rate in rates.items() if rate]
    if None in rates.values():
        parts = [f"each {unit} that a job ends early or late, at that job's own rate"]
    fees = ", plus flat late fees" if problem.late_fee.any() else ""
    return (" and ".join(parts) or "nothing for being early or late") + fees


def describe_size(problem: Problem, order_count: int | None) -> str:
    """Count the work, as in "3 orders (6 steps) on 2 machines". `order_count` is None where jobs stand alone."""
    work = pluralize(problem.job_count, "job")
    if order_count is not None:
        work = f"{pluralize(order_count, 'order')} ({pluralize(problem.job_count, 'step')})"
    return f"{work} on {pluralize(len(problem.machines), 'machine')}"


def describe_counts(plan: ReportPlan) -> str:
    """Say how many jobs or orders are early, on time and late."""
    counts = np.bincount((plan.orders or plan).state, minlength=len(STATE_NAMES)).tolist()
    parts = [f"{count:,} {name}" for count, name in zip(counts, STATE_NAMES, strict=True) if count]
    return (
        f"{describe_size(plan.problem, plan.order_count)}: {', '.join(parts)}."
        if parts
        else "There are no jobs to plan."
    )


def label_states(plan: ReportPlan) -> dict[int, str]:
    """Give the words of a chart's key for each state that the plan has."""
    counts = np.bincount(plan.state, minlength=len(STATE_NAMES)).tolist()
    names = [name.capitalize() for name in STATE_NAMES[:UNDATED]] + ["Earlier step"]
    return {state: f"{names[state]} ({count:,})" for state, count in enumerate(counts) if count}


def format_due_date(plan: ReportPlan) -> str:
    """Format the common due date. One that was chosen is rounded up, so that the plan still fits before it."""
    rounding = round_up if plan.problem.due is None else round
    given = plan.problem.due_at[0] if plan.problem.due_at and plan.has_one_date else None
    return plan.times.format_due_moment(plan.result.due or 0, given, rounding)


def describe_timing(plan: ReportPlan) -> list[str]:
    """Say when to start, when it is all done, and the due date where all jobs share it."""
    if not plan.problem.job_count:
        return []
    word = "time " if plan.problem.unit is None else ""
    setup = ", with a setup" if plan.begins < plan.first else ""
    lines = [
        f"Start at {word}{plan.times.format_moment(plan.begins)}{setup}.",
        f"The last job ends at {plan.times.format_moment(plan.last, ending=plan.last > plan.begins)}.",
    ]
    if plan.problem.due is None:
        return [*lines, f"No due date was given: this plan needs a due date of {format_due_date(plan)}."]
    return [*lines, f"All {plan.noun}s are due at {format_due_date(plan)}."] if plan.has_one_date else lines


def describe_lateness(plan: ReportPlan) -> str:
    """Say how many jobs or orders are late, and before that how many promises are missed, if any are."""
    missed = [summarize_promises(plan.promises)] * has_missed_promise(plan.result)
    return " ".join([*missed, describe_due_dates(plan)])


def describe_due_dates(plan: ReportPlan) -> str:
    """Say how many jobs or orders are late. An order that misses its promise is late to its customer, too."""
    late = len(find_late_jobs(plan, plan.orders))
    which = f"{late:,} of {pluralize(plan.order_count, 'order')}" if plan.order_count else pluralize(late, "job")
    if late:
        return f"{which} {'is' if late == 1 else 'are'} late."
    return f"No {plan.noun} is {'past its due date' if has_missed_promise(plan.result) else 'late'}."


def describe_near_misses(plan: ReportPlan) -> list[str]:
    """Say what costs something, though the count of late jobs or orders does not show it."""
    lines, book = [], plan.orders
    if book is not None and (steps := int(((plan.state == LATE) & (book.state[book.of_job] != LATE)).sum())):
        miss = "misses its own date" if steps == 1 else "miss their own dates"
        lines.append(f"{pluralize(steps, 'earlier step')} {miss}.")
    if close := int(plan.in_margin.sum()):
        which = pluralize(close, "job" if book is None else "step")
        lines.append(f"{which} {'ends' if close == 1 else 'end'} on time, but within the safety margin.")
    return [*lines, f"Flat late fees come to {format_figure(plan.fee.sum())}."] if plan.fee.any() else lines


def describe_bottleneck(plan: ReportPlan) -> list[str]:
    """Name the busiest machine, and then say how busy it is."""
    machine = plan.load.bottleneck
    if machine is None:
        return []
    share = plan.load.share[machine]
    spare = ", so even it has time to spare" if share < _LIGHT_LOAD else ""
    name = escape_text(plan.problem.machine_names[machine])
    others = np.where(np.arange(len(plan.load.share)) == machine, -1, plan.load.share)
    rival = escape_text(plan.problem.machine_names[others.argmax()])
    close = f" {rival} is about as busy." if share - others.max() < _SIMILAR_LOAD else ""
    return [f"The bottleneck is {name}.", f"It is busy for {share:.0%} of its open time{spare}.{close}"]


def describe_workshop(plan: ReportPlan) -> list[str]:
    """Give the near misses and the bottleneck, for a plan whose machines do different work."""
    return [*describe_near_misses(plan), *describe_bottleneck(plan)] if plan.shows_load else []


def list_time_notes(plan: ReportPlan) -> list[str]:
    """List what a reader must know to understand the times, such as whether closed hours count."""
    notes = []
    if plan.calendars:
        real = ", but early and late count real time" if plan.problem.clock and not plan.problem.clock.pauses else ""
        notes.append(f"Work pauses while its machine is closed{real}.")
    if plan.is_workshop and plan.common_margin:
        margin = plan.times.format_span(plan.common_margin)
        notes.append(f"The plan aims {margin} before each due date, and early counts to that.")
    return [*notes, *plan.times.list_notes()]


def describe_multipliers(plan: ReportPlan) -> list[str]:
    """Say how to read the slots and multipliers, or why there are none."""
    if not plan.explaining or not plan.problem.job_count:
        return []
    if fields := list_workshop_fields(plan.problem) + ["promises"] * bool(plan.promises):
        return [f"Multipliers do not explain this plan: they cannot take {list_names(fields, 20)}."]
    why = plan.explanation
    if why is None:
        return [
            "Multipliers do not explain this plan. They need one due date with room enough before it, "
            "and the same costs for all jobs."
        ]
    lines = [
        "Each machine has an early and a late lane, with slots counted from the lane's outer end. "
        "A slot's multiplier is what each unit of its job's duration adds to the cost, so the shares "
        f"(duration × multiplier) add up to {format_figure(plan.result.cost or 0)}."
    ]
    if plan.problem.durations.ndim == 1:
        lines.append("The plan is best because the longest jobs have the smallest multipliers.")
    return [*lines, f"Optimal orders in all: {why.optima}."] if why.optima else lines
