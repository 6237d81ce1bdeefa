"""The plan that a search works on, with what is cached about it to price moves quickly."""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.solvers.core.kernel import FloatTable, IntTable, inline, record
from dueline.solvers.core.shop import Shop, bound_durations, get_first_row
from dueline.solvers.core.timing import create_heap

# `lead` is the idle time before the first job.
# `heads` and `tails` count the jobs from each end of the queue whose curves are up to date.
LINE = record(length=np.int64, cost=float, lead=float, heads=np.int64, tails=np.int64)
# Mark k is about the first k jobs of a queue, and about the last of them.
MARK = record(end=float, cost=float, slope=float, slack=float, late_cost=float)
CURVE = record(count=np.int64, least=float, soonest=float)
HINGE = record(time=float, weight=float)

_LONGEST_MARKED_QUEUE = 1_500
_MOST_PLACES = 20_000_000


class SearchState(NamedTuple):
    """Each machine's queue, with the caches that price moves.

    `packed` says that no idle time can pay, so that marks price every move. Otherwise curves price most.
    """

    shop: Shop
    lines: Annotated[NDArray[np.void], LINE]
    queues: IntTable
    families: Annotated[NDArray[np.uint32], 2]  # of each queue's jobs, between two entries for no family
    setups: FloatTable  # the shop's, and a column of zeros for the end of a queue
    looked: Ints  # for each job, the levels of moves tried since its neighbours last changed
    end: Floats  # of each job; between timings, only near enough to find its neighbours
    wait: Floats  # the idle time before each job, as of the last timing
    marks: Annotated[NDArray[np.void], MARK, 2]
    curves: Annotated[NDArray[np.void], CURVE]
    hinges: Annotated[NDArray[np.void], HINGE]
    hinges_a_curve: int
    overrun_rate: float
    end_cost: float  # a tiny cost on a packed machine's last end, so that ties go to less setup
    packed: bool


class Scratch(NamedTuple):
    """Working arrays for timing and rewriting queues."""

    heap: FloatTable
    start: Floats
    queues: IntTable


class Stretch(NamedTuple):
    """The jobs of a machine from place `first` up to `stop`."""

    machine: int
    first: int
    stop: int


class Rewrite(NamedTuple):
    """A machine's next queue: its first `kept` jobs, three stretches, and a `tail` that ends some queue."""

    machine: int
    kept: int
    middle: tuple[Stretch, Stretch, Stretch]
    tail: Stretch


def is_packed(shop: Shop) -> bool:
    """Tell whether idle time can never pay: there are no early costs, later releases or hard limits."""
    jobs = shop.jobs
    free_to_start = jobs["release"].max() <= shop.machines["available_from"].min()
    return bool(free_to_start and not jobs["early_cost"].any() and jobs["latest_end"].min() == np.inf)


def create_state(shop: Shop, longest_queue: int) -> tuple[SearchState, Scratch]:
    """Allocate an empty state for plans whose longest queue has about that many jobs."""
    jobs, machines = len(shop.jobs), len(shop.machines)
    places = jobs if jobs * machines <= _MOST_PLACES else min(jobs, 2 * longest_queue + 16)
    has_marks = longest_queue <= _LONGEST_MARKED_QUEUE and places * machines <= _MOST_PLACES // 4
    packed = has_marks and is_packed(shop)
    per_curve = 0 if packed else 3 * jobs if jobs <= 250 else 64 if jobs <= 20_000 else 16 if jobs <= 200_000 else 6
    curves = 2 * (jobs + machines)
    # Missing a hard limit must never pay, however many jobs it would help.
    overrun_rate = 1e4 * (1 + float(shop.jobs["early_cost"].sum() + shop.jobs["late_cost"].sum()))
    state = SearchState(
        shop=shop,
        lines=np.zeros(machines + 4, LINE),  # the spare lines keep two threads out of one cache line
        queues=np.empty((machines, places), np.int64),
        families=np.empty((machines, places + 2), np.uint32),
        setups=np.pad(shop.setups, ((0, 0), (0, 1))),
        looked=np.zeros(jobs, np.int64),
        end=np.zeros(jobs),
        wait=np.zeros(jobs),
        marks=np.empty((machines, places + 1 if has_marks else 0), MARK),
        curves=np.zeros(curves, CURVE),
        hinges=np.empty((curves + 1) * per_curve + 4 * places + 8, HINGE),
        hinges_a_curve=per_curve,
        overrun_rate=overrun_rate,
        end_cost=0.01 * float(shop.jobs["late_cost"].mean()) if packed and shop.setups.any() else 0.0,
        packed=packed,
    )
    state.families[:, 0] = get_first_row(shop)
    state.curves["soonest"][2 * jobs :] = np.append(shop.machines["available_from"], np.full(machines, -np.inf))
    return state, Scratch(create_heap(places), np.empty(jobs), np.empty((2, places), np.int64))


def compute_mean_duration(shop: Shop) -> float:
    """Return a typical job's length, which is never 0, as a scale for temperatures and rules."""
    return float(bound_durations(shop)[0].mean()) or float(shop.setups.mean()) or 1.0


@inline
def put(state: SearchState, machine: int, place: int, job: int) -> None:
    """Write a job, and its family, into a place of a machine's queue."""
    state.queues[machine, place], state.families[machine, place + 1] = job, state.shop.jobs[job].family


@inline
def is_same_kind(state: SearchState, one: int, other: int) -> bool:
    """Tell whether two machines take the same time for every job."""
    return one == other or bool(state.shop.machines[one].kind == state.shop.machines[other].kind)
