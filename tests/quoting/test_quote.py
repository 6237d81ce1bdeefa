import dataclasses
import json
import math
import pickle
from datetime import datetime
from itertools import pairwise
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from quoting.brute import least_costs, problems, sequence_costs

import dueline
from dueline import Clock, InputError, Machine, Problem, Schedule
from dueline.quoting import breakpoints, cost_curve
from dueline.quoting.makespan import Makespan
from dueline.quoting.sequence_cost import SequenceCost

WAIT_COSTS = st.sampled_from([0, 0.5, 1, 2.5, 4, 100])
FIVE = Problem(durations=[7, 5, 4, 3, 1], early_cost=[1, 2, 1, 3, 1], late_cost=[4, 2, 5, 1, 2])


def truth(problem, wait_cost):
    costs, finish = least_costs(problem)
    settled = min(date for date, cost in costs.items() if cost == min(costs.values()))
    return costs, finish, settled, min(cost + wait_cost * date for date, cost in costs.items())


@pytest.mark.parametrize("most_listed", [breakpoints.MOST_LISTED, 0], ids=["subset sums", "common step"])
@settings(max_examples=60)
@given(problems(), WAIT_COSTS)
def test_a_quote_equals_brute_force(most_listed, problem, wait_cost):
    costs, finish, settled, total = truth(problem, wait_cost)
    with patch.object(breakpoints, "MOST_LISTED", most_listed):
        quote = dueline.quote(problem, wait_cost=wait_cost, time_limit=600)
    assert (quote.earliest_finish.date, quote.earliest_finish.proven) == (finish, True)
    assert (quote.no_saving_after.date, quote.no_saving_after.proven) == (settled, True)
    assert quote.least_cost == quote.least_cost_bound == pytest.approx(costs[settled])
    assert quote.best.proven
    assert quote.best.total == pytest.approx(total)
    assert costs[quote.best.date] + wait_cost * quote.best.date == pytest.approx(total)
    for offer in quote.curve:
        assert offer.status == "optimal"
        solved = costs[offer.date] if offer.date in costs else dueline.solve(problem.replace(due=offer.date)).cost
        assert offer.cost == offer.lower_bound == pytest.approx(solved)


@settings(max_examples=60)
@given(problems(), WAIT_COSTS, st.randoms(use_true_random=False), st.booleans())
def test_with_a_weak_solver_every_bound_and_proof_is_still_true(problem, wait_cost, random, any_date):
    def weak(problem, **limits):
        result = dueline.solve(problem, **limits)
        if result.schedule is None or random.random() < 0.5:
            return result
        careless = dueline.solve(problem.replace(early_cost=random.randint(0, 1), late_cost=1))
        bound = result.cost * random.choice([0, 0.7, 1])
        return dataclasses.replace(result, status="feasible", lower_bound=bound, schedule=careless.schedule)

    costs, finish, settled, total = truth(problem, wait_cost)
    with (
        patch.object(cost_curve, "solve", weak),
        patch.object(cost_curve, "minimize_makespan", lambda *_, **__: Makespan(finish + 2, finish / 2, 0)),
        patch("dueline.quoting.searches.MOST_SOLVES", 12),
        patch.object(breakpoints, "MOST_LISTED", 0 if any_date else breakpoints.MOST_LISTED),
        patch.object(breakpoints, "find_common_step", lambda _: None),
    ):
        quote = dueline.quote(problem, wait_cost=wait_cost, time_limit=600)
    assert quote.earliest_finish.not_before <= finish <= quote.earliest_finish.date
    assert quote.no_saving_after.not_before <= settled
    assert not quote.no_saving_after.proven or quote.no_saving_after.date == settled
    assert quote.least_cost_bound - 1e-9 <= costs[settled] <= quote.least_cost + 1e-9
    assert quote.best.lower_bound - 1e-9 <= total <= quote.best.total + 1e-9
    for offer in quote.curve:
        solved = dueline.solve(problem.replace(due=offer.date)).cost
        assert offer.lower_bound - 1e-9 <= (math.inf if solved is None else solved)
        assert offer.cost is None or solved <= offer.cost + 1e-9
    found = [offer.cost for offer in quote.curve if offer.cost is not None]
    assert all(later <= earlier + 1e-9 for earlier, later in pairwise(found))


@settings(max_examples=50)
@given(problems(), st.data())
def test_one_plan_is_priced_at_every_date(problem, data):
    order = data.draw(st.permutations(range(problem.job_count)))
    plan = SequenceCost(problem, Schedule([0] * len(order), np.argsort(order)))
    naive = sequence_costs(problem, 0, order)
    assert [plan.compute_cost(half / 2) for half in range(len(naive))] == pytest.approx(naive.tolist())
    assert plan.settles == naive.argmin() / 2
    assert plan.find_best_date(1.5) == (naive + 1.5 * np.arange(len(naive)) / 2).argmin() / 2


