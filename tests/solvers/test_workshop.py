"""Steps, calendars and the other fields of a workshop: each method against the naive twin, and how runs behave."""

import itertools
import math
import pickle
from datetime import datetime

import forced_workshop
import naive_workshop
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_workshops import busy_workshop, random_workshop
from scipy.optimize import linprog

import dueline
from dueline import Clock, Machine, Problem
from dueline.solvers.workshop.list_scheduling import generate_first_plans, pack
from dueline.solvers.workshop.min_cost_flow import create_network
from dueline.solvers.workshop.reach import compute_reach
from dueline.solvers.workshop.timing import EXACTLY, build_table, time_table
from dueline.solvers.workshop.translation import build_workshop

pytestmark = pytest.mark.filterwarnings("ignore::dueline.DuelineWarning")
SIZES = {"annealed whole": busy_workshop(25), "by windows": busy_workshop(150)}
every_size = pytest.mark.parametrize("problem", SIZES.values(), ids=SIZES)


@pytest.mark.parametrize("seed", range(100))
def test_every_method_against_the_twin(seed):
    assert forced_workshop.find_all_faults(seed, larger=seed % 5 == 0)[0] == []


@settings(max_examples=150)
@given(st.integers(0, 10**6))
def test_check_agrees_with_the_twin_on_a_nudged_plan(seed):
    problem, rng = random_workshop(seed), np.random.default_rng(seed)
    if (plan := forced_workshop.search(problem, iterations=0).schedule) is None:
        return
    by = rng.integers(-2, 3, len(plan)) * (rng.random(len(plan)) < 0.4)
    nudged, twin = dueline.Schedule(plan.machine, plan.start + by, plan.end + by), naive_workshop.Workshop(problem)
    verdict = dueline.check(problem, nudged)
    assert (not verdict.violations) == twin.allows(nudged)
    assert verdict.cost == pytest.approx(sum(twin.cost(job, end) for job, end in enumerate(nudged.end)))


@pytest.mark.parametrize("seed", range(20))
def test_the_flow_times_sequences_as_a_linear_programme_does(seed):
    rng, steps = np.random.default_rng(seed), busy_workshop(10, seed)
    count = steps.job_count
    dates = {field: rng.integers(*span, count) for field, span in (("due", (0, 150)), ("early_cost", (0, 9)))}
    problem = steps.replace(machines=[Machine(each.name) for each in steps.machines], **dates)
    dueline.solve(problem, time_limit=0)
    shop, units, _ = build_workshop(problem)
    plan = next(generate_first_plans(shop, compute_reach(shop)))

    takes, unit = problem.durations[np.arange(count), plan.machine], np.eye(count)
    gaps = [
        (problem.name.index(name), job, problem.wait[problem.name.index(name)])
        for job in range(count)
        for name in problem.after[job]
    ]
    for machine in range(len(problem.machines)):
        queue = plan.order[plan.machine[plan.order] == machine]
        gaps += [(a, b, 2 * (problem.family[a] != problem.family[b])) for a, b in itertools.pairwise(queue)]
    least = linprog(
        [*np.zeros(count), *problem.early_cost, *problem.late_cost],
        A_ub=[[*(unit[a] - unit[b]), *np.zeros(2 * count)] for a, b, _ in gaps],
        b_ub=[-gap - takes[b] for _, b, gap in gaps],
        A_eq=np.hstack([unit, unit, -unit]),
        b_eq=problem.due,
        bounds=[*((time, None) for time in takes), *[(0, None)] * (2 * count)],
    )
    assert units.to_cost(plan.cost) == pytest.approx(least.fun)


@pytest.mark.parametrize("seed", range(60))
def test_plain_jobs_are_timed_as_any_other_would_be(seed):
    problem = random_workshop(seed, jobs=(5, 9)) if seed % 4 else busy_workshop(12, seed)
    dueline.solve(problem, time_limit=0)
    shop = build_workshop(problem)[0]
    if not np.diff(shop.able.first).all():
        return
    for plan in generate_first_plans(shop, compute_reach(shop)):
        fast, general = (build_table(shop, plan.order, plan.machine) for _ in range(2))
        general.ties["is_plain"] = False
        ours, theirs = (time_table(shop, table, create_network(shop), EXACTLY) for table in (fast, general))
        assert (ours.start.tolist(), ours.end.tolist()) == (theirs.start.tolist(), theirs.end.tolist())


def test_a_job_late_in_the_list_fills_a_gap_that_it_fits():
    problem = Problem(durations=[2, 6, 4], release=[5, 0, 0], due=20, late_fee=1)
    dueline.solve(problem, time_limit=0)
    order, _ = pack(build_workshop(problem)[0], np.arange(3), np.zeros(3, int), np.zeros(3))
    assert order.tolist() == [2, 0, 1]


@every_size
def test_the_same_seed_and_threads_give_the_same_valid_plan(problem):
    first, second = (dueline.solve(problem, max_iterations=3000, seed=3, threads=2) for _ in range(2))
    assert (first.schedule, first.lower_bound) == (second.schedule, second.lower_bound)
    assert dueline.check(problem, first.schedule) == dueline.Check(pytest.approx(first.cost), [])
    assert 0 < first.lower_bound < first.cost < dueline.solve(problem, max_iterations=0).cost
    assert dueline.solve(problem, max_iterations=0, start_from=first.schedule).cost <= first.cost


@every_size
def test_progress_shows_the_plan_so_far_and_ctrl_c_returns_it(problem):
    seen = []

    def press(progress):
        if progress.cost is not None and not seen:
            seen.append(progress)
            raise KeyboardInterrupt

    result = dueline.solve(problem, time_limit=math.inf, on_progress=press)
    assert result.interrupted
    assert result.cost <= seen[0].cost
    assert dueline.check(problem, seen[0].schedule) == dueline.Check(pytest.approx(seen[0].cost), [])
    assert pickle.loads(pickle.dumps(seen[0])) == seen[0]


