"""A workshop as the kernels see it."""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.model.precedence import Arcs
from dueline.solvers.core.kernel import FloatTable, inline, record

# A job with no date has no costs. `aim_from` and `aim` are its window less its margin.
JOB = record(
    aim_from=float,
    aim=float,
    due=float,
    early_cost=float,
    late_cost=float,
    late_fee=float,
    release=float,
    latest_end=float,
    fixed_start=float,  # inf where it is free
    wait=float,
    family=np.uint32,
    no_pause=np.bool_,
)
# In a window of a larger plan, the machine is needed again at `needed_at`, for a job of `next_family`.
MACHINE = record(
    available_from=float, needed_at=float, family=np.uint32, next_family=np.uint32, table=np.uint32, calendar=np.int32
)
# An open stretch. `lost` is the closed time before it, and `worked` the open time up to its close.
PIECE = record(opens=float, closes=float, lost=float, worked=float)
CALENDAR = record(
    first_piece=np.uint32, pieces=np.uint32, first_bucket=np.uint32, last_bucket=float, buckets_a_unit=float
)
ALWAYS_OPEN = -1
BY_TIME, BY_WORKED = 0, 1


class Lists(NamedTuple):
    """A list of numbers for each job: that of job j is `items[first[j] : first[j + 1]]`."""

    first: Ints
    items: Ints

    def get(self, job: int) -> list[int]:
        """Return one job's list."""
        items: list[int] = self.items[self.first[job] : self.first[job + 1]].tolist()
        return items


class Calendars(NamedTuple):
    """All calendars' pieces in one array, with buckets that lead from a time to a piece not far before it.

    On whole times, `worked_at` and `end_of` have the nearer times and open times converted already, by calendar.
    `shop` is the shop's own calendar in real time, where waits need it. `rounding` is the share of a time that is
    forgiven. A job that pauses works for at least `sliver` on each side, so that the pause can be told from rounding.
    """

    pieces: Annotated[NDArray[np.void], PIECE]
    entries: Annotated[NDArray[np.void], CALENDAR]
    buckets: Annotated[NDArray[np.uint32], 2]
    worked_at: Annotated[NDArray[np.float32], 2]
    end_of: Annotated[NDArray[np.float32], 2]
    shop: int
    rounding: float
    sliver: float


class Workshop(NamedTuple):
    """`setups[table, a, b]` lies between families a and b. Family 0 has none, and the last row is "no family yet".

    Calendars are right up to `horizon`, which every job has as a hard limit.
    """

    jobs: Annotated[NDArray[np.void], JOB]
    machines: Annotated[NDArray[np.void], MACHINE]
    durations: FloatTable
    able: Lists  # the machines that can run each job
    before: Lists
    after: Lists
    setups: Annotated[Floats, 3]
    calendars: Calendars
    horizon: float


def build_lists(owner: Ints, items: Ints, count: int) -> Lists:
    """Group `items` by their `owner`, a number below `count`."""
    first = np.append(0, np.cumsum(np.bincount(owner, minlength=count)))
    return Lists(first, items[np.argsort(owner, kind="stable")])


def build_links(durations: Floats, arcs: Arcs) -> dict[str, Lists]:
    """Return the fields `able`, `before` and `after`."""
    job, machine = np.nonzero(durations < np.inf)
    return {
        "able": build_lists(job, machine, len(durations)),
        "before": build_lists(arcs.later, arcs.before, len(durations)),
        "after": build_lists(arcs.before, arcs.later, len(durations)),
    }


def list_arcs(shop: Workshop) -> Arcs:
    """Return every link from a step to one that comes after it."""
    return Arcs(shop.before.items, np.repeat(np.arange(len(shop.jobs)), np.diff(shop.before.first)))


def select_jobs(shop: Workshop, jobs: Ints) -> Workshop:
    """Return a workshop of these jobs alone, with copies of the records of jobs and machines."""
    number = np.full(len(shop.jobs), -1)
    number[jobs] = np.arange(len(jobs))
    before, later = (number[column] for column in list_arcs(shop))
    inside, durations = (before >= 0) & (later >= 0), shop.durations[jobs]
    links = build_links(durations, Arcs(before[inside], later[inside]))
    return shop._replace(jobs=shop.jobs[jobs], machines=shop.machines.copy(), durations=durations, **links)  # type: ignore[arg-type]


