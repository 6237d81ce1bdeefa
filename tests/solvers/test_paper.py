import itertools
import math

import naive
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from judging import faults_of
from random_problems import random_problem

import dueline
from dueline.solvers.positional.exact import ASSIGNMENT, RATIO, SLOTS, solve_exactly
from dueline.solvers.positional.explain import explain
from dueline.solvers.positional.ranking import sort_with_order

PAPER = [20, 18, 16, 13, 12, 12, 11, 11, 10, 10, 10, 9, 8, 8, 8, 7, 6, 6, 5, 5, 4, 3, 3, 3, 2]
SEEDS = st.integers(0, 10**6)


def machines(*factors):
    return [dueline.Machine(time_factor=factor) for factor in factors]


def order_of(schedule, count):
    jobs = np.argsort(schedule.position, kind="stable")
    return tuple(tuple(job for job in jobs.tolist() if schedule.machine[job] == machine) for machine in range(count))


@pytest.mark.parametrize(("fleet", "cost"), [(3, 318), (machines(1, 1.3, 1.8), 406.6)])
@pytest.mark.parametrize("due", [None, 200])
def test_the_papers_examples(fleet, cost, due):
    result = dueline.solve(dueline.Problem(durations=PAPER, machines=fleet, due=due))
    assert (result.status, result.method, result.gap) == ("optimal", SLOTS, 0)
    assert result.cost == pytest.approx(cost)
    assert explain(result).share.sum() == pytest.approx(cost)


@settings(max_examples=300)
@given(SEEDS, st.sampled_from(["free", "common"]), st.booleans())
def test_a_polynomial_method_that_answers_is_right(seed, dates, shared):
    problem = random_problem(seed, jobs=(1, 5), dates=dates, shared_costs=shared)
    if solve_exactly(problem, math.inf):
        assert not faults_of(dueline.solve(problem), naive.optimum(problem), must_prove=True)


@pytest.mark.parametrize(
    ("fields", "method"),
    [
        ({"no_late": True, "machines": 3}, SLOTS),
        ({"due": -5, "machines": 3}, SLOTS),
        ({"early_cost": 0, "machines": 3}, SLOTS),
        ({"late_cost": 0, "due": 3}, SLOTS),
        ({"due": 0, "late_cost": np.arange(25)}, RATIO),
        ({"no_late": True, "early_cost": np.arange(25)}, RATIO),
        ({"durations": np.random.default_rng(0).integers(1, 9, (40, 3))}, ASSIGNMENT),
        ({"due": 1, "machines": [dueline.Machine(available_from=t) for t in (1, 30)]}, ASSIGNMENT),
    ],
)
def test_polynomial_methods_are_used_where_they_apply(fields, method):
    result = dueline.solve(dueline.Problem(**({"durations": PAPER} | fields)))
    assert (result.status, result.method) == ("optimal", method)


@settings(max_examples=25)
@given(SEEDS)
def test_large_plans_take_the_smallest_multipliers(seed):
    rng = np.random.default_rng(seed)
    durations = rng.choice([rng.integers(0, 50, 25_000), rng.uniform(0, 50, 25_000)])[: rng.choice([30, 2_500, 25_000])]
    factors = rng.choice([1, 1.2, 1.8, 40], rng.choice([1, 7, 60]))
    early, late = rng.choice([0.5, 1, 3], 2)
    problem = dueline.Problem(durations=durations, machines=machines(*factors), early_cost=early, late_cost=late)
    slots = np.arange(len(durations))
    multipliers = np.sort(np.outer(factors, np.append(early * slots, late * (slots + 1))), axis=None)
    result = dueline.solve(problem)
    assert result.cost == pytest.approx(multipliers[: len(durations)] @ np.sort(durations)[::-1])
    assert not dueline.check(problem, result.schedule).violations
    assert result.schedule.start.min() == 0


def test_threads_do_not_change_the_plan():
    problem = dueline.Problem(durations=np.random.default_rng(0).uniform(1, 9, 100_000), machines=5)
    assert dueline.solve(problem, threads=2).schedule == dueline.solve(problem, threads=1).schedule


@given(SEEDS)
def test_ranking_is_a_stable_sort(seed):
    rng = np.random.default_rng(seed)
    values = rng.choice([0, 1e-300, 1, 7.5, np.inf], 3_000) * (1 + rng.integers(0, 5_000, 3_000) * 2.0**-52)
    order, in_order = sort_with_order(values)
    assert order.tolist() == np.argsort(values, kind="stable").tolist()
    assert in_order.tolist() == sorted(values)


def test_one_machine_gets_the_least_lead_time_and_several_a_fair_one():
    problem = dueline.Problem(durations=PAPER[:9])
    assert dueline.solve(problem).due == min(schedule.due for schedule in dueline.optimal_schedules(problem))
    schedule = dueline.solve(dueline.Problem(durations=PAPER, machines=3)).schedule
    assert max(schedule.start[schedule.position == 1]) <= 1


@pytest.mark.parametrize("durations", [[], [4], [0, 0], [3, 0]])
def test_few_jobs_on_many_machines_cost_nothing(durations):
    result = dueline.solve(dueline.Problem(durations=durations, machines=3))
    assert (result.status, result.cost, result.due) == ("optimal", 0, max(durations, default=0))


@settings(max_examples=120)
@given(
    st.lists(st.sampled_from([1, 2, 2, 3, 7]), max_size=5),
    st.lists(st.sampled_from([1, 1, 1.2, 1.8, 2]), min_size=1, max_size=3),
    st.sampled_from([1, 2, 3]),
    st.sampled_from([1, 2, 3]),
    st.booleans(),
)
def test_the_optima_are_those_of_brute_force(durations, factors, early, late, no_late):
    problem = dueline.Problem(
        durations=durations, machines=machines(*factors), early_cost=early, late_cost=late, no_late=no_late
    )
    schedules, best = list(dueline.optimal_schedules(problem)), naive.optimal_orders(problem)
    assert dueline.count_optimal_schedules(problem) == len(schedules) == len(best)
    assert {order_of(schedule, len(factors)) for schedule in schedules} == best
    assert dueline.check(problem, schedules[-1]).cost == pytest.approx(dueline.solve(problem).cost)


def test_optima_are_counted_without_listing_and_listed_lazily():
    problem = dueline.Problem(durations=np.arange(1, 2_002))
    assert dueline.count_optimal_schedules(problem) == 2**1000
    assert explain(dueline.solve(problem)).optima == "about 1.1e+301"
    assert len(set(itertools.islice(dueline.optimal_schedules(problem.replace(machines=1_500)), 5))) == 5


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"due": 9}, "free due date"),
        ({"durations": [[1, 2], [2, 1]]}, "proportional"),
        ({"late_cost": [1, 2]}, "differ by job"),
        ({"early_cost": 0}, "early_cost is 0"),
        ({"durations": [1, 0]}, 'job "2"'),
    ],
)
@pytest.mark.parametrize("function", [dueline.count_optimal_schedules, dueline.optimal_schedules])
def test_counting_refuses_by_name(function, fields, words):
    with pytest.raises(dueline.InputError, match=words):
        function(dueline.Problem(**({"durations": [1, 2]} | fields)))
    with pytest.raises(dueline.InputError, match="Problem"):
        function([1, 2])
