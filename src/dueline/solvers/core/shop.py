"""A problem as the kernels see it: arrays and plain numbers, in units that make them whole where possible."""

from fractions import Fraction
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.model.cost import compute_end_cost, get_due_window
from dueline.model.problem import Problem
from dueline.model.times import get_openings, get_time_factors
from dueline.solvers.core.kernel import FloatTable, inline, record
from dueline.solvers.core.scaling import find_exact_step, is_beyond

JOB = record(
    due_from=float,
    due=float,
    early_cost=float,
    late_cost=float,
    release=float,
    latest_end=float,
    family=np.int64,
)
# Machines of one kind take the same time for each job.
MACHINE = record(available_from=float, factor=float, column=np.int64, kind=np.int64)
_TIMES = ("due_from", "due", "release", "latest_end")

inline(compute_end_cost)
inline(is_beyond)


class Shop(NamedTuple):
    """A problem whose jobs have one step.

    `durations` has a row for each job, and a column for each set of machines that differ only by a factor.
    `setups[a, b]` lies between families a and b; its last row is for a machine's first job.
    """

    jobs: Annotated[NDArray[np.void], JOB]
    machines: Annotated[NDArray[np.void], MACHINE]
    durations: FloatTable
    setups: FloatTable


class Units(NamedTuple):
    """What one unit of the shop's time and cost rates is in the problem's, and whether they come out whole."""

    time: Fraction
    rate: Fraction
    whole_times: bool
    whole_costs: bool

    def to_times(self, values: Floats) -> Floats:
        """Convert times from the solver's unit to the problem's."""
        return values * float(self.time.numerator) / float(self.time.denominator)

    def to_cost(self, value: float) -> float:
        """Convert a cost from the solver's unit to the problem's."""
        step = self.time * self.rate
        return value * step.numerator / step.denominator


@inline
def get_duration(shop: Shop, job: int, machine: int) -> float:
    """Return a job's time on a machine, which is inf if it cannot run there."""
    return float(shop.durations[job, shop.machines[machine].column] * shop.machines[machine].factor)


@inline
def price_end(shop: Shop, job: int, end: float) -> float:
    """Return what a job costs if it ends at `end`."""
    own = shop.jobs[job]
    return compute_end_cost(end, own.due_from, own.due, own.early_cost, own.late_cost)


@inline
def get_first_row(shop: Shop) -> int:
    """Return the row of `setups` for a machine that has run nothing."""
    return len(shop.setups) - 1


def list_durations(shop: Shop, machine: int | Ints) -> Floats:
    """Return every job's time on one machine, or on its own entry of `machine`."""
    own = shop.machines[machine]
    times: Floats = shop.durations[np.arange(len(shop.jobs)), own["column"]] * own["factor"]
    return times


def bound_durations(shop: Shop) -> tuple[Floats, Floats]:
    """Return each job's shortest and longest time on the machines that can run it."""
    factor, table = shop.machines["factor"], shop.durations
    return table.min(axis=1) * factor.min(), table.max(axis=1, initial=0, where=table < np.inf) * factor.max()


def group_machines(shop: Shop) -> list[list[int]]:
    """Return the machines' numbers in groups whose members are interchangeable."""
    groups: dict[tuple[int, float], list[int]] = {}
    for machine, key in enumerate(shop.machines[["kind", "available_from"]].tolist()):
        groups.setdefault(key, []).append(machine)
    return list(groups.values())


def build_shop(problem: Problem) -> tuple[Shop, Units]:
    """Turn a problem into arrays. A free due date becomes one so far off that it leaves room for any plan."""
    jobs = np.zeros(problem.job_count, JOB)
    jobs["due_from"], jobs["due"] = get_due_window(problem, 0.0)
    jobs["early_cost"], jobs["late_cost"] = problem.early_cost, problem.late_cost
    jobs["release"], jobs["latest_end"] = problem.release, problem.latest_end
    jobs["family"], setups = _number_families(problem)
    machines = np.zeros(len(problem.machines), MACHINE)
    machines["available_from"], machines["factor"] = get_openings(problem), get_time_factors(problem)
    durations, machines["column"] = _merge_columns(problem.durations.reshape(problem.job_count, -1))
    machines["kind"] = machines["column"] + np.unique(machines["factor"], return_inverse=True)[1]
    if problem.no_late:
        jobs["late_cost"] = 0

    shop = Shop(jobs, machines, durations, setups)
    time, rate = _make_times_whole(shop), _make_rates_whole(shop)
    if problem.due is None:
        jobs["due_from"] = jobs["due"] = machines["available_from"].max() + bound_durations(shop)[1].sum()
    if problem.no_late:
        jobs["latest_end"] = np.minimum(jobs["latest_end"], jobs["due"])
    return shop, Units(time or Fraction(1), rate or Fraction(1), bool(time), bool(time and rate))


def _number_families(problem: Problem) -> tuple[Ints | int, Floats]:
    """Family numbers and the table of setups. Jobs that no setup mentions share one family."""
    present = {*(problem.family or ())} - {None}
    listed = {(a, b): time for (a, b), time in problem.setups.items() if time and b in present}
    listed = {(a, b): time for (a, b), time in listed.items() if a is None or a in present}
    if not listed or problem.family is None:
        return 0, np.zeros((2, 1))
    mentioned = {family for pair in listed for family in pair} - {None}
    keys = [family if family in mentioned else None for family in problem.family]
    number = {key: index for index, key in enumerate(dict.fromkeys(keys))}
    setups = np.zeros((len(number) + 1, len(number)))
    for (before, after), time in listed.items():
        setups[-1 if before is None else number[before], number[after]] = time
    return np.array([number[key] for key in keys]), setups


def _merge_columns(table: Floats) -> tuple[Floats, list[int]]:
    first_with: dict[bytes, int] = {}
    firsts = [first_with.setdefault(column.tobytes(), index) for index, column in enumerate(table.T)]
    kept, column = np.unique(firsts, return_inverse=True)
    return np.ascontiguousarray(table[:, kept]), column.tolist()


def _make_times_whole(shop: Shop) -> Fraction | None:
    """Rescale all times in place to their common step, if they have one."""
    base = find_exact_step(shop.durations.ravel())
    if base is None:
        return None
    factor = shop.machines["factor"] * float(base)
    times = [*(shop.jobs[field] for field in _TIMES), shop.machines["available_from"], shop.setups]
    step = find_exact_step(np.concatenate([factor, *(_skip_copies(column) for column in times)]))
    if step is None or bound_durations(shop)[1].sum() / step > 2.0**42:
        return None
    shop.durations[:] = np.rint(shop.durations / float(base))
    shop.machines["factor"] = np.rint(factor / float(step))
    for column in times:
        column[:] = np.rint(column / float(step))
    return step


def _make_rates_whole(shop: Shop) -> Fraction | None:
    rates = [shop.jobs["early_cost"], shop.jobs["late_cost"]]
    step = find_exact_step(np.concatenate([_skip_copies(column) for column in rates]))
    if step is not None:
        for column in rates:
            column[:] = np.rint(column / float(step))
    return step


def _skip_copies(column: Floats) -> Floats:
    """Save looking at a million copies of one value."""
    return column.ravel()[:1] if column.min() == column.max() else column.ravel()
