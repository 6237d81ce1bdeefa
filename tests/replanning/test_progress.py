"""The problem of the rest, from plans made by hand. Nothing is solved."""

from datetime import datetime

import numpy as np
import pytest

import dueline
from dueline import Clock, Machine, PlanWarning, Problem, Result, Schedule
from dueline.model.basis import JobKey
from dueline.model.in_force import PlanInForce
from dueline.model.reported_progress import LeftOutJob, ReportedProgress
from dueline.model.transforms import select, shift
from dueline.replanning.remaining_work import find_remaining_work

WASHES = {("blue", "cream"): 2, ("cream", "blue"): 1}
DAYS = Clock(datetime(2027, 5, 3, 8), "h", hours="Mon-Fri 08:00-16:00")


def planned(problem, start, end=None, machine=None):
    machine = [0] * len(start) if machine is None else machine
    schedule = Schedule(machine, start, np.add(start, problem.durations) if end is None else end)
    assert dueline.check(problem, schedule).violations == []
    fields = {"status": "feasible", "cost": 0.0, "lower_bound": 0.0, "due": None, "method": "", "runtime": 0.0}
    return PlanInForce.from_result(Result(problem=problem, schedule=schedule, **fields))


def booth(**changes):
    """Lid runs 0-3, the booth is washed 4-6, Tray runs 6-8 and Hood 8-9."""
    problem = Problem(
        durations=[3, 2, 1],
        name=["Lid", "Tray", "Hood"],
        due=[3, 8, 9],
        family=["blue", "cream", "cream"],
        setups=WASHES,
    )
    return problem.replace(**changes), planned(problem, [0, 6, 8])


def gate(**changes):
    """Cut runs 0-2 and waits 5; Coat runs 7-8."""
    fields = {"durations": [2, 1], "name": ["G/1", "G/2"], "order": "G", "step": ["1", "2"], "due": [None, 8]}
    return Problem(**fields, after=[None, ["G/1"]], wait=[5, 0], **changes)


def without(problem, gone):
    return select(problem, [job for job in range(problem.job_count) if job not in gone])


def test_the_plans_times_say_what_is_done_and_running():
    with pytest.warns(dueline.DuelineWarning) as told:
        rest = find_remaining_work(*booth(), ReportedProgress(), now=6.5)
    problem = rest.problem
    assert (problem.name, problem.durations.tolist()) == (("Tray", "Hood"), [1.5, 1])
    assert (problem.fixed_start[0], problem.fixed_machine, problem.machines[0].family) == (6.5, ("M1", None), "cream")
    assert (rest.changes.done, rest.changes.running) == (("Lid",), ("Tray",))
    assert ['"Lid"' in str(told[0].message), '"Tray" on M1, 1.5' in str(told[1].message)] == [True, True]


@pytest.mark.parametrize(
    ("told", "durations", "running"),
    [
        (ReportedProgress({"Lid": "running"}, {"Lid": 2.5}), [2.5, 2, 1], ("Lid",)),
        (ReportedProgress({"Lid": "running"}), [2, 2, 1], ("Lid",)),
        (ReportedProgress({}, {"Lid": 4}), [4, 2, 1], ("Lid",)),
        (ReportedProgress({"Lid": "unfinished"}), [2, 2, 1], ("Lid",)),
        (ReportedProgress({"Lid": "open"}), [3, 2, 1], ()),
        (ReportedProgress({"Lid": "open"}, {"Lid": 1}), [1, 2, 1], ()),
        (ReportedProgress({}, {"Lid": 3, "Tray": 2}), [3, 2, 1], ()),
        (ReportedProgress({}, {"Lid": 0}), [2, 1], ()),
        (ReportedProgress({"Lid": "done", "Hood": "running"}, {"Hood": 0.5}), [2, 0.5], ("Hood",)),
    ],
)
def test_what_is_told_overrules_the_plan(told, durations, running):
    rest = find_remaining_work(*booth(), told, now=1)
    assert (rest.problem.durations.tolist(), rest.changes.running) == (durations, running)


def test_jobs_behind_one_that_overruns_have_not_begun():
    rest = find_remaining_work(*booth(), ReportedProgress({"Lid": "running"}, {"Lid": 1}), now=20)
    assert (rest.problem.durations.tolist(), rest.changes.done) == ([1, 2, 1], ())


