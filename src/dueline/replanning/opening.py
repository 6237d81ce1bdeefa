"""Reads today's jobs beside the plan in force, from files, frames or objects."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from dueline.files.plans.plan_in_force import listed_texts, plan_in_force
from dueline.files.plans.plan_loading import LoadedPlan, load_plan
from dueline.files.problems.progress import told_by, told_in
from dueline.files.problems.reading import announced, reading_of
from dueline.files.problems.record import Reading
from dueline.files.tables.options import ReadOptions, Saved
from dueline.files.tables.values import Kind
from dueline.model.basis import Basis
from dueline.model.errors import DuelineWarning, InputError, PlanWarning, collect_notices, notify, require, warn
from dueline.model.in_force import PlanInForce
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.model.text import counted, listed, quoted
from dueline.model.told import Told
from dueline.replanning.carrying import carried_over, hours_of, length_of, warn_of_the_missing, with_aims
from dueline.replanning.clocks import converted, restarted, unit_ratio
from dueline.replanning.remainder import remainder
from dueline.replanning.rest import Rest, rest_of, whole_of


def rest_from(
    jobs: Any,
    plan: Any,
    options: ReadOptions,
    freeze: Any = None,
    status: Mapping[Any, str] | None = None,
    remaining: Mapping[Any, Any] | None = None,
    amend: Callable[[Problem], Problem] | None = None,
) -> Rest:
    """The problem of the rest from `options.start`. `jobs` may be a `Problem`, and `plan` a `Result`."""
    if isinstance(jobs, str) and isinstance(plan, str) and jobs == plan == "-":
        raise InputError("JOBS and PLAN cannot both be standard input. Give one of them as a file.")
    earlier = _Earlier(plan, options)
    with _kept_warnings(strict=options.strict) as warnings:
        if isinstance(jobs, Problem):
            problem, told, now = _as_given(jobs, earlier, options)
        else:
            problem, told, now = _as_read(jobs, earlier, options)
        if amend is not None:
            problem = amend(problem)
            require(problem, Problem, "amend")
        if status is not None or remaining is not None:
            told = told_by(problem, told, status or {}, remaining or {})
        in_force = earlier.in_force(problem)
        warn_of_the_missing(problem, in_force)
        length = 0.0 if freeze is None else length_of("--freeze", freeze, problem.unit, options)
        rest = rest_of(problem, in_force, told, now=now, freeze=length)
        if in_force.jobs and rest.changes.new and len(rest.changes.new) == problem.job_count > 1:
            warn(f"{in_force.label} shares no job with today's list, so all are new. Is it the right plan?")
    return _with_warnings(rest, warnings)


def whole_from(jobs: Any, plan: Any, options: ReadOptions) -> Rest:
    """All of today's jobs, with the plan as a start. Working hours carry over, and what each machine is set up for."""
    earlier = _Earlier(plan, options)
    with _kept_warnings(strict=options.strict) as warnings:
        problem = _within_hours(jobs, replace(options, saved=Saved(families=earlier.saved.families)), earlier)
        in_force = earlier.in_force(problem)
        rest = whole_of(problem, in_force)
        new, rows = len(rest.changes.new), len(in_force.jobs)
        if (kept := problem.job_count - new) < max(problem.job_count, rows):
            notify(f"{earlier.label}: {kept:,} of its {rows:,} jobs carry over, and {new:,} are planned anew.")
    return _with_warnings(rest, warnings)


def options_after(plan: Any, options: ReadOptions) -> ReadOptions:
    """The options with which `rest_from` reads the jobs."""
    earlier = _Earlier(plan, options)
    return carried_over(options, earlier.saved, earlier.basis, earlier.label)[0]


def for_checking(options: ReadOptions, plan: LoadedPlan) -> ReadOptions:
    """The options with which to read the jobs of a plan that is to be judged."""
    options = with_aims(options, plan.basis, plan.table.origin.file)
    is_later = plan.basis is not None and plan.basis.revision > 0
    if is_later and plan.saved.clock is None and plan.basis and plan.basis.standing.now:
        options = replace(options, start=None)
    return options.for_checking(_Earlier(plan, options).saved if is_later else plan.saved)


def as_planned(problem: Problem, plan: LoadedPlan) -> Problem:
    """Of a whole list, the rest that a plan was made for."""
    if plan.basis is None or not plan.basis.revision:
        return problem
    standing, clock, ratio = plan.basis.standing, plan.saved.clock, unit_ratio(plan.saved.unit, problem.unit)
    if clock is not None and problem.clock is not None and clock.start != problem.clock.start:
        problem = restarted(problem, clock.start)

    def rescaled(times: Mapping[str, float]) -> dict[str, float]:
        values = np.array(list(times.values()))
        values = converted(values, clock, problem.clock) if clock and problem.clock else values * ratio
        return dict(zip(times, values.tolist(), strict=True))

    standing = replace(
        standing,
        now=standing.now * ratio,
        begun={name: each._replace(left=each.left * ratio) for name, each in standing.begun.items()},
        ready=rescaled(standing.ready),
        set_up_at=rescaled(standing.set_up_at),
    )
    rest = remainder(problem, standing)
    done, running = problem.job_count - rest.job_count, [name for name, each in standing.begun.items() if each.running]
    if parts := [f"{counted(done, 'job')} done"] * bool(done) + [f"{listed(running)} running"] * bool(running):
        notify(f"{plan.table.origin.file} plans the rest, with {' and '.join(parts)}.")
    return rest


