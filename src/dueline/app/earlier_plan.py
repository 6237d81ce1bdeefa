"""Read today's jobs beside an earlier plan, from files, frames or objects."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from dueline.app.carry_over import carry_over_due, carry_over_options, find_hours, parse_length, warn_of_missing_inputs
from dueline.app.promises import add_promises, list_promised_orders
from dueline.app.reading import Inputs
from dueline.files.plans.plan_in_force import build_plan_in_force, get_texts
from dueline.files.plans.plan_loading import LoadedPlan, load_plan
from dueline.files.problems.progress import add_progress, read_progress
from dueline.files.problems.reading import announce_reading, read_quietly
from dueline.files.problems.record import Reading
from dueline.files.tables.options import ReadOptions, SavedContext
from dueline.files.tables.values import Kind
from dueline.model.basis import PlanBasis
from dueline.model.errors import (
    DuelineWarning,
    InputError,
    PlanWarning,
    collect_notices,
    give_notice,
    notify,
    require,
    warn,
)
from dueline.model.in_force import PlanInForce
from dueline.model.notices import Remedy
from dueline.model.problem import Problem
from dueline.model.reported_progress import ReportedProgress
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.text import enquote, list_names, pluralize
from dueline.model.transforms import shift
from dueline.replanning.remaining_work import RemainingWork, find_remaining_work, take_all_work


def read_remaining_work(
    jobs: Any,
    plan: Any,
    options: ReadOptions,
    freeze: Any = None,
    status: Mapping[Any, str] | None = None,
    remaining: Mapping[Any, Any] | None = None,
    amend: Callable[[Problem], Problem] | None = None,
    promises: Mapping[str, Any] | None = None,
) -> RemainingWork:
    """Read the work that is left at `options.start`. The other arguments are those of `dueline.replan`."""
    refuse_two_standard_inputs(jobs, plan)
    earlier = EarlierPlan(plan, options, promises)
    with record_warnings(strict=options.strict) as warnings:
        if isinstance(jobs, Problem):
            problem, progress, now = _take_problem(jobs, earlier, options)
        else:
            problem, progress, now = _read_jobs(jobs, earlier, options)
        if amend is not None:
            problem = amend(problem)
            require(problem, Problem, "amend")
        if status is not None or remaining is not None:
            progress = add_progress(problem, progress, status or {}, remaining or {})
        in_force = earlier.match_to(problem)
        warn_of_missing_inputs(problem, in_force)
        problem = add_promises(problem, in_force, promises, options)
        length = 0.0 if freeze is None else parse_length("freeze", freeze, problem.unit, options)
        rest = find_remaining_work(problem, in_force, progress, now=now, freeze=length)
        if in_force.jobs and rest.changes.new and len(rest.changes.new) == problem.job_count > 1:
            text = f"{in_force.label} shares no job with today's list, so all are new. Is it the right plan?"
            warn(text, code="no-shared-jobs")
    return add_warnings(rest, warnings)


def read_all_work(inputs: Inputs, plan: Any, promises: Mapping[str, Any] | None = None) -> RemainingWork:
    """Read all of today's jobs, with an earlier plan as the search's start.

    No job counts as done. The working hours, the promises and the family that each machine is set up for carry over.
    """
    jobs, options = inputs
    earlier = EarlierPlan(plan, options, promises)
    with record_warnings(strict=options.strict) as warnings:
        saved = SavedContext(families=earlier.saved.families, promised=earlier.saved.promised)
        problem = _read_within_hours(jobs, replace(options, saved=saved), earlier)
        in_force = earlier.match_to(problem)
        problem = add_promises(problem, in_force, promises, options)
        rest = take_all_work(problem, in_force)
        new, rows = len(rest.changes.new), len(in_force.jobs)
        if (kept := problem.job_count - new) < max(problem.job_count, rows):
            text = f"{earlier.label}: {kept:,} of its {rows:,} jobs carry over, and {new:,} are planned anew."
            notify(text, code="jobs-carried-over", kept=kept, new=new)
    return add_warnings(rest, warnings)


def adapt_options(plan: Any, options: ReadOptions) -> tuple[ReadOptions, float]:
    """Return the options for jobs that go on from this plan, and how far a plan with no clock has got."""
    earlier = EarlierPlan(plan, options)
    return carry_over_options(options, earlier.saved, earlier.basis, earlier.label)


def refuse_two_standard_inputs(jobs: Any, plan: Any) -> None:
    """Refuse "-" for both the jobs and the plan, as standard input can be read only once."""
    if isinstance(jobs, str) and isinstance(plan, str) and jobs == plan == "-":
        raise InputError("JOBS and PLAN cannot both be standard input. Give one of them as a file.", code="stdin-twice")


class EarlierPlan:
    """What must be known of an earlier plan before today's jobs can be read.

    Attributes:
        label: What messages call the plan.
        basis: What it was made with, if it says.
        saved: Its unit, clock and due date, and the jobs and families that it knows, and the orders that are promised.
    """

    def __init__(self, plan: Any, options: ReadOptions, promises: Mapping[str, Any] | None = None) -> None:
        if not isinstance(plan, Result | LoadedPlan):
            if plan is None or isinstance(plan, Problem | Schedule):
                found = "None" if plan is None else f"a {type(plan).__name__}"
                raise InputError(f"plan: {found} is no earlier plan. Give a Result, a plan's file or its frame.")
            plan = load_plan(plan, options)
        self._plan: PlanInForce | LoadedPlan = PlanInForce.from_result(plan) if isinstance(plan, Result) else plan
        if isinstance(self._plan, PlanInForce):
            self.label, self.basis = self._plan.label, self._plan.basis
            saved = SavedContext(self._plan.unit, self._plan.clock, plan.due)
            names, families = [job.name for job in self._plan.jobs], list(self._plan.family)
        else:
            self.label, self.basis, saved = plan.table.origin.file, plan.basis, plan.saved
            names, families = plan.table.get_cells("name"), list(get_texts(plan, "family"))
        basis = self.basis or PlanBasis()
        standing, saved = basis.standing, saved._replace(lookback=basis.lookback)
        saved = saved._replace(promised=list_promised_orders(basis.promises, promises))
        known = tuple(filter(None, dict.fromkeys([*families, *standing.family.values()])))
        self.saved = saved._replace(
            families=known, jobs=frozenset([*names, *standing.unlisted, *(job.name for job in standing.done)])
        )

    def match_to(self, problem: Problem) -> PlanInForce:
        """Return the plan in force, with its rows read in the terms of today's problem."""
        return self._plan if isinstance(self._plan, PlanInForce) else build_plan_in_force(self._plan, problem)


