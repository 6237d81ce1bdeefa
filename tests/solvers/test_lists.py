"""Ordinary lists of one-step jobs: the parts of their search and bound against slow twins, and whole runs."""

import itertools
import math
from functools import cache

import naive
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_lists import SPEEDS, ordinary_list, planted_list
from random_problems import random_problem

import dueline
from dueline.solvers.core.kernel import load
from dueline.solvers.core.random_numbers import create_rng
from dueline.solvers.core.shop import build_shop
from dueline.solvers.core.timing import time_all, time_plan
from dueline.solvers.own_dues import neighbourhoods
from dueline.solvers.own_dues.deadline_beam import plan_in_order
from dueline.solvers.own_dues.ruin import RemovedJobs
from dueline.solvers.own_dues.ruin_recreate import anneal
from dueline.solvers.own_dues.window import BEST, build_window, cut_around, put_back, split_queues
from dueline.solvers.time_graph.discretisation import GRID_JOB, TimeGrid
from dueline.solvers.time_graph.times import build_guide, create_pass, find_shortest_path

pytestmark = pytest.mark.filterwarnings("ignore::dueline.DuelineWarning")
SEEDS = st.integers(0, 10**6)


def random_grid(rng):
    count, families, horizon = rng.integers(1, 9), rng.integers(1, 6), 60
    jobs, opens = np.zeros(count, GRID_JOB), int(rng.integers(0, 5))
    jobs["duration"], jobs["family"] = rng.integers(1, 7, count), rng.integers(families, size=count)
    jobs["due_from"] = rng.integers(0, horizon, count)
    jobs["due"] = jobs["due_from"] + rng.integers(0, 4, count)
    jobs["early_cost"], jobs["late_cost"] = rng.integers(0, 5, (2, count))
    jobs["first"] = opens + jobs["duration"] + rng.integers(0, 30, count) * rng.integers(2, size=count)
    jobs["last"] = np.minimum(jobs["due"] + rng.integers(-3, 30, count), horizon)
    return TimeGrid(
        jobs, rng.integers(0, rng.choice([1, 4, 12]), (families + 1, families)), opens, 1, horizon, 0.0, 1.0
    )


def naive_shortest_path(grid, setups, prices):
    @cache
    def onward(time, last):
        least = 0.0
        for job, own in enumerate(grid.jobs):
            soonest = time + setups[grid.jobs["family"][last] if last >= 0 else -1, own["family"]] + own["duration"]
            for end in range(max(soonest, own["first"]), own["last"] + 1) if job != last else ():
                cost = own["early_cost"] * max(own["due_from"] - end, 0) + own["late_cost"] * max(end - own["due"], 0)
                if cost < prices[job]:
                    least = min(least, cost - prices[job] + onward(end, job))
        return least

    return onward(grid.opens, -1)


@settings(max_examples=100)
@given(SEEDS)
def test_the_shortest_path_is_the_same_with_families_asleep(seed):
    rng = np.random.default_rng(seed)
    grid = random_grid(rng)
    prices, way = rng.integers(-2, 12, len(grid.jobs)) + 0.5, create_pass(grid)
    load(find_shortest_path)
    find_shortest_path(way, prices[::-1].copy(), np.zeros((2, len(prices))))  # leaves old labels behind
    length = find_shortest_path(way, prices, np.zeros((2, len(prices))))[0]
    assert length == build_guide(grid, prices)[0].shortest == naive_shortest_path(grid, way.setups, prices)


@settings(max_examples=100)
@given(SEEDS)
def test_a_window_is_priced_as_the_whole_plan_is_timed(seed):
    problem = random_problem(seed, jobs=(3, 14), machines=(1, 4), dates="own", latest_end=None, no_late=False)
    (shop, _), rng, count = build_shop(problem), np.random.default_rng(seed), len(problem.machines)
    load(time_all, *neighbourhoods.KERNELS)
    machine = (shop.durations[:, shop.machines["column"]] * rng.uniform(1, 9, (problem.job_count, count))).argmin(
        axis=1
    )
    plan = time_plan(shop, rng.permutation(problem.job_count), machine)
    cut = cut_around(plan, split_queues(plan, count), np.arange(count), rng.choice(plan.end), int(rng.integers(1, 12)))
    window = build_window(shop, plan, cut, 1 + shop.jobs["early_cost"].sum() + shop.jobs["late_cost"].sum())
    removed = RemovedJobs(np.empty(len(window.shortest), np.int64), np.empty(len(window.shortest)))
    for work in (0.0, 1e5):
        anneal(window, removed, create_rng(seed, 0), plan.cost / 20, 1.0, work)
        patched = put_back(shop, plan, cut, window)
        assert sorted(patched.order) == sorted(plan.order)
        assert window.lines["cost"][BEST].sum() == pytest.approx(patched.cost, rel=1e-9, abs=1e-12 * plan.end.max())


@settings(max_examples=60)
@given(SEEDS)
def test_a_wide_beam_keeps_the_limits_if_any_choice_of_machines_does(seed):
    problem = random_problem(seed, jobs=(2, 5), dates="own", no_late=True)
    jobs, machines = range(problem.job_count), range(len(problem.machines))
    exists = any(
        all(
            naive.queue_cost(problem, each, [job for job in jobs if chosen[job] == each]) < math.inf
            for each in {*chosen}
        )
        for chosen in itertools.product(machines, repeat=len(jobs))
    )
    load(time_all)

    def plans():
        yield (yield from plan_in_order(build_shop(problem)[0], np.array(jobs), 1000))

    *_, plan = plans()
    assert (plan is not None and not plan.overrun) == exists


@pytest.mark.parametrize(
    "problem",
    [
        planted_list(1, 80, [1] * 4, rounding=1),
        planted_list(3, 150, [1] * 4),
        planted_list(1, 250, SPEEDS, releases=True),
    ],
)
def test_a_plan_is_found_within_limits_drawn_round_one(problem):
    result = dueline.solve(problem, max_iterations=5_000, threads=2)
    assert result.status == "feasible"
    assert not dueline.check(problem, result.schedule).violations


@pytest.mark.parametrize("speeds", [SPEEDS[:3], (1, math.sqrt(2), math.pi / 4)])
def test_lists_with_awkward_speeds_are_proven(speeds):
    assert dueline.solve(ordinary_list(4, 24, speeds, load=0.97), max_iterations=10**6, threads=2).status == "optimal"


def test_setups_between_many_families_count_in_the_bound():
    problem = ordinary_list(1, 60, [1] * 3, families=40)
    assert dueline.solve(problem, max_iterations=5_000, threads=2).gap < 0.2
