"""The peers' models, for problems with due dates, releases and costs by job, where any machine runs any job.

Each imports its own solver, and must run in a process of its own: OR-Tools and highspy both bundle HiGHS.
"""

import math
import time
from typing import NamedTuple

import numpy as np
from scipy import sparse

from dueline.model.times import get_time_factors
from dueline.solvers.core.scaling import find_common_step

# The time-indexed model is much the stronger, while it is small enough for HiGHS to get past its root.
MOST_TIME_INDEXED = 150_000


class WholeProblem(NamedTuple):
    """A problem in whole steps of time. `durations` is jobs by machines."""

    step: float
    durations: np.ndarray
    release: np.ndarray
    due: np.ndarray
    early_cost: np.ndarray
    late_cost: np.ndarray
    horizon: int


class Answer(NamedTuple):
    """In the steps of `WholeProblem`. With no plan, `machine` and `start` are None."""

    machine: np.ndarray | None
    start: np.ndarray | None
    bound: float
    model: str


def convert_to_steps(problem):
    """Restate a problem in whole steps. A free due date becomes one that is late enough for any plan."""
    durations = problem.durations
    durations = durations if durations.ndim == 2 else np.outer(durations, get_time_factors(problem))
    longest = durations.max(axis=1)
    due = np.full(problem.job_count, longest.sum()) if problem.due is None else problem.due
    step = find_common_step(np.concatenate([durations.ravel().round(9), problem.release, due.round(9)]))
    # Past the last date, some best plan keeps every machine busy until its last job can start.
    horizon = max(due.max(), problem.release.max()) + longest.sum() / durations.shape[1] + longest.max()
    times = (np.rint(column / step).astype(int) for column in (durations, problem.release, due))
    return WholeProblem(step, *times, problem.early_cost, problem.late_cost, math.ceil(horizon / step))


def time_peer(peer, whole, seconds, threads):
    """Return the peer's answer, and the seconds that it took to build and solve its model."""
    began = time.perf_counter()
    return peer(whole, seconds, threads), time.perf_counter() - began


def solve_by_pyjobshop(whole, seconds, threads):
    """Solve with PyJobShop's interval model on CP-SAT."""
    from pyjobshop import Model
    from pyjobshop.solvers.ortools import CPModel

    model = Model()
    machines = [model.add_machine() for _ in whole.durations.T]
    for durations, release, due in zip(
        whole.durations.tolist(), whole.release.tolist(), whole.due.tolist(), strict=True
    ):
        job = model.add_job(release_date=release, due_date=due)
        task = model.add_task(job, earliest_start=release, latest_end=whole.horizon)
        for machine, duration in zip(machines, durations, strict=True):
            model.add_mode(task, machine, duration)
    model.set_objective(weight_total_earliness=1, weight_total_tardiness=1)
    # PyJobShop gives a job one weight for both sides, so its own variables get the two costs here.
    built = CPModel(model.data())
    costs = np.concatenate([whole.early_cost, whole.late_cost]).astype(int).tolist()
    deviations = built.variables.earliness_vars + built.variables.tardiness_vars
    built.model.minimize(sum(cost * deviation for cost, deviation in zip(costs, deviations, strict=True)))
    result = built.solve(time_limit=seconds, num_workers=threads)
    if math.isinf(result.objective):
        return Answer(None, None, result.lower_bound, "intervals")
    machine, start = np.array([(task.resources[0], task.start) for task in result.best.tasks]).T
    return Answer(machine, start, result.lower_bound, "intervals")


def solve_by_highs(whole, seconds, threads):
    """Solve with HiGHS, on the time-indexed model if that is small enough and else on the disjunctive one."""
    small = whole.durations.size * whole.horizon <= MOST_TIME_INDEXED
    return (_solve_time_indexed if small else _solve_disjunctive)(whole, seconds, threads)


