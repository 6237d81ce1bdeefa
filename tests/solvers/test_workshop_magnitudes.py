"""Workshops at very large and very small times, and work that reaches the end of the calendar."""

import math
from dataclasses import replace
from datetime import datetime

import pytest
from random_workshops import random_workshop

import dueline
from dueline import Clock, Machine, Problem

pytestmark = pytest.mark.filterwarnings("ignore::dueline.DuelineWarning")
MOVES = [(1e6, math.pi), (1.8e9, 1), (1e9, 0.1), (1e11, 1), (0, 1e-7), (0, 1e9)]
every_move = pytest.mark.parametrize(("shift", "factor"), MOVES)


def move(problem, shift, factor):
    """The same workshop, `shift` later and then in a unit that makes every time `factor` times as large."""

    def scale(setups):
        return {pair: time * factor for pair, time in (setups or {}).items()}

    machines = [
        replace(
            machine,
            available_from=(machine.available_from + shift) * factor,
            closed=[((closes + shift) * factor, (opens + shift) * factor) for closes, opens in machine.closed],
            setups=scale(machine.setups),
        )
        for machine in problem.machines
    ]
    times, lengths = ("due", "due_from", "release", "latest_end", "fixed_start"), ("durations", "wait", "margin")
    return problem.replace(
        **{field: (getattr(problem, field) + shift) * factor for field in times},
        **{field: getattr(problem, field) * factor for field in (*lengths, "late_fee")},
        machines=machines,
        setups=scale(problem.setups),
    )


@every_move
@pytest.mark.parametrize("limit", [{"fixed_start": 0}, {"latest_end": 8}], ids=["fixed start", "latest end"])
def test_a_job_that_must_pause_near_its_end_is_planned(limit, shift, factor):
    problem = move(Problem(durations=[5], due=8, machines=[Machine(closed=[(4, 7)])], **limit), shift, factor)
    result = dueline.solve(problem, max_iterations=300)
    assert (result.status, result.cost) == ("optimal", 0)
    assert dueline.check(problem, result.schedule).violations == []


@pytest.mark.parametrize("never", [1e9, 1e12, 1e15])
def test_one_far_due_date_does_not_keep_other_jobs_from_pausing(never):
    machines = [Machine(closed=[(4, 7)])]
    problem = Problem(durations=[5, 2], due=[8, never], early_cost=0, fixed_start=[0, None], machines=machines)
    result = dueline.solve(problem, max_iterations=300)
    assert (result.status, result.cost, result.schedule.end[0]) == ("optimal", 0, 8)


@every_move
@pytest.mark.parametrize("seed", [3, 16, 29, 45, 53])
def test_a_workshop_costs_the_same_at_any_time_and_in_any_unit(seed, shift, factor):
    problem = random_workshop(seed)
    optimum, moved = dueline.solve(problem, max_iterations=2000), move(problem, shift, factor)
    result, rounding = dueline.solve(moved, max_iterations=600), 1e-6 + 1e-10 * shift * bool(factor % 1)
    assert optimum.status == "optimal"
    assert result.cost / factor == pytest.approx(optimum.cost, abs=100 * rounding)
    assert result.lower_bound / factor <= optimum.cost + rounding
    assert dueline.check(moved, result.schedule).violations == []


def on_weekdays(durations, **fields):
    """Weekly hours are written out for 500 years, which hold about a million of this machine's hours."""
    machines, clock = [Machine("Saw", hours="Mon-Fri 08:00-16:00")], Clock(datetime(2027, 3, 1, 8), "h")
    return Problem(durations=durations, machines=machines, clock=clock, **({"due": 24} | fields))


@pytest.mark.parametrize(
    "problem",
    [
        on_weekdays([4_500_123]),
        on_weekdays([4_500_123], fixed_start=0),
        on_weekdays([4_500_123], latest_end=1e9),
        on_weekdays([2], release=5e6),
        Problem(durations=[5], due=2, machines=[Machine(closed=[(3, 1e18)])]),
    ],
    ids=["long", "fixed", "far limit", "far release", "closed for good"],
)
def test_a_job_that_runs_past_the_end_of_the_calendar_is_refused(problem):
    with pytest.raises(dueline.InputError, match='job "1" runs past the end of the calendar') as refusal:
        dueline.solve(problem, max_iterations=10)
    assert (refusal.value.notice.code, refusal.value.notice.facts) == ("past-end-of-calendar", {"job": "1"})


def test_a_real_limit_of_such_a_job_is_still_blamed():
    result = dueline.solve(on_weekdays([4_500_123], latest_end=100), max_iterations=10)
    assert (result.status, result.conflicts) == ("infeasible", ("1",))


def test_jobs_that_only_together_outlast_the_calendar_miss_no_limit():
    result = dueline.solve(on_weekdays([700_000, 700_000]), max_iterations=10)
    assert (result.status, len(result.conflicts)) == ("unknown", 1)
    assert "fits the calendar" in result.message
    assert "limit" not in result.message


def test_the_end_of_the_calendar_does_not_prove_that_a_job_must_be_early():
    result = dueline.solve(on_weekdays([2], due=5e6), max_iterations=10)
    assert (result.status, result.lower_bound) == ("feasible", 0)
