"""The bound on the soonest finish, which proves that a common due date cannot be kept."""

from unittest.mock import patch

import naive
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import dueline
from dueline.solvers import no_plan
from dueline.solvers.core.shop import build_shop


def coarse_problem(seed):
    """Each kind of time has its own step, and the due date is finer than all."""
    rng = np.random.default_rng(seed)
    jobs, machines = int(rng.integers(1, 5)), int(rng.integers(1, 4))
    unrelated = machines > 1 and rng.random() < 0.5

    def times(low, size):
        return rng.integers(low, 6, size) * rng.choice([2.5, 4, 10, 20] if low else [0, 0, 3, 10, 20])

    factors = np.ones(machines) if unrelated else rng.choice([1, 1, 1.5, 2], machines)
    pairs = [(before, after) for before in (None, "a", "b") for after in "ab" if before != after]
    return dueline.Problem(
        durations=times(1, (jobs, machines) if unrelated else jobs),
        machines=[
            dueline.Machine(time_factor=factor, available_from=opens)
            for factor, opens in zip(factors, times(0, machines), strict=True)
        ],
        release=times(0, jobs),
        family=rng.choice(["a", "b"], jobs).tolist(),
        setups=dict(zip(pairs, times(0, len(pairs)).tolist(), strict=True)),
        due=1000.1,
        no_late=True,
    )


def finish_of(problem, machine, queue):
    end, family = problem.machines[machine].available_from, None
    for job in queue:
        start = max(end + problem.setups.get((family, problem.family[job]), 0), problem.release[job])
        end, family = start + naive.duration(problem, job, machine), problem.family[job]
    return end if queue else 0


@settings(max_examples=300)
@given(st.integers(0, 2**32))
def test_the_rounded_bound_is_not_after_the_soonest_finish(seed):
    problem = coarse_problem(seed)
    soonest = min(max(finish_of(problem, *each) for each in enumerate(order)) for order in naive.orders(problem))
    shop, units = build_shop(problem)
    with patch.object(no_plan, "_QUICK", 0):  # so few jobs would be enumerated instead
        assert no_plan.bound_makespan(shop, units) * units.time <= soonest * (1 + 1e-12)