def _solve_time_indexed(whole, seconds, threads):
    """A choice for each job, machine and start. Each machine is one unit of flow through time."""
    (jobs, machines), moments = whole.durations.shape, whole.horizon + 1
    job, machine, start = np.indices((jobs, machines, moments)).reshape(3, -1)
    end = start + whole.durations[job, machine]
    job, machine, start, end = np.array([job, machine, start, end])[:, (start >= whole.release[job]) & (end < moments)]
    late = end - whole.due[job]
    costs = np.where(late > 0, whole.late_cost[job] * late, -whole.early_cost[job] * late)
    idle = np.flatnonzero(np.arange(machines * moments) % moments < whole.horizon)
    tails, heads = np.append(machine * moments + start, idle), np.append(machine * moments + end, idle + 1)
    arcs, choices = np.arange(len(tails)), np.arange(len(job))
    supply = np.tile([1, *[0] * (moments - 2), -1], machines)
    rows = [
        _build_rows(len(supply), len(arcs), (tails, arcs, 1), (heads, arcs, -1)),
        _build_rows(jobs, len(arcs), (job, choices, 1)),
    ]
    sides = np.append(supply, np.ones(jobs))
    values, bound = _minimise(
        np.append(costs, np.zeros(len(idle))), 0, 1, arcs < len(job), rows, sides, sides, seconds, threads
    )
    if values is None:
        return Answer(None, None, bound, "time-indexed")
    chosen = values[choices] > 0.5
    return Answer(machine[chosen], start[chosen], bound, "time-indexed")


def _solve_disjunctive(whole, seconds, threads):
    """Start, machines, and an order for each pair of jobs that binds when the two share a machine."""
    (jobs, machines), big = whole.durations.shape, whole.horizon
    one, other = np.triu_indices(jobs, 1)
    job, pair = np.arange(jobs), np.arange(len(one))
    start, early, late = job, job + jobs, job + 2 * jobs
    runs_on = 3 * jobs + np.arange(jobs * machines).reshape(jobs, machines)
    first = runs_on.max() + 1 + pair
    width = first.max() + 1
    ending = [(job, runs_on[:, each], whole.durations[:, each]) for each in range(machines)]
    rows = [
        _build_rows(jobs, width, *((job, column, 1) for column in runs_on.T)),
        _build_rows(jobs, width, (job, start, 1), *ending, (job, early, 1), (job, late, -1)),
    ]
    floors, ceilings = [np.ones(jobs), whole.due], [np.ones(jobs), whole.due]
    for each in range(machines):
        both = [(pair, runs_on[one, each], big), (pair, runs_on[other, each], big)]
        for before, after, sign, switches in ((one, other, 1, 3), (other, one, -1, 2)):
            order = [(pair, start[before], 1), (pair, start[after], -1), (pair, first, sign * big)]
            rows.append(_build_rows(len(pair), width, *order, *both))
            floors.append(np.full(len(pair), -np.inf))
            ceilings.append(switches * big - whole.durations[before, each])
    costs, least, most = np.zeros(width), np.zeros(width), np.ones(width)
    costs[early], costs[late] = whole.early_cost, whole.late_cost
    least[start], most[start] = whole.release, big - whole.durations.max(axis=1)
    most[early] = most[late] = big
    integer = np.arange(width) >= 3 * jobs
    values, bound = _minimise(
        costs, least, most, integer, rows, np.concatenate(floors), np.concatenate(ceilings), seconds, threads
    )
    if values is None:
        return Answer(None, None, bound, "disjunctive")
    # Rounding all starts at one threshold keeps their order and spacing, and clears the solver's tolerance.
    return Answer(values[runs_on].argmax(axis=1), np.floor(values[start] + 0.37), bound, "disjunctive")


def _build_rows(height, width, *terms):
    """A sparse matrix from terms of rows, columns and coefficients."""
    rows, columns, values = (
        np.concatenate(part) for part in zip(*(np.broadcast_arrays(*term) for term in terms), strict=True)
    )
    return sparse.coo_array((values.astype(float), (rows, columns)), shape=(height, width))


def _minimise(costs, least, most, integer, rows, floors, ceilings, seconds, threads):
    """The best values found, or None, and the bound."""
    import highspy

    matrix, model = sparse.vstack(rows).tocsc(), highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_, model.row_lower_, model.row_upper_ = costs, floors, ceilings
    model.col_lower_, model.col_upper_ = np.zeros(len(costs)) + least, np.zeros(len(costs)) + most
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = (
        matrix.indptr,
        matrix.indices,
        matrix.data,
    )
    model.integrality_ = [highspy.HighsVarType(int(flag)) for flag in integer]
    solver = highspy.Highs()
    options = {
        "output_flag": False,
        "time_limit": float(seconds),
        "threads": threads,
        "parallel": "on",
        "mip_rel_gap": 0.0,
    }
    for name, value in options.items():
        solver.setOptionValue(name, value)
    solver.passModel(model)
    solver.run()
    info = solver.getInfo()
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    return np.array(solver.getSolution().col_value) if found else None, max(info.mip_dual_bound, 0)
