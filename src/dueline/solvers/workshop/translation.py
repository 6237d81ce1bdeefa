"""From a `Problem` to a `Workshop`, in units that make its numbers whole where that is possible; and back."""

from fractions import Fraction

import numpy as np

from dueline.model.calendars import build_calendars, build_shop_calendar, list_shop_breaks
from dueline.model.columns import Floats, Ints
from dueline.model.errors import InputError
from dueline.model.problem import Problem
from dueline.model.schedule import Schedule, number_positions
from dueline.model.steps import get_arcs
from dueline.model.text import pluralize
from dueline.model.times import get_openings, get_time_factors
from dueline.solvers.core.scaling import find_exact_step, snap_to_dates
from dueline.solvers.core.shop import Units
from dueline.solvers.core.timing import Plan
from dueline.solvers.workshop.arrays import ALWAYS_OPEN, JOB, MACHINE, Workshop, build_links
from dueline.solvers.workshop.horizon import Horizon, find_horizon, has_overnight_waits
from dueline.solvers.workshop.open_time import index_calendars

_MOST_CELLS = 100_000_000
_TIMES = ("aim_from", "aim", "due", "release", "latest_end", "fixed_start", "wait")
_ROUNDING = 1e-13


def build_workshop(problem: Problem) -> tuple[Workshop, Units, Horizon]:
    """Turn a problem into arrays. Also return their units, and how far ahead the calendars are written out."""
    durations = _tabulate_durations(problem)
    jobs, machines = _tabulate_jobs(problem), np.zeros(len(problem.machines), MACHINE)
    machines["available_from"], machines["needed_at"] = get_openings(problem), np.inf
    jobs["family"], machines["family"], machines["table"], setups = _number_families(problem)
    horizon = find_horizon(problem, durations, setups.max(axis=(0, 1))[jobs["family"]])
    jobs["latest_end"][jobs["latest_end"] >= horizon.time] = np.inf
    machines["calendar"], closed, shop = _list_closed_stretches(problem, horizon.time)

    sliver = _compute_sliver(durations, closed, horizon.time)

    times = [durations, setups, machines["available_from"], *(jobs[field] for field in _TIMES), *closed]
    step = _make_whole(times, horizon.time)
    unit = float(step or 1)
    jobs["late_fee"] /= unit
    rate = _make_whole([jobs["early_cost"], jobs["late_cost"], jobs["late_fee"]], 0.0)
    until = float(np.ceil(horizon.time / unit)) if step else horizon.time
    jobs["latest_end"] = np.minimum(jobs["latest_end"], until)
    sliver = float(np.ceil(sliver / unit)) if step else sliver
    index = index_calendars(closed, shop, 0.0 if step else _ROUNDING, sliver, 2 * horizon.scale / unit)
    links = build_links(durations, get_arcs(problem))
    workshop = Workshop(jobs, machines, durations, setups=setups, calendars=index, horizon=until, **links)
    return workshop, Units(step or Fraction(1), rate or Fraction(1), bool(step), bool(step and rate)), horizon


def _tabulate_durations(problem: Problem) -> Floats:
    if problem.job_count * len(problem.machines) > _MOST_CELLS:
        sizes = f"{pluralize(problem.job_count, 'job')} on {pluralize(len(problem.machines), 'machine')}"
        raise InputError(f"A workshop of {sizes} is too large. Plan the nearest weeks, or each department, apart.")
    durations: Floats = problem.durations.reshape(problem.job_count, -1) * get_time_factors(problem)
    if problem.fixed_machine is not None:
        number = {name: index for index, name in enumerate(problem.machine_names)}
        fixed = np.array([number.get(name or "", -1) for name in problem.fixed_machine])[:, None]
        durations[(fixed >= 0) & (fixed != np.arange(len(number)))] = np.inf
    return durations


def _tabulate_jobs(problem: Problem) -> np.ndarray:
    assert problem.due is not None
    assert problem.due_from is not None
    jobs, is_dated = np.zeros(problem.job_count, JOB), ~np.isnan(problem.due)
    dated = {"aim_from": problem.due_from - problem.margin, "aim": problem.due - problem.margin, "due": problem.due}
    for field, column in (
        dated | {key: getattr(problem, key) for key in ("early_cost", "late_cost", "late_fee")}
    ).items():
        jobs[field] = np.where(is_dated, column, 0.0)
    jobs["release"] = np.fmax(problem.release, problem.fixed_start)
    jobs["latest_end"] = np.fmin(problem.latest_end, problem.due) if problem.no_late else problem.latest_end
    jobs["fixed_start"] = np.nan_to_num(problem.fixed_start, nan=np.inf)
    jobs["wait"][get_arcs(problem).before] = problem.wait[get_arcs(problem).before]
    jobs["no_pause"] = problem.no_pause
    return jobs