@pytest.mark.parametrize("scale", [0.001, math.pi, 1e8])
def test_the_unit_of_time_does_not_matter(scale):
    plain = dueline.quote(FIVE, wait_cost=3)
    scaled = dueline.quote(FIVE.replace(durations=FIVE.durations * scale), wait_cost=3)
    for name in ("earliest_finish", "no_saving_after", "best"):
        assert getattr(scaled, name).proven
        assert getattr(scaled, name).date == pytest.approx(getattr(plain, name).date * scale)


def test_the_date_may_be_earlier_than_the_one_that_solve_reports():
    problem = Problem(durations=[3, 3, 2, 2, 2], machines=2, early_cost=0, no_late=True)
    assert dueline.quote(problem).no_saving_after.date == 6


@pytest.mark.parametrize(("due", "no_late"), [(9.25, False), (-4, False), (500, False), (19, True)])
def test_a_given_date_is_priced_too(due, no_late):
    problem = FIVE.replace(due=due, no_late=no_late)
    quote, solved = dueline.quote(problem, wait_cost=100), dueline.solve(problem)
    (offer,) = (offer for offer in quote.curve if offer.date == due)
    assert (offer.status, offer.cost) == (solved.status, pytest.approx(solved.cost))
    assert quote.best.date == (20 if no_late else 0)
    assert json.loads(json.dumps(quote.to_dict(), allow_nan=False))["earliest_finish"]["date"] == 20


def test_all_solves_share_one_limit_and_compiling_is_not_charged():
    now, asked = [0.0], []

    def slow(problem, *, time_limit, **limits):
        now[0] += time_limit + (0 if asked else 1000)
        asked.append(time_limit)
        return dataclasses.replace(dueline.solve(problem), runtime=time_limit, lower_bound=0.0)

    with patch.object(cost_curve, "solve", slow), patch.object(cost_curve, "perf_counter", lambda: now[0]):
        quote = dueline.quote(FIVE, wait_cost=3, time_limit=20)
    assert len(asked) > 8
    assert quote.runtime == pytest.approx(sum(asked))
    assert 10 < quote.runtime <= 20
    assert not quote.best.proven


@pytest.mark.parametrize("inside_solve", [True, False])
def test_ctrl_c_returns_what_is_known(inside_solve):
    calls = []

    def interrupted(problem, **limits):
        calls.append(problem)
        if len(calls) == 2 and not inside_solve:
            raise KeyboardInterrupt
        return dataclasses.replace(dueline.solve(problem), interrupted=len(calls) == 2)

    with patch.object(cost_curve, "solve", interrupted):
        quote = dueline.quote(FIVE, wait_cost=3)
    assert (len(calls), quote.interrupted) == (2, True)
    assert quote.curve[0].lower_bound <= dueline.solve(FIVE.replace(due=0)).cost <= quote.curve[0].cost


def test_no_jobs():
    quote = dueline.quote(Problem(durations=[], machines=[Machine(available_from=5)]), wait_cost=1)
    assert (quote.earliest_finish.date, quote.no_saving_after.date, quote.best.total) == (0, 0, 0)
    assert quote.earliest_finish.proven
    assert pickle.loads(pickle.dumps(quote)) == quote


def test_dates_follow_the_working_hours():
    clock = Clock(datetime(2027, 3, 5, 12), "h", hours="Mon-Fri 08:00-16:00")
    document = dueline.quote(FIVE.replace(clock=clock)).to_dict()
    assert document["earliest_finish"]["date_at"] == "2027-03-09T16:00:00"
    assert all("08:00" < offer["date_at"][11:16] <= "16:00" for offer in document["curve"])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"due": [1, 2, 3, 4, 5]}, "their own due dates"),
        ({"due": 9, "release": 2}, "releases"),
        ({"due": 9, "due_from": 2}, "due windows"),
        ({"due": 9, "latest_end": 50}, "latest ends"),
        ({"due": 9, "family": "a", "setups": {("a", "a"): 1}}, "setups"),
    ],
)
def test_other_dates_are_refused_by_name(changes, words):
    with pytest.raises(InputError, match=f"these have {words}"):
        dueline.quote(FIVE.replace(**changes))


@pytest.mark.parametrize("keywords", [{"wait_cost": -1}, {"wait_cost": math.nan}, {"time_limit": "soon"}])
def test_bad_keywords_are_refused(keywords):
    with pytest.raises(InputError, match=next(iter(keywords))):
        dueline.quote(FIVE, **keywords)
