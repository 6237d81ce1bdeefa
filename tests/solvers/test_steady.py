"""Plans that keep to an earlier one."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_workshops import busy_workshop

import dueline
from dueline import Problem, Schedule
from dueline.model.moves import find_moved_jobs

ENOUGH = 4000


def naive_moves(earlier, later):
    """The jobs less, for each machine, the longest subsequence of its old queue that is one of its new."""

    def queue(plan, machine):
        return [job for job in np.argsort(plan.position) if plan.machine[job] == machine]

    def is_within(part, whole):
        rest = iter(whole)
        return all(job in rest for job in part)

    kept = 0
    for machine in set(earlier.machine):
        old, new = queue(earlier, machine), queue(later, machine)
        parts = (part for size in range(len(old) + 1) for part in itertools.combinations(old, size))
        kept += max(len(part) for part in parts if is_within(part, new))
    return len(earlier) - kept


def moves(result, earlier):
    return int(find_moved_jobs(result.problem, earlier, result.schedule).sum())


@given(st.integers(0, 10**6))
def test_moves_are_counted_by_a_longest_common_subsequence(seed):
    rng = np.random.default_rng(seed)
    earlier, later = (Schedule(rng.integers(2, size=8), rng.permutation(8)) for _ in range(2))
    problem = Problem(durations=[1] * 8, machines=2, due=1)
    assert find_moved_jobs(problem, earlier, later).sum() == naive_moves(earlier, later)


@pytest.mark.parametrize("due", [None, 12, [5, 9, 9, 14, 20, 21]])
def test_like_machines_keep_their_work(due):
    problem = Problem(durations=[5, 4, 6, 3, 7, 2], machines=3, due=due)
    first = dueline.solve(problem).schedule
    earlier = Schedule((first.machine + 1) % 3, first.start, first.end, due=first.due)
    again = dueline.solve(problem, start_from=earlier)
    assert (again.status, again.steady_cost, moves(again, earlier)) == ("optimal", 0, 0)


def test_a_job_stays_on_its_machine_where_that_costs_the_same():
    problem = Problem(durations=[[2, 3], [4, 1], [1, 1]], due=[10, 20, 30])
    earlier = Schedule([1, 0, 1], [7, 16, 29])
    result = dueline.solve(problem.replace(due=[12, 21, 30]), start_from=earlier)
    assert (result.cost, result.schedule.machine.tolist()) == (0, [1, 0, 1])


@pytest.mark.parametrize(("steady", "cost", "moved"), [(0, 20, 1), (0.04, 20, 1), (0.05, 21, 0)])
def test_a_move_is_saved_only_within_the_allowance(steady, cost, moved):
    problem, earlier = Problem(durations=[7, 6], due=0, late_cost=1, late_fee=0.5), Schedule([0, 0], [0, 7])
    result = dueline.solve(problem, start_from=earlier, steady=steady)
    assert (result.cost, result.steady_cost, moves(result, earlier)) == (cost, cost - 20, moved)
    assert (result.status, result.lower_bound) == ("optimal" if moved else "feasible", 20)


def test_steadiness_makes_no_more_jobs_late():
    problem, earlier = Problem(durations=[9, 1], due=[0, 9]), Schedule([0, 0], [0, 9])
    result = dueline.solve(problem.replace(early_cost=0, late_cost=[1, 1.5]), start_from=earlier, steady=1)
    assert (result.tardiness.tolist(), moves(result, earlier)) == ([10, 0], 1)


@pytest.mark.parametrize("steps", [(1, 1), (2, 4)])
def test_a_new_order_moves_few_jobs(steps):
    larger = busy_workshop(20, steps=steps)
    document = larger.to_dict()
    smaller = Problem.from_dict(document | {"jobs": [job for job in document["jobs"] if job["order"] != "7"]})
    earlier = dueline.solve(smaller, max_iterations=ENOUGH, threads=1).schedule
    result = dueline.solve(larger, start_from=earlier, steady=0.3, max_iterations=ENOUGH, threads=1)
    assert dueline.check(larger, result.schedule) == dueline.Check(pytest.approx(result.cost), [])
    assert result.steady_cost <= 0.3 * (result.cost - result.steady_cost)
    assert moves(result, earlier) <= larger.job_count / 5


@pytest.mark.parametrize("given", [{"steady": 0.1}, {"steady": -1, "start_from": Schedule([0], [0])}])
def test_a_bad_allowance_is_refused(given):
    with pytest.raises(dueline.InputError, match="steady"):
        dueline.solve(Problem(durations=[1]), **given)


def test_a_stop_in_a_long_plan_moves_few_jobs():
    problem = busy_workshop(150)
    earlier = dueline.solve(problem, max_iterations=ENOUGH, threads=1).schedule
    first, *others = problem.machines
    stop = np.median(earlier.start) + np.array([0, 60])
    problem = problem.replace(machines=[replace(first, closed=[*first.closed, stop]), *others])
    best = dueline.solve(problem, max_iterations=ENOUGH, threads=1)
    result = dueline.solve(problem, start_from=earlier, steady=0.2, max_iterations=ENOUGH, threads=1)
    assert dueline.check(problem, result.schedule) == dueline.Check(pytest.approx(result.cost), [])
    assert result.steady_cost <= 0.2 * (result.cost - result.steady_cost) + 1e-6
    assert 0 < moves(result, earlier) < moves(best, earlier) / 2
