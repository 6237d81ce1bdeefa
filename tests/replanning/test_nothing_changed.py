"""With nothing changed, planning again costs no more and frees no job. benchmarks/replanning.py makes more tries."""

import pytest
from unchanged_shop import find_miss

import dueline
from dueline import Machine, Problem

WHITE_AGAIN = {("black", "white"): 1, ("white", "white"): 0.5}


@pytest.mark.parametrize("seed", [*range(60), 1955])  # the last needs calendars that are exact below a millisecond
def test_a_drawn_shop(seed, tmp_path):
    assert find_miss(seed, tmp_path) is None


@pytest.mark.parametrize("start", [0.25, 1])
@pytest.mark.parametrize(
    ("machine", "setups"),
    [
        (Machine("Booth", family="black"), WHITE_AGAIN),
        (Machine("Booth", family="black", setups=WHITE_AGAIN), None),
        (Machine("Booth", family="white"), {("white", "white"): 1}),
        (Machine("Booth"), {(None, "white"): 1, ("white", "white"): 0.5}),
    ],
)
def test_a_changeover_is_paid_once(machine, setups, start):
    problem = Problem(
        durations=[2, 2], due=[3, 0], late_cost=[9, 1], family=["white"] * 2, machines=[machine], setups=setups
    )
    plan = first = dueline.solve(problem, threads=1)
    for now in (start, 1):
        plan = dueline.replan(problem, plan, start=now, freeze=2, threads=1)
        assert (plan.schedule.start.tolist(), plan.changes.freed) == (first.schedule.start.tolist(), ())


def test_no_setup_follows_a_finished_job_of_no_family():
    setups, booth = {(None, "white"): 1, ("black", "white"): 2}, Machine("Booth", family="black")
    problem = Problem(durations=[2, 2], due=[2, 4], family=[None, "white"], machines=[booth], setups=setups)
    assert dueline.replan(problem, dueline.solve(problem, threads=1), start=2, threads=1).cost == 0


@pytest.mark.parametrize("start", [1230.5, 1.1381, 10 / 3, 1e-5, "1230.5", "1.1381", "1230,5", "1e-5"])
def test_any_number_is_a_start_with_no_clock(files, start):
    files(jobs="Job,Duration (h),Due | A,3,3 | B,4,2000")
    problem = dueline.read("jobs.csv")
    for jobs in (problem, "jobs.csv"):
        again = dueline.replan(jobs, dueline.solve(problem, threads=1), start=start, threads=1)
        assert again.problem.machines[0].available_from == float(str(start).replace(",", "."))


def test_a_step_after_a_fixed_start_stays_frozen():
    problem = Problem(durations=[1, 1], machines=2, due=[None, 6], after=[None, ["1"]], fixed_start=[3, None])
    changes = dueline.replan(problem, dueline.solve(problem, threads=1), start=1, freeze=9, threads=1).changes
    assert (changes.frozen, changes.freed) == (("1", "2"), ())


def test_a_frozen_start_at_the_end_of_a_stop_survives_rounding():
    problem = Problem(durations=[1], due=0, machines=[Machine("Saw", closed=[(0, 2**0.5)])])
    dueline.write(dueline.solve(problem, threads=1), "plan.csv")
    assert dueline.replan(problem, "plan.csv", start=1, freeze=9, threads=1).schedule.start[0] == 2**0.5
