"""What each machine is set up for now: the family of its last job, or that of a changeover under way."""

from collections.abc import Mapping
from itertools import compress, repeat
from typing import NamedTuple

import numpy as np

from dueline.model.calendars import build_calendars
from dueline.model.errors import notify, warn
from dueline.model.problem import Problem
from dueline.model.text import enquote, format_number
from dueline.model.times import get_setup_time, has_setups
from dueline.replanning.finished import FinishedJob
from dueline.replanning.progress import JobStates
from dueline.replanning.today import TOLERANCE, Today


class MachineSetup(NamedTuple):
    """A machine's family, and the open time that is `left` of its changeover to it.

    `left` is 0 once the changeover is over, and None once a job has made use of it.
    """

    family: str | None
    left: float | None = None


def find_machine_setups(
    today: Today,
    finished: list[FinishedJob],
    progress: JobStates,
    ran_on: Mapping[str, str],
    *,
    changeovers: bool = True,
) -> dict[int, MachineSetup]:
    """Find what each machine is set up for, by a running job, a job that `ran_on` it, actual ends or the plan."""
    problem, done = today.problem, {each.row: each for each in finished}
    running = {problem.machine_names.index(machine): job for job, machine in progress.running.items()}
    families = {each.key.name: each.family for each in finished}
    last_done = {problem.machine_names.index(machine): name for name, machine in ran_on.items() if name in families}
    rows: dict[int, list[int]] = {machine: [] for machine in range(len(problem.machines))}
    for row in today.in_order:
        rows.get(int(today.machine[row]), []).append(row)
    wanted = set(range(problem.job_count)) - progress.done if changeovers else None
    found, ended_last = {}, _find_last_ended(today, finished)
    for machine, own in rows.items():
        if machine in running:
            found[machine] = MachineSetup(problem.family[running[machine]] if problem.family else None)
        elif machine in last_done:
            found[machine] = MachineSetup(families[last_done[machine]])
        else:
            name, last = problem.machine_names[machine], ended_last.get(machine)
            own = [row for row in own if row not in done or done[row].machine in (None, name)]
            if last and [last.row] != [row for row in own if row in done][-1:]:
                state: MachineSetup | None = MachineSetup(last.family)
            else:
                state = _find_planned_setup(today, machine, own, done, wanted)
            if state and not _is_overruled(today, machine, state):
                found[machine] = state
    if has_setups(problem):
        _note_setups(today, {machine: state for machine, state in found.items() if machine not in running})
    return found


def list_families(problem: Problem, states: dict[int, MachineSetup]) -> dict[str, str | None]:
    """By machine name. None stands for a last job of no family, which matters only where there are setups."""
    with_setups = has_setups(problem)
    return {problem.machine_names[at]: state.family for at, state in states.items() if state.family or with_setups}


def compute_changeover_ends(today: Today, states: dict[int, MachineSetup]) -> dict[str, float]:
    """Compute when each changeover that still awaits its job will end, by machine name. One that is over ends now."""
    ends = {}
    for machine, (_, left) in states.items():
        if left == 0:
            ends[today.problem.machine_names[machine]] = today.now
        elif left:
            opens = max(today.now, today.problem.machines[machine].available_from)
            until = 2 * (opens + left + float(today.end.max(initial=0)))
            calendar = build_calendars(today.problem, until)[machine]
            ends[today.problem.machine_names[machine]] = float(calendar.to_end(calendar.to_open_time(opens) + left))
    return ends


def _find_last_ended(today: Today, finished: list[FinishedJob]) -> dict[int, FinishedJob]:
    """Find the job that each machine ended last since the plan was made. Without actual ends, the plan says it all."""
    if not any(each.ended for each in finished):
        return {}
    problem, ends = today.problem, []
    for job in finished:
        machine = int(today.machine[job.row]) if job.row >= 0 else 0 if len(problem.machines) == 1 else -1
        machine = problem.machine_names.index(job.machine) if job.machine else machine
        if machine < 0:
            continue
        if job.row >= 0:
            planned = float(today.end[job.row])
            ends.append(((job.ended.time if job.ended else min(planned, today.now), planned), machine, job))
        elif job.ended and (
            job.ended.time > today.made_at if today.plan.jobs else not problem.machines[machine].family
        ):
            ends.append(((job.ended.time, -np.inf), machine, job))
    return {machine: job for _, machine, job in sorted(ends, key=lambda each: each[0])}


