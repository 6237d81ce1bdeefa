"""The plan in force, today's problem and what is told of the work give the problem of the rest."""

from dataclasses import dataclass, replace

import numpy as np

from dueline.analysis.matching import match_job_keys
from dueline.model.basis import PlanBasis, WorkState
from dueline.model.capabilities import LOCAL_CAPABILITIES, require_capabilities
from dueline.model.changes import Changes, Place
from dueline.model.clock import UNIT_SECONDS
from dueline.model.cost import is_past
from dueline.model.in_force import PlanInForce
from dueline.model.problem import Problem
from dueline.model.reported_progress import ReportedProgress
from dueline.model.result import build_basis
from dueline.model.schedule import Schedule, number_positions
from dueline.replanning.clocks import convert_times, restore_precision
from dueline.replanning.families import compute_changeover_ends, find_machine_setups, list_families
from dueline.replanning.finished import find_ready_times, list_finished_jobs
from dueline.replanning.freezing import freeze_jobs
from dueline.replanning.progress import JobStates, infer_job_states
from dueline.replanning.remainder import build_remainder
from dueline.replanning.today import TOLERANCE, Today

# These tie a job that is left to one that is done, which takes the code in `finished.py` and `families.py`.
CAPABILITIES = LOCAL_CAPABILITIES | {"after", "wait", "family", "setups", "a machine's family", "a machine's setups"}
CAPABILITIES |= {"promises"}


@dataclass(frozen=True)
class RemainingWork:
    """What is left to plan. `earlier` is the plan in force for its jobs and on its clock, fit for `start_from`.

    `changes` has all that is known before solving, and `was_late` the jobs that were late already. `assumed` are the
    jobs that are done or running on nobody's word, and `ended` those that the plan in force had ending by now.
    """

    problem: Problem
    earlier: Schedule
    changes: Changes
    was_late: frozenset[str]
    assumed: frozenset[str] = frozenset()
    ended: frozenset[str] = frozenset()


def find_remaining_work(
    problem: Problem,
    plan: PlanInForce,
    reported: ReportedProgress,
    *,
    now: float = 0.0,
    freeze: float = 0.0,
    latest: PlanInForce | None = None,
) -> RemainingWork:
    """Work out what is left of today's jobs.

    Args:
        problem: Today's whole list.
        plan: The plan in force, from which progress is assumed where none is reported.
        reported: What is known of the progress.
        now: The present, where the problem has no clock.
        freeze: The jobs that were to start within this time are fixed.
        latest: A plan that was made since, for the same present. The changes then count from that.
    """
    require_capabilities(problem, CAPABILITIES, "replan")
    today = Today(problem, plan, now, min(reported.started.values(), default=0.0))
    progress = infer_job_states(today, reported)
    finished = list_finished_jobs(today, reported, progress)
    states = find_machine_setups(today, finished, progress, reported.machine)

    listed = [*(today.keys[job] for job in sorted(progress.done)), *(each.key for each in reported.left_out)]
    known = {key for key, at in zip(listed, match_job_keys(listed, today.earlier.done), strict=True) if at >= 0}
    # Marked rows are remembered too, for a later list that has lost its marks.
    marked = [each.key for each in finished if (each.row >= 0 and today.job[each.row] < 0) or each.key in known]
    remembered = set(listed) & set(marked) | {today.keys[job] for job in progress.done}
    standing = WorkState(
        now,
        tuple(key for key in listed if key in remembered),
        {problem.name[job]: each for job, each in sorted(progress.begun.items())},
        find_ready_times(today, finished, progress, known),
        list_families(problem, states),
        compute_changeover_ends(today, states),
        reported.unlisted,
    )
    ended = [problem.name[job] for job in today.job[(today.job >= 0) & (today.until_end <= TOLERANCE)].tolist()]
    done_rows = {each.row for each in finished}
    if latest is not None:
        today = Today(problem, latest, now)
        done_rows = set(match_job_keys([each.key for each in finished], latest.jobs).tolist())
    rest = _compare_with_plan(today, standing, progress, done_rows)
    rest = replace(rest, assumed=frozenset(problem.name[job] for job in progress.assumed), ended=frozenset(ended))
    if not freeze:
        return rest
    held = freeze_jobs(rest.problem, rest.earlier, now, now + freeze)
    return replace(rest, problem=held.problem, changes=replace(rest.changes, frozen=held.kept, freed=held.freed))


