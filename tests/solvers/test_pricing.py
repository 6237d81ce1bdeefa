"""The fast ways to cost a sequence or a move, each against a slow one."""

import math

import naive
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_problems import random_problem
from scipy.optimize import linprog

import dueline
from dueline.solvers.common_due import bounds as lanes
from dueline.solvers.common_due.lane_state import build_lane_state
from dueline.solvers.common_due.search import anneal, list_open_lanes
from dueline.solvers.common_due.shape import read_lanes, sort_all_by_ratio
from dueline.solvers.core.kernel import load
from dueline.solvers.core.random_numbers import create_rng
from dueline.solvers.core.scaling import find_common_step
from dueline.solvers.core.shop import build_shop
from dueline.solvers.core.timing import time_all, time_plan
from dueline.solvers.own_dues import annealing
from dueline.solvers.own_dues.memetic import list_descent_moves
from dueline.solvers.own_dues.search_state import create_state

SEEDS = st.integers(0, 10**6)


def linear_programme(problem, queue):
    """Variables: each job's end, earliness and tardiness."""
    count, (due_from, due, latest) = len(queue), naive.dates(problem)
    end, early, late = np.eye(3 * count).reshape(3, count, -1)
    rows, limits, ranges = [], [], []
    for place, job in enumerate(queue):
        takes = naive.duration(problem, job, 0)
        gap = naive.setup(problem, queue[place - 1] if place else None, job) + takes
        rows += [
            -end[place] - early[place],
            end[place] - late[place],
            end[place - 1] * (place > 0) - end[place],
        ]
        limits += [-due_from[job], due[job], -gap - (0 if place else problem.machines[0].available_from)]
        ranges.append((problem.release[job] + takes, latest[job]))
    costs = np.concatenate([np.zeros(count), problem.early_cost[queue], problem.late_cost[queue]])
    solved = linprog(costs, rows, limits, bounds=ranges + [(0, None)] * 2 * count)
    return solved.fun if solved.success else math.inf


@settings(max_examples=150)
@given(SEEDS)
def test_timing_matches_a_linear_programme(seed):
    problem = random_problem(seed, jobs=(1, 25), machines=(1, 1), dates="own")
    shop, units = build_shop(problem)
    queue = np.argsort(problem.due * np.random.default_rng(seed).uniform(0.7, 1.3, problem.job_count))
    load(time_all)
    plan = time_plan(shop, queue, np.zeros_like(queue))
    cost = math.inf if plan.overrun else units.to_cost(plan.cost)
    assert cost == pytest.approx(linear_programme(problem, queue), rel=1e-7, abs=1e-7)
    assert cost == pytest.approx(naive.queue_cost(problem, 0, queue.tolist()), rel=1e-9, abs=1e-5)


@settings(max_examples=150)
@given(SEEDS, st.booleans(), st.sampled_from([0.0, 1.0]))
def test_the_prices_of_moves_add_up_to_the_retimed_cost(seed, packed, heat):
    lateness_only = {"early_cost": 0, "release": 0, "latest_end": None, "no_late": False} if packed else {}
    problem = random_problem(seed, jobs=(4, 20), dates="own", **lateness_only)
    shop, _ = build_shop(problem)
    load(*annealing.KERNELS)
    state, scratch = create_state(shop, problem.job_count)
    order, cursors = (
        np.random.default_rng(seed).permutation(problem.job_count),
        np.empty(len(shop.machines), np.int64),
    )
    score = annealing.begin_sweep(
        state, scratch, order, shop.durations[:, shop.machines["column"]].argmin(axis=1), cursors
    )
    for moves in list_descent_moves(state):
        while not annealing.continue_sweep(state, scratch, moves, cursors, create_rng(seed, 0), heat * score / 100)[2]:
            pass
        priced = state.lines["cost"].copy()
        annealing.begin_sweep(state, scratch, order[:0], order, cursors)
        if moves.rigid and not state.packed:  # then timing afresh can only help
            priced = np.minimum(priced, state.lines["cost"])
        assert priced == pytest.approx(state.lines["cost"], rel=1e-9, abs=1e-9 * score)


@settings(max_examples=150)
@given(SEEDS)
def test_the_lane_state_keeps_the_cost_of_its_lanes(seed):
    problem = random_problem(seed, jobs=(3, 25), dates="common", no_late=False)
    shop, units = build_shop(problem)
    load(*lanes.KERNELS)
    plan = lanes.build_first_plan(shop, sort_all_by_ratio(shop))
    state = build_lane_state(shop, read_lanes(shop, plan), 0.0)
    anneal(state, list_open_lanes(shop), create_rng(seed, 0), plan.cost / 20, 300, state.lane_of.copy(), 0.0)
    for machine in range(len(shop.machines)):
        early, late = (
            [job for job in state.orders[state.lanes["row"][lane]].tolist() if state.lane_of[job] == lane]
            for lane in (2 * machine, 2 * machine + 1)
        )
        best = naive.queue_cost(problem, machine, early[::-1] + late)
        kept, fresh = state.costs[machine], build_lane_state(shop, state.lane_of, 0.0).costs[machine]
        assert kept == pytest.approx(fresh, rel=1e-9, abs=1e-9 * plan.cost + 1e-6)
        # The state never moves a machine's jobs later than it must, since other lanes stand for that plan.
        if sum(problem.early_cost[early]) <= sum(problem.late_cost[late]):
            assert units.to_cost(fresh) == pytest.approx(best, rel=1e-9, abs=1e-5)
        assert units.to_cost(fresh) >= best * (1 - 1e-9) - 1e-5


@pytest.mark.parametrize(
    ("values", "step"),
    [
        ([6, 9, 0, np.inf], 3),
        ([0.1, 0.25], 0.05),
        ([1 / 3, 1], 1 / 3),
        ([0.001, 1e9], 0.001),
        ([1, math.pi, math.e], None),
    ],
)
def test_the_common_step(values, step):
    assert find_common_step(np.array(values, dtype=float)) == step


def test_a_limit_that_is_met_but_for_rounding_is_met():
    assert dueline.solve(dueline.Problem(durations=[0.1, 0.2], due=0.3, no_late=True)).status == "optimal"