def _find_planned_setup(
    today: Today, machine: int, rows: list[int], done: dict[int, FinishedJob], wanted: set[int] | None
) -> MachineSetup | None:
    """A changeover is credited only for a job that is still `wanted`, and with None for none."""
    name, earlier = today.problem.machine_names[machine], today.earlier
    last = max((place for place, row in enumerate(rows) if row in done), default=-1)
    state = None
    if last >= 0:
        state = MachineSetup(done[rows[last]].family)
        if state.family is None and not any(today.plan.family) and _has_changeovers(today.problem, machine):
            warn(
                f"{today.plan.label} does not give the family of {enquote(done[rows[last]].key.name)}, the last job on "
                f"{enquote(name)}, so a changeover may be missing. Give the machine a Current family.",
                code="family-unknown",
                machine=name,
            )
            state = None
    elif name in earlier.family:
        ends = float(today.convert_times(np.array([earlier.set_up_at.get(name, np.nan)]), ending=True)[0])
        left = (
            ends - today.now - today.measure_closed_time(machine, today.now, ends)
            if ends > today.now + TOLERANCE
            else 0.0
        )
        state = MachineSetup(earlier.family[name], today.restore_precision(left) if name in earlier.set_up_at else None)
    if wanted is None:
        return state and MachineSetup(state.family)
    if (
        last + 1 == len(rows)
        or today.job[rows[last + 1]] not in wanted
        or not has_setups(today.problem)
        or (state and state.left)
    ):
        return state
    free = today.made_at
    if last >= 0:
        free = ended.time if (ended := done[rows[last]].ended) else float(today.end[rows[last]])
    return _find_changeover_under_way(today, machine, rows[last + 1], state, free) or state


def _has_changeovers(problem: Problem, machine: int) -> bool:
    runs_there = np.isfinite(problem.durations[:, machine]).tolist() if problem.durations.ndim == 2 else repeat(True)
    return has_setups(problem) and any(compress(problem.family or (), runs_there))


def _find_changeover_under_way(
    today: Today, machine: int, row: int, before: MachineSetup | None, free: float
) -> MachineSetup | None:
    """The changeover for the machine's next job, which a plan has right before that job, once it is `free`."""
    problem, job = today.problem, int(today.job[row])
    family = problem.family[job] if problem.family and job >= 0 else None
    if family is None or today.plan.family[row] not in (None, family) or today.since_start[row] > TOLERANCE:
        return None
    if before and (before.family is None or (before.family == family and before.left is not None)):
        return None
    own = problem.machines[machine]
    whole = get_setup_time(problem, own, before.family if before else own.family, family)
    planned = whole if np.isnan(today.plan.setup[row]) else today.plan.setup[row] * today.ratio
    start = float(today.start[row])
    spent = planned - (start - today.now - today.measure_closed_time(machine, today.now, start))
    # A stop that the plan did not know brings its job no nearer, and stops the changeover as well.
    spent = min(spent, today.now - free - today.measure_closed_time(machine, free, today.now))
    stopped = today.measure_closed_time(machine, today.now, start, stops_only=True)
    if not today.knew_of_stops:
        spent -= stopped
    return MachineSetup(family, today.restore_precision(whole - spent)) if whole and spent > TOLERANCE else None


def _is_overruled(today: Today, machine: int, state: MachineSetup) -> bool:
    """A Current family that is as it was for the plan in force is left over from then. Any other is news."""
    name, given = today.problem.machine_names[machine], today.problem.machines[machine].family
    if given is None or (today.problem.basis and today.problem.basis.standing.family.get(name) == given):
        return False
    if today.plan.basis is not None:
        return given != today.plan.basis.given_family.get(name) and (given != state.family or bool(state.left))
    if given != state.family and state.family is not None:
        warn(
            f"The Current family of {enquote(name)} is {enquote(given)}, but by {today.plan.label} it is now set up "
            f"for {enquote(state.family)}, which was taken. If that is wrong, mend the plan or give its jobs a Status.",
            code="family-overruled",
            machine=name,
        )
    return False


def _note_setups(today: Today, states: dict[int, MachineSetup]) -> None:
    names, unit = today.problem.machine_names, today.problem.unit or ""
    parts = [
        f"{enquote(names[machine])} is changing to {enquote(family)}, with "
        + f"{format_number(round(left, 3))} {unit}".rstrip()
        + " left"
        if left
        else f"{enquote(names[machine])} is set up for {enquote(family)}"
        for machine, (family, left) in states.items()
        if family is not None
    ]
    if parts:
        notify(
            f"By {today.plan.label}, {'; '.join(parts)}. A machine's Current family overrules.", code="machine-families"
        )