class _Earlier:
    """What must be known of the plan before the jobs can be read."""

    def __init__(self, plan: Any, options: ReadOptions) -> None:
        if not isinstance(plan, Result | LoadedPlan):
            if plan is None or isinstance(plan, Problem | Schedule):
                found = "None" if plan is None else f"a {type(plan).__name__}"
                raise InputError(f"plan: {found} is no earlier plan. Give a Result, a plan's file or its frame.")
            plan = load_plan(plan, options)
        self._plan: PlanInForce | LoadedPlan = PlanInForce.of(plan) if isinstance(plan, Result) else plan
        if isinstance(self._plan, PlanInForce):
            self.label, self.basis = self._plan.label, self._plan.basis
            saved = Saved(self._plan.unit, self._plan.clock, plan.due)
            names, families = [job.name for job in self._plan.jobs], list(self._plan.family)
        else:
            self.label, self.basis, saved = plan.table.origin.file, plan.basis, plan.saved
            names, families = plan.table.cells("name"), list(listed_texts(plan, "family"))
        basis = self.basis or Basis()
        standing, saved = basis.standing, saved._replace(lookback=basis.lookback)
        known = tuple(filter(None, dict.fromkeys([*families, *standing.family.values()])))
        self.saved = saved._replace(
            families=known, jobs=frozenset([*names, *standing.unlisted, *(job.name for job in standing.done)])
        )

    def in_force(self, problem: Problem) -> PlanInForce:
        return self._plan if isinstance(self._plan, PlanInForce) else plan_in_force(self._plan, problem)


def _within_hours(jobs: Any, options: ReadOptions, earlier: _Earlier) -> Problem:
    """With the plan's hours, where today's jobs are on the clock and have none."""
    reading, old = reading_of(jobs, options), earlier.saved.clock
    new, hours = reading.problem.clock if reading.problem else None, hours_of(old, earlier.basis)
    if old is None or new is None or not hours or options.hours is not None or new.hours is not None:
        return announced(reading)
    if reading.work is not None and jobs != "-":
        again = reading_of(jobs, replace(options, hours=hours, days_off=options.days_off or old.days_off or None))
        if again.problem is not None:
            notify(f"Took the hours {quoted(hours)} from {earlier.label}. Give --hours for others.")
            return announced(again)
    warn(f"{earlier.label} keeps the hours {quoted(hours)}, but this plan has none. Give --hours.")
    return announced(reading)


def _as_read(jobs: Any, earlier: _Earlier, options: ReadOptions) -> tuple[Problem, Told, float]:
    options, now = carried_over(options, earlier.saved, earlier.basis, earlier.label)
    reading = reading_of(jobs, options)
    problem = announced(reading)
    old, new = earlier.saved.clock, options.saved.clock
    if new is not None and problem.clock is not None and reading.work is None and problem.clock.start != new.start:
        problem = restarted(problem, new.start)
    elif old is not None and new is not None and old.start != new.start and _has_bare_dates(reading):
        warn(
            f"Due dates that are plain numbers count from the new start, and no longer from that of {earlier.label}. "
            "Write them as dates."
        )
    told = told_in(reading)
    is_numbered = reading.work is not None and not any(map(reading.work.jobs.column, ("name", "order")))
    if is_numbered and problem.job_count + len(told.left_out) < len(earlier.saved.jobs or ()):
        warn(
            f"The jobs have no names, and are fewer than in {earlier.label}. They are matched by their place in the "
            "list, which deleting a row changes. Keep the rows and give them a Status, or give them names."
        )
    return problem, told, now


def _has_bare_dates(reading: Reading) -> bool:
    if reading.work is None or reading.timescale is None:
        return reading.problem is not None and reading.problem.due is not None
    columns = filter(None, (reading.work.jobs.filled("due"), reading.timescale.option("due")))
    return any(np.isin(reading.timescale.kinds(column), (Kind.BARE, Kind.SPAN)).any() for column in columns)


def _as_given(problem: Problem, earlier: _Earlier, options: ReadOptions) -> tuple[Problem, Told, float]:
    """A `Problem` says all that the options could, and starts at its clock's start unless another is given."""
    plain = ReadOptions(start=options.start, date_order=options.date_order, strict=options.strict)
    if unused := [name for name, value in vars(options).items() if name != "saved" and value != getattr(plain, name)]:
        raise InputError(
            f"{listed(unused)} only apply to jobs that are read. Give them to read, or change the Problem."
        )
    if options.start is None:
        return problem, Told(), earlier.basis.standing.now if earlier.basis else 0.0
    with collect_notices([]):
        moved, now = carried_over(plain, Saved(problem.unit, problem.clock), None, earlier.label)
    if moved.start is not None:
        raise InputError(f"start: {quoted(str(options.start))} needs a problem with a clock. Give it one, or a number.")
    return problem if moved.saved.clock is None else restarted(problem, moved.saved.clock.start), Told(), now


def _with_warnings(rest: Rest, warnings: list[str]) -> Rest:
    return replace(rest, problem=rest.problem.replace(warnings=dict.fromkeys([*rest.problem.warnings, *warnings])))


@contextmanager
def _kept_warnings(*, strict: bool) -> Iterator[list[str]]:
    """Gives the notices at the end, and lists the warnings among them so that the plan can keep them."""
    notices: list[DuelineWarning] = []
    warnings: list[str] = []
    try:
        with collect_notices(notices):
            yield warnings
    finally:
        warnings += [str(each) for each in notices if isinstance(each, PlanWarning)]
        for each in notices:
            if not isinstance(each, PlanWarning):
                notify(str(each))
            elif not strict:
                warn(str(each))
    if strict and warnings:
        raise InputError("\n  ".join([f"--strict refuses {counted(len(warnings), 'warning')}.", *warnings]))
