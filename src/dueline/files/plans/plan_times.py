"""The start and end of each row of a saved plan, which may have been edited, on a problem's scale."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dueline.analysis.rounding import undo_rounding
from dueline.files.plans.plan_cells import Columns, Mask, is_shown_as, parse_cells
from dueline.files.plans.plan_loading import LoadedPlan
from dueline.model import zones
from dueline.model.capabilities import list_workshop_fields
from dueline.model.clock import UNIT_SECONDS, Clock
from dueline.model.columns import Floats
from dueline.model.errors import notify
from dueline.model.problem import Problem
from dueline.model.text import pluralize


class PlanTimes(NamedTuple):
    """An end is NaN where it is left to be worked out.

    `closed` has the rows that start or end while the shop is closed, each with words such as "starts at ...".
    """

    start: Floats
    end: Floats
    position: Floats
    closed: dict[int, str]


class _PlanTime(NamedTuple):
    """A time on the plan's own scale, and its very moment where a clock time was typed; else NaN."""

    number: Floats
    instant: Floats


def read_plan_times(plan: LoadedPlan, problem: Problem) -> PlanTimes:
    """Read each row's start and end on the problem's scale. Of a number and its date, the edited one counts."""
    origin, clock = plan.table.origin, plan.saved.clock or problem.clock
    found = parse_cells(plan, replace(plan.options, unit=plan.saved.unit or problem.unit), clock)
    # A job that ends on the dot must not be fined for the ninth decimal.
    if not plan.is_json and (found["duration"] >= 0.01).any():
        found |= {field: undo_rounding(found[field], plan.saved.unit or problem.unit) for field in ("start", "end")}
    is_workshop = list_workshop_fields(problem) or plan.table.get_column("solved_end")
    numbers_edited, left_behind = _find_workshop_edits(found) if is_workshop else _find_edits(found)
    # In JSON the numbers are the plan. In a spreadsheet, people edit the dates.
    start, end = (_choose_time(clock, found, field, numbers_edited | plan.is_json) for field in ("start", "end"))
    if clock is not None:
        has_date = ~np.isnan(found["start_at"])
        if plan.is_json and not is_shown_as(clock, found["start"], found["start_at"])[has_date].all():
            text = f"{origin}: some start and start_at disagree. In JSON, the numbers count."
            notify(text, code="starts-disagree", place=origin.location)
        left_behind = (left_behind | _is_different(start.number, found["start"])) & (end.number == found["end"])
    if moved := int(left_behind.sum()):
        text = f"{origin}: only the start was edited for {pluralize(moved, 'job')}, so the end moves with it."
        notify(text, code="end-follows-start", place=origin.location, count=moved)
        end = _PlanTime(*(np.where(left_behind, np.nan, each) for each in end))
    starts, closed_starts = _convert_times(start, plan, problem, ending=False)
    ends, closed_ends = _convert_times(end, plan, problem, ending=True)
    # A job of no duration may stand at the close of a shift.
    lasts = start.number != end.number
    closed = {row: words for row, words in (closed_ends | closed_starts).items() if lasts[row]}
    return PlanTimes(starts, ends, found["position"], closed)


def rescale_times(times: Floats, plan: LoadedPlan, problem: Problem, *, ending: bool = False) -> Floats:
    """The same moments, counted from the problem's start and in its unit."""
    return _convert_times(_PlanTime(times, np.full(len(times), np.nan)), plan, problem, ending=ending)[0]


def _find_edits(found: Columns) -> tuple[Mask, Mask]:
    """The rows in which a number was edited, and those in which that was the start alone."""
    start, end, duration, due = (found[field] for field in ("start", "end", "duration", "due"))
    due_from = np.where(np.isnan(found["due_from"]), due, found["due_from"])
    # The columns that were worked out from the end still show where it was.
    implied_end = np.where(np.isnan(end), start + duration, end)
    end_edited = _is_different(found["earliness"], np.maximum(due_from - implied_end, 0))
    end_edited |= _is_different(found["tardiness"], np.maximum(implied_end - due, 0))
    end_pinned = (found["earliness"] + found["tardiness"] > 0) | (due_from == due)
    stretched = _is_different(end - start, duration)
    return end_edited | stretched, stretched & end_pinned & ~end_edited


def _find_workshop_edits(found: Columns) -> tuple[Mask, Mask]:
    """As `_find_edits`. Pauses, margins and steps with no date hide what that goes by, so such plans hold copies."""
    start_edited, end_edited = (_is_different(found[field], found[f"solved_{field}"]) for field in ("start", "end"))
    return start_edited | end_edited, start_edited & ~end_edited & ~np.isnan(found["end"] + found["solved_end"])


def _is_different(first: Floats, second: Floats) -> Mask:
    """False where either is unknown."""
    return np.abs(first - second) > 1e-6 + 1e-9 * np.abs(first)


def _choose_time(clock: Clock | None, found: Columns, field: str, numbers_rule: Mask) -> _PlanTime:
    """A time is in the plan twice. The exact number counts, unless the date beside it is what was changed."""
    number, dated = found[field], found[f"{field}_at"]
    if clock is None:
        return _PlanTime(number, found[f"{field} instant"])
    # The end of a job of no duration is shown as its start.
    shown = is_shown_as(clock, number, dated) | is_shown_as(clock, number, dated, ending=True)
    # A date that was moved into the night before is no longer the number's, though it counts the same.
    instant, known = found[f"{field}_at instant"], np.nan_to_num(dated)
    shown &= ~((instant > clock.instants(known, ending=True) + 1) & (instant < clock.instants(known) - 60))
    counts = np.isnan(dated) | shown | (numbers_rule & ~np.isnan(number))
    return _PlanTime(np.where(counts, number, dated), np.where(counts, found[f"{field} instant"], instant))


def _convert_times(
    stated: _PlanTime, plan: LoadedPlan, problem: Problem, *, ending: bool
) -> tuple[Floats, dict[int, str]]:
    """The times on the problem's scale, and words for each that falls in the problem's closed hours."""
    times, new = stated.number.copy(), problem.clock
    unit, old = plan.saved.unit, plan.saved.clock or new
    if unit and problem.unit and unit != problem.unit:
        times = times * UNIT_SECONDS[unit] / UNIT_SECONDS[problem.unit]
    if old is None or new is None:
        return times, {}
    rows = np.flatnonzero(~np.isnan(stated.instant if old == new else times))
    instants = stated.instant[rows]
    instants = np.where(np.isnan(instants), old.instants(stated.number[rows], ending=ending), instants)
    if old.zone is None or new.zone is None:
        instants = zones.to_instants(new.zone, instants + zones.find_offsets(old.zone, instants))
    times[rows] = new.times_at(instants)
    closed = instants < new.instants(times[rows]) - 1
    if ending:
        closed &= np.abs(instants - new.instants(times[rows], ending=True)) > 1
    walls = (instants + zones.find_offsets(new.zone, instants))[closed].astype("datetime64[s]").tolist()
    verb = "ends" if ending else "starts"
    words = (f"{verb} at {wall:%Y-%m-%d %H:%M}" for wall in walls)
    return times, dict(zip(rows[closed].tolist(), words, strict=True))
