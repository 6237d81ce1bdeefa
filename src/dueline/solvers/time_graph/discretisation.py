"""The shop on a grid of whole time steps: the same problem where that is affordable, else a relaxation of it."""

import math
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dueline.model.columns import Floats
from dueline.model.cost import cost_of_ending
from dueline.solvers.core.kernel import IntTable, inline, record
from dueline.solvers.core.overload import span_of
from dueline.solvers.core.shop import Shop, durations_of, extreme_durations, machine_groups

GRID_JOB = record(due_from=float, due=float, early_cost=float, late_cost=float, last=np.int64, family=np.int64)
CANNOT = 1 << 40

_MOST_GROUPS = 24
_CELLS_FOR_A_PROOF = 5_000_000
_MOST_CELLS = 30_000_000
_MOST_STEPS = 1_000_000
_STEPS_A_JOB = 40
_MOST_FAMILY_WORK = 4_000_000
# Rounding down must not be undone by the last bit of a division.
_HAIR = 1e-9


class Grid(NamedTuple):
    """Tables have a row for each group of interchangeable machines. `first` and `last` limit a job's end."""

    jobs: Annotated[NDArray[np.void], GRID_JOB]
    durations: IntTable
    first: IntTable
    setups: IntTable
    groups: IntTable  # when its machines open, and how many there are
    horizon: int
    begins: float
    step: float


OPENS, COPIES = 0, 1


@inline
def cost_on_grid(grid: Grid, job: int, end: int) -> float:
    own = grid.jobs[job]
    return cost_of_ending(float(end), own.due_from, own.due, own.early_cost, own.late_cost)


def _step_for(cells: float, span: float, usual: float, whole_times: bool) -> float:
    """The finest step that a proof can afford, and failing that, one that still tells durations apart."""
    step = max(min(cells / _CELLS_FOR_A_PROOF, usual / _STEPS_A_JOB), cells / _MOST_CELLS, span / _MOST_STEPS)
    if whole_times and step < 2:
        return 1.0
    # A grid that is not exact proves nothing, so it need not be finer than this.
    step = max(step, usual / (5 * _STEPS_A_JOB))
    return math.floor(step) if whole_times else step


def grid_of(shop: Shop, whole_times: bool, share: float | None = None) -> Grid | None:
    """None where any grid that is fine enough to be of use is too large. `share` sets the step, in mean durations.

    Durations and ends are rounded down to the step, and a job costs the least that it could within its step.
    """
    groups, jobs = machine_groups(shop), shop.jobs
    begins, ends = span_of(shop)
    usual = float(extreme_durations(shop)[0].mean())
    step = _step_for(len(jobs) * len(groups) * (ends - begins), ends - begins, usual, whole_times)
    if share is not None:
        step = max(step, math.floor(share * usual) if whole_times else share * usual)
    if len(groups) > _MOST_GROUPS or step == 0 or (step > usual / 2 and not (whole_times and step == 1)):
        return None

    def steps(times: Floats, leeway: float = -_HAIR) -> IntTable:
        return np.clip(np.floor(times / step + (0 if whole_times else leeway)), 0, CANNOT).astype(np.int64)

    horizon = int(steps(np.array(ends - begins), _HAIR))
    durations = np.array([durations_of(shop, group[0]) for group in groups])
    ready, setups, family = jobs["release"] - begins, shop.setups, jobs["family"]
    if horizon * len(setups) ** 2 > _MOST_FAMILY_WORK or (setups.any() and not steps(durations).all()):
        least = setups.min(axis=0)[family]  # each job is charged its least setup instead
        durations, ready, setups, family = durations + least, ready - least, np.zeros((2, 1)), 0 * family
    opens = np.array([shop.machines["available_from"][group[0]] for group in groups]) - begins

    on_grid = np.zeros(len(jobs), GRID_JOB)
    within_step = step - whole_times
    on_grid["due_from"], on_grid["due"] = (
        (jobs["due_from"] - begins - within_step) / step,
        (jobs["due"] - begins) / step,
    )
    on_grid["early_cost"], on_grid["late_cost"] = jobs["early_cost"] * step, jobs["late_cost"] * step
    on_grid["last"], on_grid["family"] = (
        np.minimum(steps(jobs["latest_end"] - begins, _HAIR), horizon),
        family,
    )
    first = steps(np.maximum(ready, opens[:, None])) + steps(durations)
    table = np.column_stack([np.minimum(steps(opens), horizon), [len(group) for group in groups]])
    return Grid(on_grid, steps(durations), first, steps(setups), table, horizon, begins, float(step))


def without_costs(grid: Grid) -> Grid:
    jobs = grid.jobs.copy()
    jobs["early_cost"] = jobs["late_cost"] = 0
    return grid._replace(jobs=jobs)