@pytest.mark.parametrize(("early_cost", "starts"), [(1, [13, 17]), (0, [0, 4])])
def test_earlier_steps_come_as_late_as_they_can_unless_nothing_is_gained(early_cost, starts):
    problem = Problem(durations=[2, 3], after=[None, ["1"]], wait=2, due=20, early_cost=early_cost, machines=2)
    assert dueline.solve(problem).schedule.start.tolist() == starts


def test_a_proof_that_holds_for_whole_steps_only_says_so():
    problem = Problem(durations=[3], due=9, machines=[Machine(closed=[(4, 9)])], unit="h")
    with pytest.warns(dueline.DuelineWarning, match="whole steps of 1 h.*nearer to 0"):
        result = dueline.solve(problem)
    assert (result.status, result.cost) == ("optimal", 1)


def test_speeds_with_no_handy_step_are_proven():
    machines = [Machine(speed=1.37), Machine(speed=0.83, closed=[(100, 160)]), Machine(speed=1.019)]
    after = [None, ["1"], None, ["3"], ["2", "4"], None]
    problem = Problem(durations=[70, 45, 90, 35, 60, 120], after=after, due=140, late_cost=3, machines=machines)
    assert dueline.solve(problem, max_iterations=10**5).status == "optimal"


@pytest.mark.parametrize("orders", [2, 200])
def test_two_jobs_fixed_on_top_of_each_other_are_named(orders):
    document = busy_workshop(orders).to_dict()
    pins = {"early": 2, "one": 24, "two": 26, "late": 50}
    document["jobs"] += [
        {"name": name, "durations": {"A2": 4}, "due": 9, "fixed_start": at} for name, at in pins.items()
    ]
    result = dueline.solve(Problem.from_dict(document), max_iterations=10**5)
    assert (result.status, result.conflicts) == ("infeasible", ("one", "two"))
    assert 'fixed starts of jobs "one", "two"' in result.message


def test_many_fixed_jobs_in_a_large_workshop_are_kept():
    document = busy_workshop(150).to_dict()
    document["jobs"] += [{"durations": {"B2": 3}, "due": 0, "fixed_start": at} for at in range(30, 900, 60)]
    problem = Problem.from_dict(document)
    assert dueline.check(problem, dueline.solve(problem, max_iterations=4000).schedule).violations == []


@pytest.mark.parametrize(
    ("fields", "text"),
    [
        ({"fixed_start": 5, "machines": [Machine(closed=[(5, 7)])]}, "cannot start until 2 units of time after"),
        ({"latest_end": 10, "machines": [Machine(closed=[(5, 7)])]}, "needs at least 1 unit of time more"),
        ({"durations": [[9, math.inf]], "fixed_machine": "M2"}, '"M2" cannot run "1"'),
        ({"no_pause": True, "clock": Clock(datetime(2027, 3, 1), "h", hours="08:00-16:00")}, "No shift is long enough"),
    ],
)
def test_a_job_that_has_no_plan_by_itself_is_named(fields, text):
    result = dueline.solve(Problem(**({"durations": [9], "due": 20} | fields)))
    assert (result.status, result.conflicts) == ("infeasible", ("1",))
    assert text in result.message


def test_a_machine_that_is_closed_for_good_is_done_without():
    machines = [Machine(closed=[(3, 1e18)]), Machine(speed=0.5)]
    problem = Problem(durations=[2, 2, 2], due=2, machines=machines)
    result = dueline.solve(problem, max_iterations=500)
    assert (result.cost, dueline.check(problem, result.schedule).violations) == (8, [])


def test_work_past_a_dated_calendar_gets_a_warning():
    machine = Machine("Saw", closed=[(4, 24)], hours="00:00-04:00", hours_from=24)
    problem = Problem(durations=[3], due=3, machines=[machine], clock=Clock(datetime(2027, 3, 1), "h"))
    assert dueline.solve(problem).warnings == ()
    with pytest.warns(dueline.PlanWarning, match='past the end of the calendar of "Saw"'):
        assert dueline.solve(problem.replace(durations=[5])).to_dict()["warnings"]


@pytest.mark.parametrize("seed", range(25))
def test_margins_and_fixed_machines_alone_go_to_the_methods_for_one_step(seed):
    drawn = random_workshop(seed)
    left_out = {"after": None, "late_fee": 0, "fixed_start": None, "clock": None, "due": np.nan_to_num(drawn.due)}
    problem = drawn.replace(**left_out, due_from=None, machines=len(drawn.machines))
    result, optimum = dueline.solve(problem), naive_workshop.Workshop(problem).optimum()
    assert forced_workshop.list_faults(result, optimum, optimum, must_prove=True) == []
    assert result.problem is problem
    assert result.schedule is None or "annealing" not in result.method


def test_a_job_that_may_be_late_for_free_ends_as_soon_as_it_is_not_early():
    machine = Machine(hours="08:00-11:00")
    problem = Problem(durations=[2], due=40, late_cost=0, machines=[machine], clock=Clock(datetime(2027, 3, 1), "h"))
    assert dueline.solve(problem).schedule.end.tolist() == [57]


def test_jobs_of_no_duration_cannot_do_without_a_first_setup():
    problem = Problem(durations=[0, 0], due=0, late_fee=1, family="a", setups={(None, "a"): 2})
    result = dueline.solve(problem)
    assert (result.status, result.cost) == ("optimal", 6)


@pytest.mark.parametrize("seed", [324, 7371])
def test_proofs_on_real_times_that_rounding_once_spoilt(seed):
    assert forced_workshop.find_all_faults(seed)[0] == []