def _number_families(problem: Problem) -> tuple[list[int], list[int], list[int], Floats]:
    """The jobs' and the machines' families as numbers, each machine's table of setups, and those tables."""
    own_tables = list(dict.fromkeys(machine.setups for machine in problem.machines))
    tables = [{**problem.setups, **(own or {})} for own in own_tables]
    families = problem.family or (None,) * problem.job_count
    mentioned = {family for table in tables for pair, time in table.items() if time for family in pair}
    present = dict.fromkeys([*families, *(machine.family for machine in problem.machines)])
    number = {family: index for index, family in enumerate((f for f in present if f and f in mentioned), 1)}
    setups = np.zeros((len(tables), len(number) + 2, len(number) + 1))
    for index, table in enumerate(tables):
        for (before, after), time in table.items():
            if after in number and (before is None or before in number):
                setups[index, -1 if before is None else number[before], number[after]] = time
    place = {own: index for index, own in enumerate(own_tables)}
    return (
        [number.get(family or "", 0) for family in families],
        [len(number) + 1 if each.family is None else number.get(each.family, 0) for each in problem.machines],
        [place[machine.setups] for machine in problem.machines],
        setups,
    )


def _list_closed_stretches(problem: Problem, until: float) -> tuple[Ints, list[Floats], int]:
    """Each machine's calendar as a place in the list of their closed stretches, and the place of the shop's."""
    own = build_calendars(problem, until)
    # To a job that may not pause, the shop's closing is a closed stretch that takes none of the plan's time.
    breaks = list_shop_breaks(problem, until) if problem.no_pause.any() else np.empty(0)
    place = {}
    closed: list[Floats] = []
    for calendar in dict.fromkeys(own):
        touched = np.searchsorted(calendar.closed[:, 0], breaks * (1 + _ROUNDING), side="right")
        apart = breaks[breaks * (1 - _ROUNDING) > np.append(0.0, calendar.closed[:, 1])[touched]]
        stretches = np.concatenate([calendar.closed, np.column_stack([apart, apart])])
        stretches = stretches[stretches[:, 0] < until]
        place[calendar] = len(closed) if len(stretches) else ALWAYS_OPEN
        stretches[stretches > until] = stretches[stretches > until].clip(max=2.0 ** np.ceil(np.log2(until) + 1))
        closed += [np.sort(stretches, axis=0)] * bool(len(stretches))
    shop = ALWAYS_OPEN
    if problem.clock is not None and has_overnight_waits(problem):
        shop, closed = len(closed), [*closed, build_shop_calendar(problem.clock, until).closed.copy()]
    return np.array([place[calendar] for calendar in own]), closed, shop


def _compute_sliver(durations: Floats, closed: list[Floats], until: float) -> float:
    """Return the least work on each side of a pause that `check` can tell from rounding.

    That is a little over twice its tolerance, which depends on the longest job and on the time of the pause.
    """
    longest = durations.max(initial=0, where=durations < np.inf) or 1.0
    last_pause = max((stretches.max(initial=0, where=stretches <= until) for stretches in closed), default=0.0)
    return float(5e-6 * min(1.0, longest) + 4e-12 * last_pause)


def _make_whole(columns: list[Floats], largest: float) -> Fraction | None:
    """Rescale the columns in place to their common step, if they have one."""
    step = find_exact_step(np.concatenate([np.unique(column) for column in columns]))
    if step is None or largest / step > 2.0**44:
        return None
    for column in columns:
        column[...] = np.rint(column / float(step))
    return step


def build_schedule(problem: Problem, units: Units, plan: Plan) -> Schedule:
    """Turn a plan in the workshop's units into a `Schedule` in the problem's."""
    assert problem.due is not None
    assert problem.due_from is not None
    aims = (problem.due_from - problem.margin, problem.due - problem.margin, problem.due, problem.latest_end)
    start = snap_to_dates(units.to_times(plan.start), (problem.release, problem.fixed_start), 2 * _ROUNDING)
    end = np.maximum(snap_to_dates(units.to_times(plan.end), aims, 2 * _ROUNDING), start)
    position = number_positions(plan.order[np.argsort(plan.machine[plan.order], kind="stable")], plan.machine)
    return Schedule._from_solver(problem, plan.machine, start, end, position, problem.common_due)
