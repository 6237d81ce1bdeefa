"""The shop on grids of whole time steps: the same problem where that is affordable, else a relaxation of it.

Each group of interchangeable machines has its own grid. With speeds of 1.3 and 0.85, one is exact in thirteenths
of a minute and the other in seventeenths, where a step common to both would be too fine to use.
"""

import math
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats, Ints
from dueline.model.cost import compute_end_cost
from dueline.solvers.core.kernel import IntTable, inline, record
from dueline.solvers.core.overload import bound_span
from dueline.solvers.core.shop import Shop, group_machines, list_durations

# `first` and `last` limit a job's end.
GRID_JOB = record(
    due_from=float,
    due=float,
    early_cost=float,
    late_cost=float,
    duration=np.int64,
    first=np.int64,
    last=np.int64,
    family=np.int64,
)
CANNOT = 1 << 52

# Rounding down must not be undone by the last bit of a division.
_TOLERANCE = 1e-9


class TimeGrid(NamedTuple):
    """The shop in whole steps, for a group of `copies` interchangeable machines. Step t is at `begins + t * step`."""

    jobs: Annotated[NDArray[np.void], GRID_JOB]
    setups: IntTable
    opens: int
    copies: int
    horizon: int
    begins: float
    step: float


Grids = list[TimeGrid]


@inline
def price_on_grid(grid: TimeGrid, job: int, end: int) -> float:
    """Return what a job costs if it ends at step `end`."""
    own = grid.jobs[job]
    return compute_end_cost(float(end), own.due_from, own.due, own.early_cost, own.late_cost)


def count_cells(grids: Grids) -> int:
    """Count the pairs of a job and a step, on all grids."""
    return sum(len(grid.jobs) * grid.horizon for grid in grids)


def find_least_durations(grids: Grids) -> Floats:
    """Return each job's shortest duration on any grid, in the longest of their steps."""
    longest = max(grid.step for grid in grids)
    return np.min([grid.jobs["duration"] * (grid.step / longest) for grid in grids], axis=0)  # type: ignore[no-any-return]


def measure_step(grids: Grids, group: int) -> float:
    """Return a grid's step in ticks of a clock for all grids. A tick is the finest step, if 32 bits can count that."""
    tick = max(min(grid.step for grid in grids), max(grid.step * (grid.horizon + 1) for grid in grids) / 2**30)
    return grids[group].step / tick


def convert_to_ticks(grids: Grids, group: int, steps: Ints) -> Ints:
    """Convert steps of one grid to ticks of the clock that all grids share."""
    ticks: Ints = np.minimum(steps * measure_step(grids, group), CANNOT).astype(np.int64)
    return ticks


def build_exact_grids(shop: Shop, whole_times: bool) -> Grids:
    """Make grids that lose nothing, and may be too fine to price on. Real times get a step of a few rounding errors."""
    return build_grids(shop, whole_times, 0.0 if whole_times else 2.0 ** (math.frexp(bound_span(shop)[1])[1] - 50))


def build_grids(shop: Shop, whole_times: bool, step: float, *, by_family: bool = True) -> Grids:
    """Make a grid for each group of machines, with a step near `step`. For whole times, 0 asks for exact ones.

    Unless `by_family`, each job is charged its least setup.
    """
    (begins, ends), grids = bound_span(shop), []
    for group in group_machines(shop):
        unit = find_machine_step(shop, group[0]) if whole_times else 0.0
        span = (unit * math.floor(begins / unit) if unit else begins), ends
        grids.append(
            _build_grid(shop, group, span, _choose_step(step, unit, list_durations(shop, group[0])), unit, by_family)
        )
    return grids


def find_machine_step(shop: Shop, machine: int) -> float:
    """Return a step in whose multiples this machine's best timing lies, whatever it runs. Times must be whole."""
    dates = [shop.jobs[field] for field in ("due_from", "due", "release", "latest_end")]
    own = [list_durations(shop, machine), shop.machines["available_from"][[machine]], shop.setups.ravel()]
    times = np.concatenate(dates + own)
    return float(np.gcd.reduce(times[np.isfinite(times)].astype(np.int64))) or 1.0


def _choose_step(wanted: float, unit: float, durations: Floats) -> float:
    """The multiple of `unit`, if there is one, at which rounding takes least off the durations for its size."""
    if not unit or wanted < 2 * unit:
        return unit or wanted
    steps = np.unique(np.rint(np.linspace(0.7, 1.4, 50) * wanted / unit)) * unit
    lost = (durations[durations < np.inf][:500, None] % steps).sum(axis=0) / steps
    return float(steps[np.lexsort((np.abs(steps - wanted), lost > lost.min() + 0.2 * lost.max()))[0]])


def _build_grid(
    shop: Shop, group: list[int], span: tuple[float, float], step: float, unit: float, by_family: bool
) -> TimeGrid:
    """Durations and ends are rounded down to the step, and a job costs the least that it could within its step."""

    def steps(times: Floats, leeway: float = -_TOLERANCE) -> Ints:
        return np.clip(np.floor(times / step + (0 if unit else leeway)), 0, CANNOT).astype(np.int64)

    jobs, begins, horizon = shop.jobs, span[0], int(steps(np.array(span[1] - span[0]), _TOLERANCE))
    durations = list_durations(shop, group[0])
    ready = jobs["release"] - begins
    setups = shop.setups
    family = jobs["family"]
    if not (by_family and steps(setups).any()):
        least = setups.min(axis=0)[family]
        durations, ready, setups, family = durations + least, ready - least, np.zeros((2, 1)), 0 * family
    latest = jobs["latest_end"] * (1 if unit else 1 + 1e-13)  # what `misses` forgives
    opens = shop.machines["available_from"][group[0]] - begins

    on_grid = np.zeros(len(jobs), GRID_JOB)
    on_grid["due_from"] = (jobs["due_from"] - begins - (step - unit)) / step
    on_grid["due"] = (jobs["due"] - begins) / step
    on_grid["early_cost"], on_grid["late_cost"] = jobs["early_cost"] * step, jobs["late_cost"] * step
    on_grid["duration"], on_grid["family"] = steps(durations), family
    on_grid["first"] = steps(np.maximum(ready, opens)) + on_grid["duration"]
    on_grid["last"] = np.minimum(steps(latest - begins, _TOLERANCE), horizon)
    table = np.minimum(steps(setups), horizon + 1)
    return TimeGrid(on_grid, table, min(int(steps(opens)), horizon), len(group), horizon, begins, step)


def cut_short(grid: TimeGrid, most_costs: Floats) -> TimeGrid:
    """End the grid where every job would cost more than its entry of `most_costs`."""
    jobs = grid.jobs.copy()
    with np.errstate(divide="ignore", over="ignore"):
        last = np.minimum(jobs["last"], jobs["due"] + np.maximum(most_costs, 1e-300) / jobs["late_cost"] + 1)
    horizon = max(int(last.max()), grid.opens)
    jobs["last"] = np.minimum(jobs["last"], horizon)
    return grid._replace(jobs=jobs, horizon=horizon)


def drop_costs(grid: TimeGrid) -> TimeGrid:
    """Return the grid with all cost rates 0, which leaves only the question whether there is a plan."""
    jobs = grid.jobs.copy()
    jobs["early_cost"] = jobs["late_cost"] = 0
    return grid._replace(jobs=jobs)
