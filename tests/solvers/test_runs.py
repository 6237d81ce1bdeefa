"""How larger problems are solved: proofs, limits, seeds, progress, interruption and earlier plans."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import dueline
from dueline.solvers.time_graph import building

ENOUGH = 10**6


def common(jobs, machines=1, share=0.3, *, fractional=False, **fields):
    rng = np.random.default_rng(jobs)
    draw = rng.uniform if fractional else rng.integers
    durations = draw(1, 21, jobs)
    costs = {"early_cost": draw(1, 11, jobs), "late_cost": draw(1, 16, jobs)}
    due = int(share * durations.sum() / machines)
    return dueline.Problem(**({"durations": durations, "machines": machines, "due": due} | costs | fields))


def own(jobs, machines=1, *, setups=False, unit=1, **fields):
    rng = np.random.default_rng(jobs)
    durations = rng.integers(1, 21, jobs)
    due = rng.integers(10, 20 + durations.sum() // machines, jobs)
    given = {
        "durations": durations * unit,
        "due": due * unit,
        "release": (due - rng.integers(10, 90, jobs)) * unit,
        "early_cost": rng.integers(1, 6, jobs),
        "late_cost": rng.integers(1, 10, jobs),
    }
    if setups:
        given["family"] = rng.choice(list("abc"), jobs).tolist()
        given["setups"] = {(a, b): rng.integers(2, 9) * unit for a in "abc" for b in "abc" if a != b}
    return dueline.Problem(machines=machines, **(given | fields))


KINDS = {
    "one machine": common(300),
    "several machines": common(80, 3),
    "shared costs": common(200, 4, early_cost=1, late_cost=2),
    "none late": common(60, 3, 1.02, no_late=True),
    "own dates": own(60, 3, setups=True),
    "tardiness": own(50, 2, early_cost=0, release=0),
    "many jobs": own(600, 4, setups=True),
}
every_kind = pytest.mark.parametrize("problem", KINDS.values(), ids=KINDS)


@pytest.mark.parametrize(
    "problem",
    [
        common(1000),
        common(300, fractional=True),
        common(400, early_cost=2, late_cost=3),
        common(200, durations=np.arange(200) % 7),
        own(50),
        own(22, setups=True),
        own(20, 3),
        own(13, 2, durations=np.sqrt(np.arange(2, 15))),
    ],
)
def test_what_is_promised_to_be_proven_is(problem):
    assert dueline.solve(problem, max_iterations=ENOUGH).status == "optimal"


@every_kind
def test_the_same_seed_and_threads_give_the_same_valid_plan(problem):
    first, second = (dueline.solve(problem, max_iterations=1000, seed=3, threads=2) for _ in range(2))
    assert (first.schedule, first.lower_bound) == (second.schedule, second.lower_bound)
    assert dueline.check(problem, first.schedule) == dueline.Check(pytest.approx(first.cost), [])
    assert pickle.loads(pickle.dumps(first)).to_dict() == first.to_dict()


@every_kind
def test_an_earlier_plan_is_never_made_worse(problem):
    earlier = dueline.solve(problem, max_iterations=600)
    assert dueline.solve(problem, max_iterations=0, start_from=earlier.schedule).cost <= earlier.cost


def test_an_earlier_plan_is_matched_by_name():
    problem = KINDS["own dates"]
    earlier = dueline.solve(problem, max_iterations=1500)
    document = problem.to_dict()
    jobs = [{"name": "new", "duration": 1, "due": 10_000, "family": "a"}, *document["jobs"][:2:-1]]
    changed = dueline.Problem.from_dict(document | {"jobs": jobs, "machines": document["machines"][::-1]})
    result = dueline.solve(changed, max_iterations=0, start_from=earlier.schedule)
    assert result.cost <= earlier.cost
    assert not dueline.check(changed, result.schedule).violations


def test_solving_from_several_threads_changes_nothing():
    def solved(problem):
        return dueline.solve(problem, max_iterations=200, threads=1).schedule

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(solved, KINDS.values())) == list(map(solved, KINDS.values()))


def test_the_unit_of_time_does_not_matter():
    hours, seconds = (dueline.solve(own(40, 2, setups=True, unit=unit), max_iterations=800) for unit in (0.25, 900))
    assert seconds.schedule.start.tolist() == (hours.schedule.start * 3600).tolist()
    assert seconds.lower_bound == hours.lower_bound * 3600


def test_the_run_stops_at_the_gap_and_reports_its_progress():
    reports = []
    result = dueline.solve(common(2000, 5), gap=0.01, max_iterations=ENOUGH, on_progress=reports.append)
    assert 0 < result.gap <= 0.01
    assert (reports[-1].cost, reports[-1].lower_bound) == (result.cost, result.lower_bound)
    assert [each.lower_bound for each in reports] == sorted(each.lower_bound for each in reports)


@pytest.mark.parametrize("problem", [KINDS["several machines"], KINDS["many jobs"]])
def test_ctrl_c_returns_the_best_plan_so_far(problem):
    presses = [KeyboardInterrupt]

    def press(progress):
        if progress.stage == "solving" and presses:
            raise presses.pop()

    result = dueline.solve(problem, time_limit=math.inf, on_progress=press)
    assert result.interrupted
    assert not dueline.check(problem, result.schedule).violations


def test_past_the_memory_cap_the_bound_is_kept(monkeypatch):
    optimum = dueline.solve(own(50), max_iterations=ENOUGH).cost
    monkeypatch.setattr(building, "MOST_ARCS", 100)
    assert 0.8 * optimum < dueline.solve(own(50), max_iterations=3000).lower_bound <= optimum


def test_too_little_time_is_measured():
    result = dueline.solve(dueline.Problem(durations=[5] * 41, machines=2, due=100, no_late=True, unit="h"))
    assert result.status == "infeasible"
    assert "at least 5 h more" in result.message


@pytest.mark.parametrize("due", range(200, 210))
def test_a_due_date_between_two_steps_of_the_durations_gains_nothing(due):
    durations = [[10, 30]] * 21 + [[30, 10]] * 20
    result = dueline.solve(dueline.Problem(durations=durations, machines=2, due=due, no_late=True, unit="h"))
    assert result.status == "infeasible"
    assert f"at least {210 - due} h more" in result.message


def test_jobs_in_conflict_are_named_among_many():
    latest, release = np.full(40, np.inf), np.zeros(40)
    latest[[3, 8]], release[[3, 8]] = [30, 22], [0, 12]
    problem = own(40, durations=np.where(np.arange(40) == 3, 20, 5), latest_end=latest, release=release)
    result = dueline.solve(problem, max_iterations=ENOUGH)
    assert (result.status, result.conflicts) == ("infeasible", ("4", "9"))


def test_the_nearest_plan_says_what_it_misses():
    result = dueline.solve(common(60, 5, 1.0, no_late=True, fractional=True).replace(due=131), max_iterations=0)
    assert result.status == "unknown"
    assert f'"{result.conflicts[0]}" by' in result.message


def test_a_job_with_no_family_gets_a_warning():
    with pytest.warns(dueline.DuelineWarning, match='"2".*skip a changeover'):
        dueline.solve(dueline.Problem(durations=[1, 1], due=3, family=["a", None], setups={("a", "a"): 1}))


@pytest.mark.parametrize(
    "limit",
    [
        {"time_limit": -1},
        {"time_limit": math.nan},
        {"gap": 5},
        {"threads": 0},
        {"seed": 0.5},
        {"start_from": 3},
    ],
)
def test_bad_limits_are_refused_by_name(limit):
    with pytest.raises(dueline.InputError, match=next(iter(limit))):
        dueline.solve(dueline.Problem(durations=[1]), **limit)


def test_too_little_time_is_proven_on_unrelated_machines_whatever_the_step_of_the_date():
    durations = 5 * np.random.default_rng(0).integers(2, 9, (90, 30))
    problem = dueline.Problem(durations=durations, due=29, no_late=True)
    assert dueline.solve(problem, max_iterations=0).status == "infeasible"


def test_a_date_one_bit_off_its_step_is_met_exactly():
    problem = dueline.Problem(durations=[0.5, 0.2], due=[2_000_003 * 0.1, 7], early_cost=1e9, late_cost=1e9)
    assert dueline.solve(problem).cost == 0
