"""Setups count in a workshop's bound, and never by too much."""

import itertools

import forced_workshop
import numpy as np
import pytest

import dueline
from dueline.solvers.core.kernel import load
from dueline.solvers.workshop.priced_setups import FamilyRows, maximise_revenue

pytestmark = pytest.mark.filterwarnings("ignore::dueline.DuelineWarning")


@pytest.mark.parametrize("seed", range(10, 25))
def test_the_bound_stays_below_the_optimum_where_setups_weigh_most(seed):
    assert forced_workshop.find_setup_faults(seed) == []


@pytest.mark.parametrize("families", ["abcdef", "ababab"])
def test_setups_raise_the_bound(families):
    problem = dueline.Problem(
        durations=[[1, np.inf], [np.inf, 2]] * 6,
        machines=2,
        after=[each for job in range(1, 12, 2) for each in (None, [str(job)])],
        due=[each for order in range(6) for each in (None, 30 + 2 * order)],
        family=[family for family in families for _ in range(2)],
        setups={(before, after): 4 for before in families for after in families if before != after},
    )
    assert dueline.solve(problem.replace(setups={})).cost == 0
    assert forced_workshop.bound_by_relaxation(problem, turns=600) > 3


@pytest.mark.parametrize("seed", range(20))
def test_a_machine_earns_what_its_best_sale_of_all_does(seed):
    rng, cells = np.random.default_rng(seed), np.array([0, 1, 3, 4, 5])
    changeovers, worked = rng.integers(0, 4, (3, 3)) * (1.0 - np.eye(3)), np.cumsum(rng.integers(1, 3, 5)).astype(float)
    prices, use = rng.random((4, 6)), np.zeros((4, 6))
    sales = (
        [(instant, family) for instant, family in enumerate(families) if family >= 0]
        for families in itertools.product(range(-1, 3), repeat=5)
    )
    most = max(
        sum(prices[1 + family, cells[instant]] for instant, family in sale)
        for sale in sales
        if all(worked[j] - worked[i] > changeovers[f, g] for (i, f), (j, g) in itertools.pairwise(sale))
    )
    load(maximise_revenue)
    rows = FamilyRows(1, changeovers, cells, worked, np.zeros((5, 3)), np.zeros((5, 3), int), np.zeros((3, 3), int))
    assert maximise_revenue(rows, prices, use) == pytest.approx(most) == -(prices * use).sum()