def drop_sliver(shop: Workshop) -> Workshop:
    """Let however little of a job lie on one side of a pause, since a bound must hold for such plans too."""
    return shop._replace(calendars=shop.calendars._replace(sliver=1e-300))


def has_limit(shop: Workshop) -> NDArray[np.bool_]:
    """Mark the jobs that have a hard limit of their own, shape (jobs,)."""
    limited: NDArray[np.bool_] = (shop.jobs["latest_end"] < shop.horizon) | (shop.jobs["fixed_start"] < np.inf)
    return limited


def measure_overruns(shop: Workshop, start: Floats, end: Floats) -> Floats:
    """Return the time by which each job misses its hard limits."""
    late, moved = end - shop.jobs["latest_end"], start - shop.jobs["fixed_start"]
    rounding = shop.calendars.rounding
    return np.where(late > rounding * end, late, 0.0) + np.where(moved > rounding * start, moved, 0.0)


def get_own_latest_ends(shop: Workshop) -> Floats:
    """Return each job's own latest end, shape (jobs,): inf where only the horizon limits it."""
    return np.where(shop.jobs["latest_end"] < shop.horizon, shop.jobs["latest_end"], np.inf)


def measure_own_overruns(shop: Workshop, start: Floats, end: Floats) -> Floats:
    """Return the time by which each job misses the limits that the user set, which the horizon is not."""
    jobs = shop.jobs.copy()
    jobs["latest_end"] = get_own_latest_ends(shop)
    return measure_overruns(shop._replace(jobs=jobs), start, end)


def get_pieces(calendars: Calendars, calendar: int) -> NDArray[np.void]:
    """Return one calendar's open stretches, in time order."""
    own = calendars.entries[calendar]
    return calendars.pieces[own["first_piece"] : own["first_piece"] + own["pieces"]]


def compute_mean_duration(shop: Workshop) -> float:
    """Return the mean of the jobs' shortest durations, or 1 if that is 0."""
    return float(shop.durations.min(axis=1).mean()) or 1.0


def compute_mean_rate(shop: Workshop) -> float:
    """Return what a unit of time typically costs a job that has costs, with fees spread over a mean duration."""
    jobs = shop.jobs
    rates = jobs["late_cost"] + jobs["early_cost"] + jobs["late_fee"] / compute_mean_duration(shop)
    return float(rates[rates > 0].mean()) if rates.any() else 1.0


@inline
def get_setup(shop: Workshop, job: int, machine: int, family: int, is_first: bool) -> float:
    """Return the setup that a job needs after one of `family`."""
    own, on = shop.jobs[job], shop.machines[machine]
    if is_first and own.fixed_start == on.available_from and own.family == family:
        return 0.0  # it is running already
    return float(shop.setups[on.table, family, own.family])


@inline
def price_lateness(shop: Workshop, job: int, end: float) -> float:
    """Return a job's late cost and fee if it ends at `end`."""
    own = shop.jobs[job]
    fee = own.late_fee if end - own.due > shop.calendars.rounding * end else 0.0
    return float(own.late_cost * max(end - own.aim, 0.0) + fee)


@inline
def price_earliness(shop: Workshop, job: int, end: float) -> float:
    """Return a job's early cost if it ends at `end`."""
    return float(shop.jobs[job].early_cost * max(shop.jobs[job].aim_from - end, 0.0))


@inline
def get_excess(shop: Workshop, time: float, limit: float) -> float:
    """Return by how much a time is past a limit, or 0 if that is mere rounding."""
    return time - limit if time - limit > shop.calendars.rounding * time else 0.0


@inline
def measure_overrun(shop: Workshop, job: int, start: float, end: float) -> float:
    """Return the time by which a run misses the job's hard limits."""
    # A start is worked out from the end, and has its rounding even where it is 0.
    delay = start - shop.jobs[job].fixed_start
    return get_excess(shop, end, shop.jobs[job].latest_end) + (delay if delay > shop.calendars.rounding * end else 0.0)