def test_an_overrun_with_no_remaining_time_is_planned_whole():
    with pytest.warns(PlanWarning, match="Give it a Remaining time"):
        assert find_remaining_work(*booth(), ReportedProgress({"Lid": "running"}), now=5).problem.durations[0] == 3


def test_only_one_job_runs_on_a_machine():
    with pytest.warns(PlanWarning, match='so is "Lid"'):
        rest = find_remaining_work(
            *booth(), ReportedProgress({"Lid": "running", "Tray": "running"}, {"Lid": 1, "Tray": 1}), now=1
        )
    assert (rest.changes.running, rest.problem.durations.tolist()) == (("Lid",), [1, 1, 1])


def test_remaining_time_is_time_on_the_jobs_machine():
    problem = Problem(durations=[8], due=4, machines=[Machine("Slow"), Machine("Fast", speed=2)])
    rest = find_remaining_work(problem, planned(problem, [0], [4], [1]), ReportedProgress(), now=1).problem
    assert dueline.check(rest, Schedule([1], [1], [4])).violations == []


def test_a_job_whose_machine_is_gone_takes_its_share_elsewhere():
    problem = Problem(durations=[[4, 8]], due=4, machines=2)
    today = problem.replace(durations=[[np.inf, 8]])
    with pytest.warns(PlanWarning, match="planned anew"):
        rest = find_remaining_work(today, planned(problem, [0], [4]), ReportedProgress(), now=1)
    assert (rest.changes.running, rest.problem.durations.tolist()) == ((), [[np.inf, 6]])


@pytest.mark.parametrize(("stop", "left", "resumes"), [((2, 5), 2, 1), ((1, 5), 2, 5), ((0.5, 5), 2.5, 5)])
def test_a_new_stop_delays_a_running_job_and_takes_none_of_its_work(stop, left, resumes):
    problem = find_remaining_work(*booth(machines=[Machine(closed=[stop])]), ReportedProgress(), now=1).problem
    assert (problem.durations[0], problem.fixed_start[0]) == (left, resumes)


def test_a_stop_in_the_past_means_that_less_is_done():
    rest = find_remaining_work(*booth(machines=[Machine(closed=[(1, 9)])]), ReportedProgress(), now=9)
    assert (rest.changes.done, rest.problem.durations.tolist()) == ((), [2, 2, 1])


def test_a_machines_own_hours_count_in_what_is_left():
    problem = Problem(durations=[6], due=30, clock=DAYS, machines=[Machine(hours="Mon-Fri 08:00-12:00")])
    today = shift(problem, datetime(2027, 5, 3, 14))
    rest = find_remaining_work(today, planned(problem, [0], [10]), ReportedProgress()).problem
    assert (rest.durations[0], rest.clock.moment(rest.fixed_start[0])) == (2, datetime(2027, 5, 4, 8))


@pytest.mark.parametrize("deleted", [False, True])
@pytest.mark.parametrize(
    ("now", "family", "opens"), [(3, "blue", 3), (4, "blue", 4), (4.5, "cream", 6), (6, "cream", 6)]
)
def test_a_machine_keeps_its_family_and_its_changeover(deleted, now, family, opens):
    problem, plan = booth()
    (machine,) = find_remaining_work(
        without(problem, {0} if deleted else ()), plan, ReportedProgress(), now=now
    ).problem.machines
    assert (machine.family, machine.available_from) == (family, opens)


def test_no_changeover_is_credited_for_a_cancelled_job():
    assert (
        find_remaining_work(*booth(), ReportedProgress({"Tray": "cancelled"}), now=5).problem.machines[0].family
        == "blue"
    )


def test_a_current_family_counts_if_it_is_news():
    assert (
        find_remaining_work(*booth(machines=[Machine(family="cream")]), ReportedProgress(), now=3)
        .problem.machines[0]
        .family
        == "cream"
    )
    problem = booth(machines=[Machine(family="cream")])[0]
    assert (
        find_remaining_work(problem, planned(problem, [1, 6, 8]), ReportedProgress(), now=4).problem.machines[0].family
        == "blue"
    )


