"""The plan that a run gives when Ctrl-C comes while it compiles."""

import math

import naive
import naive_workshop
import numpy as np
import pytest
from judging import broken_rules, faults_of
from random_problems import random_problem
from random_workshops import busy_workshop, random_workshop

import dueline
from dueline.solvers import outcome

pytestmark = pytest.mark.filterwarnings("ignore::dueline.DuelineWarning")


@pytest.fixture(autouse=True)
def ctrl_c(monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(outcome, "load", interrupted)


def has_limits(problem):
    return problem.no_late or np.isfinite(problem.latest_end).any()


def test_plans_and_bounds_of_small_lists_hold_against_the_optimum():
    for seed in range(60):
        problem = random_problem(seed, jobs=(1, 4))
        assert faults_of(dueline.solve(problem), naive.optimum(problem)) == [], seed


def test_a_list_has_a_plan_unless_it_has_hard_limits():
    for seed in range(60):
        problem = random_problem(seed, jobs=(15, 30))
        result = dueline.solve(problem)
        if result.schedule is None:
            assert (result.status, has_limits(problem), result.interrupted) == ("unknown", True, True), seed
            assert "stopped" in result.message
        else:
            assert list(broken_rules(problem, result.schedule)) == [], seed


def test_plans_and_bounds_of_small_workshops_hold_against_the_optimum():
    planned = 0
    for seed in range(120):
        problem = random_workshop(seed, jobs=(1, 3))
        result, twin = dueline.solve(problem), naive_workshop.Workshop(problem)
        optimum = twin.optimum()
        assert result.lower_bound <= optimum, seed
        if result.schedule is not None:
            planned += 1
            assert twin.allows(result.schedule), seed
        elif not has_limits(problem) and np.isnan(problem.fixed_start).all():
            assert optimum == math.inf, seed
    assert planned > 90


def test_jobs_go_round_a_fixed_start_and_wait_for_their_dates():
    problem = dueline.Problem(durations=[2, 4, 3, 1], due=[2, 7, 9, 20], fixed_start=[None, 3, None, None])
    assert dueline.solve(problem).schedule.start.tolist() == [0, 3, 7, 19]


def test_hard_limits_go_first_where_the_order_of_dates_would_break_them():
    problem = dueline.Problem(durations=[5, 2], due=[5, 6], latest_end=[None, 6])
    result = dueline.solve(problem)
    assert (result.status, result.schedule.start.tolist()) == ("feasible", [2, 0])


def test_the_last_report_has_the_plan():
    problem, heard = busy_workshop(30), []
    result = dueline.solve(problem, on_progress=heard.append)
    assert (result.interrupted, heard[-1].schedule) == (True, result.schedule)
    assert dueline.check(problem, result.schedule) == dueline.Check(result.cost, [])


def test_an_earlier_plan_that_is_better_is_kept():
    problem = dueline.Problem(durations=[9, 1], due=[1, 2], late_cost=[1, 50])
    earlier = dueline.Schedule(machine=[0, 0], start=[1, 0], end=[10, 1])
    assert dueline.solve(problem).cost == 408
    assert dueline.solve(problem, start_from=earlier, time_limit=0).cost == 10


@pytest.mark.parametrize("ask", ["solve", "quote_order"])
def test_no_later_step_of_a_stopped_run_goes_on_compiling(ask, monkeypatch):
    presses = [KeyboardInterrupt]

    def compiling(*_, announce, **__):
        announce(0.0)
        pytest.fail("It went on compiling.")

    def press(_):
        if presses:
            raise presses.pop()

    monkeypatch.setattr(outcome, "load", compiling)
    problem = dueline.Problem(durations=[9, 1, 4], due=[1, 2, 30], late_cost=[50, 1, 1])
    if ask == "solve":
        earlier = dueline.Schedule(machine=[0, 0, 0], start=[1, 0, 10])
        assert dueline.solve(problem, start_from=earlier, on_progress=press).schedule.start.tolist() == [0, 9, 26]
    else:
        assert dueline.quote_order(problem, "3", on_progress=press).date == 14