def _read_within_hours(jobs: Any, options: ReadOptions, earlier: EarlierPlan) -> Problem:
    """Read the jobs with the plan's hours, if they are on the clock and have none of their own."""
    reading, old = read_quietly(jobs, options), earlier.saved.clock
    new, hours = reading.problem.clock if reading.problem else None, find_hours(old, earlier.basis)
    if old is None or new is None or not hours or options.hours is not None or new.hours is not None:
        return announce_reading(reading)
    if reading.work is not None and jobs != "-":
        again = read_quietly(jobs, replace(options, hours=hours, days_off=options.days_off or old.days_off or None))
        if again.problem is not None:
            text = f"Took the hours {enquote(hours)} from {earlier.label}. Give "
            notify(text, Remedy("hours"), " for others.", code="hours-carried-over", hours=hours)
            return announce_reading(again)
    text = f"{earlier.label} keeps the hours {enquote(hours)}, but this plan has none. Give "
    warn(text, Remedy("hours"), ".", code="hours-not-carried-over", hours=hours)
    return announce_reading(reading)


def _read_jobs(jobs: Any, earlier: EarlierPlan, options: ReadOptions) -> tuple[Problem, ReportedProgress, float]:
    """Read the problem and what its files say of progress. The number is how far a plan with no clock has got."""
    options, now = carry_over_options(options, earlier.saved, earlier.basis, earlier.label)
    reading = read_quietly(jobs, options)
    announce_reading(reading)
    return *interpret_reading(reading, earlier, now), now


