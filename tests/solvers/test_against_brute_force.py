"""Small problems of every mix: `solve`, and each search and bound on its own."""

import math

import forced
import naive
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from judging import faults_of, is_above
from random_problems import random_problem

import dueline
from dueline.quoting.makespan import minimize_makespan
from dueline.solvers.core.overload import bound_finish, find_overload
from dueline.solvers.core.shop import build_shop

pytestmark = pytest.mark.filterwarnings("ignore::dueline.DuelineWarning")
SEEDS = st.integers(0, 10**6)


@settings(max_examples=400)
@given(SEEDS)
def test_small_problems_are_proven(seed):
    problem = random_problem(seed, jobs=(1, 5))
    assert not faults_of(dueline.solve(problem), naive.optimum(problem), must_prove=True)


@settings(max_examples=120)
@given(SEEDS)
def test_no_bound_is_above_the_optimum(seed):
    problem = random_problem(seed, jobs=(2, 5))
    optimum = naive.optimum(problem)
    assert not {name: at for name, at in forced.compute_all_bounds(problem).items() if is_above(problem, at, optimum)}


@settings(max_examples=45)
@given(SEEDS, st.sampled_from(["common", "own"]))
def test_no_bound_is_above_what_the_method_of_subsets_proves(seed, dates):
    problem = random_problem(seed, jobs=(7, 9), dates=dates)
    optimum = forced.solve_by_subsets(problem)
    assert not {name: at for name, at in forced.compute_all_bounds(problem).items() if is_above(problem, at, optimum)}


@settings(max_examples=100)
@given(SEEDS)
def test_the_enumeration_reaches_the_optimum_unaided(seed):
    problem = random_problem(seed, jobs=(3, 10), machines=(1, 1), dates="common", no_late=False)
    if problem.common_due > problem.machines[0].available_from:
        optimum = dueline.solve(problem).cost
        assert not is_above(problem, optimum, forced.bound_by_enumeration(problem))


@settings(max_examples=100)
@given(SEEDS, st.booleans(), st.booleans())
def test_the_searches_give_valid_plans_and_bounds(seed, lanes_first, proof):
    problem = random_problem(seed, jobs=(2, 5))
    result = forced.search(problem, lanes_first=lanes_first, proof=proof, iterations=60)
    assert not faults_of(result, naive.optimum(problem))


@settings(max_examples=100)
@given(SEEDS)
def test_the_earliest_finish_and_its_bound(seed):
    problem = random_problem(seed, jobs=(1, 4), dates="free")
    least = min(
        max(
            problem.machines[machine].available_from + sum(naive.duration(problem, job, machine) for job in queue)
            for machine, queue in enumerate(order)
            if queue
        )
        for order in naive.orders(problem)
    )
    shop, units = build_shop(problem)
    assert bound_finish(shop) * units.time <= least * (1 + 1e-12)
    assert minimize_makespan(problem, time_limit=60)[:2] == pytest.approx((least, least))


@settings(max_examples=150)
@given(SEEDS)
def test_jobs_said_to_conflict_have_no_plan(seed):
    problem = random_problem(seed, jobs=(2, 5), dates="own", no_late=True, setups=None)
    crowded, result = find_overload(build_shop(problem)[0]), dueline.solve(problem)
    named = [problem.name.index(name) for name in result.conflicts]
    for jobs in filter(len, (named, [] if crowded is None else crowded)):
        document = problem.to_dict()
        part = dueline.Problem.from_dict(document | {"jobs": [document["jobs"][job] for job in jobs]})
        assert naive.optimum(part) == math.inf
    assert bool(named) == (result.status == "infeasible")