@pytest.mark.parametrize(("now", "release"), [(3, 7), (1, 6), (7, 0)])
@pytest.mark.parametrize("how", ["deleted", "marked", "told"])
def test_a_finished_step_leaves_the_rest_of_its_wait(how, now, release):
    alone = Problem(durations=[1], name=["G"], step=["2"], due=8)
    problem, told = {
        "deleted": (alone, ReportedProgress()),
        "marked": (alone, ReportedProgress(left_out=[LeftOutJob(JobKey("G/1", "G", "1"))])),
        "told": (gate(), ReportedProgress({"G/1": "done"})),
    }[how]
    rest = find_remaining_work(problem, planned(gate(), [0, 7]), told, now=now)
    assert (rest.problem.release.tolist(), rest.changes.done, rest.changes.new) == ([release], ("G/1",), ())


def test_a_cancelled_step_has_no_wait():
    rest = find_remaining_work(gate(), planned(gate(), [0, 7]), ReportedProgress({"G/1": "cancelled"}), now=3)
    assert (rest.problem.release.tolist(), rest.changes.removed) == ([0], ("G/1",))


@pytest.mark.parametrize(("wait", "ready"), [(10, datetime(2027, 5, 4, 8)), (19, datetime(2027, 5, 4, 10))])
def test_a_wait_runs_on_through_the_night(wait, ready):
    problem = gate(clock=DAYS).replace(wait=[wait, 0])
    rest = find_remaining_work(
        shift(problem, datetime(2027, 5, 3, 15, 30)), planned(problem, [5, 12]), ReportedProgress()
    ).problem
    assert rest.clock.moment(rest.release[0]) == ready


def test_a_running_step_shows_that_those_before_it_are_done():
    rest = find_remaining_work(gate(), planned(gate(), [0, 7]), ReportedProgress({"G/2": "running"}, {"G/2": 1}), now=1)
    assert (rest.changes.done, rest.problem.release[0]) == (("G/1",), 0)


def test_a_step_that_is_left_last_takes_the_orders_date():
    rest = find_remaining_work(
        gate(late_cost=[1, 7]), planned(gate(), [0, 7]), ReportedProgress({"G/2": "cancelled"})
    ).problem
    assert (rest.name, rest.due.tolist(), rest.late_cost.tolist()) == (("G/1",), [8], [7])


def test_a_row_deleted_before_its_time_is_removed_and_sets_no_family():
    problem, plan = booth()
    rest = find_remaining_work(without(problem, {1}), plan, ReportedProgress(), now=3)
    assert (rest.changes.removed, rest.problem.machines[0].family) == (("Tray",), "blue")


def test_a_fixed_start_that_is_past_is_dropped():
    with pytest.warns(PlanWarning, match="fixed start"):
        rest = find_remaining_work(*booth(fixed_start=[0, None, None]), ReportedProgress({"Lid": "open"}), now=1)
    assert np.isnan(rest.problem.fixed_start).all()


@pytest.mark.parametrize(
    ("changes", "told", "freeze", "frozen", "freed"),
    [
        ({}, ReportedProgress(), 5, (), ()),
        ({}, ReportedProgress(), 7, ("Tray",), ()),
        ({}, ReportedProgress(), 7.5, ("Tray", "Hood"), ()),
        ({"machines": [Machine(closed=[(6, 6.5)])]}, ReportedProgress(), 9, ("Hood",), ("Tray",)),
        ({"machines": [Machine(closed=[(6.5, 7)])]}, ReportedProgress(), 9, ("Tray",), ("Hood",)),
        ({"release": [0, 7, 0]}, ReportedProgress(), 9, ("Hood",), ("Tray",)),
        ({}, ReportedProgress({}, {"Lid": 4}), 9, ("Hood",), ("Tray",)),
        ({"fixed_start": [None, None, 7]}, ReportedProgress(), 9, (), ("Tray",)),
        ({"after": [None, None, ["Tray"]], "release": [0, 7, 0]}, ReportedProgress(), 9, (), ("Tray", "Hood")),
    ],
)
def test_freezing(changes, told, freeze, frozen, freed):
    rest = find_remaining_work(*booth(**changes), told, now=1, freeze=freeze)
    assert (rest.changes.frozen, rest.changes.freed) == (frozen, freed)
    starts = dict(zip(rest.problem.name, rest.problem.fixed_start, strict=True))
    assert [starts[name] for name in frozen] == [{"Tray": 6, "Hood": 8}[name] for name in frozen]