def interpret_reading(reading: Reading, earlier: EarlierPlan, now: float = 0.0) -> tuple[Problem, ReportedProgress]:
    """Take today's problem and its progress from jobs that were read to go on from an earlier plan."""
    problem, old, new = reading.problem, earlier.saved.clock, reading.options.saved.clock
    assert problem is not None
    if new is not None and problem.clock is not None and reading.work is None and problem.clock.start != new.start:
        problem = shift(problem, new.start)
    elif old is not None and new is not None and old.start != new.start and _has_bare_dates(reading):
        warn(
            f"Due dates that are plain numbers count from the new start, and no longer from that of {earlier.label}. "
            "Write them as dates.",
            code="due-dates-shifted",
        )
    progress = read_progress(reading, now)
    is_numbered = reading.work is not None and not any(map(reading.work.jobs.get_column, ("name", "order")))
    if is_numbered and problem.job_count + len(progress.left_out) < len(earlier.saved.jobs or ()):
        warn(
            f"The jobs have no names, and are fewer than in {earlier.label}. They are matched by their place in the "
            "list, which deleting a row changes. Keep the rows and give them a Status, or give them names.",
            code="jobs-matched-by-place",
        )
    return problem, progress


def _has_bare_dates(reading: Reading) -> bool:
    if reading.work is None or reading.timescale is None:
        return reading.problem is not None and reading.problem.due is not None
    columns = filter(None, (reading.work.jobs.get_filled("due"), reading.timescale.get_option("due")))
    return any(np.isin(reading.timescale.get_kinds(column), (Kind.BARE, Kind.SPAN)).any() for column in columns)


def _take_problem(
    problem: Problem, earlier: EarlierPlan, options: ReadOptions
) -> tuple[Problem, ReportedProgress, float]:
    """As `_read_jobs`, for a `Problem`. It needs no options, and starts with its clock unless a start is given."""
    plain = ReadOptions(start=options.start, date_order=options.date_order, strict=options.strict)
    refuse_options_of_reading(options, plain)
    problem = carry_over_due(problem, earlier.saved)
    if options.start is None:
        return problem, ReportedProgress(), earlier.basis.standing.now if earlier.basis else 0.0
    with collect_notices([]):
        moved, now = carry_over_options(plain, SavedContext(problem.unit, problem.clock), None, earlier.label)
    if moved.start is not None:
        raise InputError(
            f"start: {enquote(str(options.start))} needs a problem with a clock. Give it one, or a number."
        )
    return (
        problem if moved.saved.clock is None else shift(problem, moved.saved.clock.start),
        ReportedProgress(),
        now,
    )


def refuse_options_of_reading(options: ReadOptions, usable: ReadOptions) -> None:
    """Refuse each option that differs from those that are `usable` with a `Problem`, which is read already."""
    if unused := [name for name, value in vars(options).items() if name != "saved" and value != getattr(usable, name)]:
        raise InputError(
            f"{list_names(unused)} only apply to jobs that are read. Give them to read, or change the Problem."
        )


def add_warnings(rest: RemainingWork, warnings: list[str]) -> RemainingWork:
    """Return the work with these warnings in its problem, for the plan to keep."""
    return replace(rest, problem=rest.problem.replace(warnings=dict.fromkeys([*rest.problem.warnings, *warnings])))


@contextmanager
def record_warnings(*, strict: bool) -> Iterator[list[str]]:
    """Hold notices back until the end of the block, and list the warnings among them for the plan to keep."""
    notices: list[DuelineWarning] = []
    texts: list[str] = []
    try:
        with collect_notices(notices):
            yield texts
    finally:
        warnings = [each.notice for each in notices if isinstance(each, PlanWarning)]
        texts += map(str, warnings)
        for each in notices:
            if not (strict and isinstance(each, PlanWarning)):
                give_notice(each)
    if strict and warnings:
        lines = (("\n  ", each) for each in warnings)
        raise InputError(Remedy("strict"), f" refuses {pluralize(len(warnings), 'warning')}.", *lines, code="strict")