def take_all_work(problem: Problem, plan: PlanInForce) -> RemainingWork:
    """For a plan that is only a start: every job is planned, and machines begin as the jobs that are gone left them."""
    today, nothing = Today(problem, plan), JobStates()
    finished = [
        each
        for each in list_finished_jobs(today, ReportedProgress(), nothing)
        if today.since_start[each.row] > TOLERANCE
    ]
    states = find_machine_setups(today, finished, nothing, {}, changeovers=False) if problem.due is not None else {}
    families = list_families(problem, states)
    return _compare_with_plan(today, WorkState(family=families), nothing, {each.row for each in finished})


def _compare_with_plan(today: Today, standing: WorkState, progress: JobStates, done_rows: set[int]) -> RemainingWork:
    whole, plan = today.problem, today.plan
    problem = build_remainder(whole, standing).replace(basis=_build_next_basis(today, standing))
    jobs = [job for job in range(whole.job_count) if job not in progress.done]
    rows = today.row[jobs]
    machine, start, end, position = (
        np.append(column, blank)[rows]
        for column, blank in ((today.machine, -1), (today.start, np.nan), (today.end, np.nan), (plan.position, np.nan))
    )
    position = number_positions(np.lexsort((position, np.round(start, 7), machine)), machine)
    start, end = restore_precision(start, problem.unit), restore_precision(end, problem.unit)
    earlier = Schedule(machine, start, end, position, None, problem.name, problem.machine_names)

    def name_of(row: int) -> str:
        return whole.name[today.job[row]] if today.job[row] >= 0 else plan.jobs[row].name

    gone = sorted(set(range(len(plan.jobs))) - set(rows.tolist()))
    # Where a name has passed to the next step of an order, the step that had it is told apart.
    names = {row: name_of(row) for row in range(len(plan.jobs))}
    present = set(problem.name)
    names |= {row: f"{names[row]}/{plan.jobs[row].step}" for row in gone if names[row] in present}
    was = {
        name: Place(plan.jobs[row], plan.machine[row], today.start[row].item(), today.end[row].item(), had_setup)
        for (row, name), had_setup in zip(names.items(), (plan.setup > 0).tolist(), strict=True)
    }
    unplanned = [job for job in jobs if today.row[job] < 0]
    changes = Changes(
        new=tuple(whole.name[job] for job in unplanned if job not in today.done_before),
        reopened=tuple(whole.name[job] for job in unplanned if job in today.done_before),
        done=tuple(names[row] for row in gone if row in done_rows),
        removed=tuple(names[row] for row in gone if row not in done_rows),
        running=tuple(whole.name[job] for job in sorted(progress.running)),
        redated=tuple(whole.name[job] for job in _find_redated_jobs(today) if job not in progress.done),
        was=was,
    )
    return RemainingWork(problem, earlier, changes, frozenset(names[row] for row in _find_late_rows(today)))


def _find_redated_jobs(today: Today) -> list[int]:
    problem, plan = today.problem, today.plan
    if problem.due is None:
        return []
    before = np.append(plan.due, np.nan)[today.row]
    # A plan may state its dates only to the second.
    slack = 1.001 / UNIT_SECONDS[problem.clock.unit] if problem.clock else 10 * TOLERANCE
    differs = np.abs(today.convert_times(before, ending=True) - problem.due) > slack
    if plan.clock and problem.clock:
        # Other working hours give the same date another number, but then it has the old one on the old clock.
        differs &= (
            np.abs(convert_times(problem.due, problem.clock, plan.clock, ending=True) - before) * today.ratio > slack
        )
    # "As soon as possible" is a due date of 0, whenever the plan starts.
    differs &= (before != 0) | (problem.due != 0)
    undated = set(problem.basis.undated if problem.basis else ())
    return [job for job in np.flatnonzero(differs).tolist() if problem.name[job] not in undated]


def _find_late_rows(today: Today) -> list[int]:
    """By today's dates, where the plan has none."""
    problem = today.problem
    due = np.append(np.full(problem.job_count, np.nan) if problem.due is None else problem.due, np.nan)[today.job]
    late = np.where(np.isnan(today.plan.tardiness), is_past(today.end, due), today.plan.tardiness > TOLERANCE)
    rows: list[int] = np.flatnonzero(late).tolist()
    return rows


def _build_next_basis(today: Today, standing: WorkState) -> PlanBasis:
    basis, before = build_basis(today.problem), today.plan.basis
    if before is None:
        return replace(basis, revision=1, standing=standing)
    return replace(basis, list_id=before.list_id, revision=before.revision + 1, standing=standing)
