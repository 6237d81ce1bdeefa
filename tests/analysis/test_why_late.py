from datetime import datetime
from math import inf

import numpy as np
import pytest
from report.workshops import THURSDAY, drawn_at_random, gates, result_of

from dueline import Clock, Machine, Problem, Schedule, check
from dueline.analysis import sooner
from dueline.analysis.delays import DelayAnalysis
from dueline.analysis.timetable import LATE, Timetable
from dueline.model.calendars import Calendar
from dueline.model.times import get_durations
from dueline.report import lateness
from dueline.report.plan import ReportPlan


def why(problem, machine, start, end):
    causes = lateness.list_causes(ReportPlan(result_of(problem, machine, start, end)))
    return {name: text for name, _, text in causes.values()}


@pytest.mark.parametrize("seed", range(12))
def test_the_causes_are_what_each_quarter_of_an_hour_was_spent_on(seed):
    plan = Timetable(drawn_at_random(8, seed, 2, THURSDAY if seed % 2 else None))
    for job in range(2, 24, 3):
        delay = DelayAnalysis(plan).trace(job)
        parts = delay.release + delay.work + delay.waits + sum(queue.lost for queue in delay.queues)
        assert parts == pytest.approx(plan.end[job])
        busy = closed = 0
        for step in delay.steps:
            ready = plan.end[step - 1] + plan.problem.wait[step - 1] if step % 3 else 0
            shut = plan.calendars.get(plan.machine[step], Calendar()).closed
            others = [each for each in plan.get_jobs_on(plan.machine[step]) if each != step]
            for time in np.arange(ready + 0.125, plan.end[step], 0.25):
                is_closed = ((shut[:, 0] < time) & (time < shut[:, 1])).any()
                closed += is_closed / 4
                busy += (not is_closed and ((plan.start[others] < time) & (time < plan.end[others])).any()) / 4
        assert sum(queue.busy for queue in delay.queues) == pytest.approx(busy)
        assert sum(queue.closed for queue in delay.queues) == pytest.approx(closed)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("by_due_date", [False, True])
def test_sooner_ends_come_from_valid_plans(seed, by_due_date):
    plan = Timetable(drawn_at_random(6, seed, 3, THURSDAY if seed % 2 else None))
    listed = sooner._sort_as_planned(plan)
    assert (sooner._time_workshop(plan, listed) <= plan.end + 1e-9).all()
    order = sooner._sort_by_due_date(plan, listed) if by_due_date else listed
    end, durations = sooner._time_workshop(plan, order), get_durations(plan.problem, plan.machine)
    if end.max() <= plan.last:
        calendars = [plan.calendars.get(machine, Calendar()) for machine in plan.machine]
        start = [min(c.to_start(c.to_open_time(e) - d), e) for c, e, d in zip(calendars, end, durations, strict=True)]
        assert not check(plan.problem, Schedule(plan.machine, start, end, np.argsort(order))).violations


def test_both_ways_of_timing_agree():
    rng = np.random.default_rng(0)
    problem = Problem(
        durations=rng.integers(0, 5, 30),
        machines=[Machine(available_from=3), Machine(speed=2)],
        release=rng.integers(0, 60, 30),
        due=50,
        family=rng.choice(["a", "b"], 30).tolist(),
        setups={("a", "b"): 2, (None, "a"): 1},
    )
    machine, start = rng.integers(0, 2, 30), 100 + 10 * np.arange(30)
    plan = Timetable(result_of(problem, machine, start, start + get_durations(problem, machine)))
    assert (plan.state == LATE).all()
    assert sooner._time_queues(plan, plan.sequence) == pytest.approx(sooner._time_workshop(plan, plan.sequence))


def test_a_wait_that_the_night_would_have_covered_is_not_blamed_on_the_order():
    problem = Problem(
        name=["Other", "Paint", "Pack"],
        order=["Other", "Door", "Door"],
        durations=[5, 4, 1],
        machines=[Machine(name="Booth")],
        release=[4, 4, 0],
        wait=[0, 6, 0],
        after=[[], [], ["Paint"]],
        due=[9, None, 10],
        unit="h",
        clock=Clock(datetime(2027, 3, 1, 8), "h", hours="Mon-Fri 08:00-16:00"),
    )
    # By itself, Door is painted by 16:00, dries overnight, and is packed an hour before it is due.
    assert why(problem, [0, 0, 0], [4, 9, 16], [9, 13, 17]) == {
        "Door": "Booth is busy for 5 h with Other. After that, 3 h more of its waits fall in working hours."
    }


def test_its_own_release_and_length():
    problem = Problem(name=list("ABC"), durations=[5, 9, 1], machines=3, release=[4, 0, 0], due=[6, 8, -2], unit="h")
    assert why(problem, [0, 1, 2], [4, 0, 0], [9, 9, 1]) == {
        "A": "It is not released until 4 h, too late for 5 h of work.",
        "B": "It needs 9 h of work, but is due 8 h after the plan starts.",
        "C": "It was due by the time the plan starts, and needs 1 h of work.",
    }


def test_a_busy_machine_and_its_setups():
    problem = Problem(name=list("ABC"), durations=[2, 3, 1], due=[2, 5, 6], family=list("xxy"), setups={("x", "y"): 2})
    assert why(problem, [0, 0, 0], [0, 2, 7], [2, 5, 8]) == {"C": "M1 is busy for 5 with A and B, and 2 with setups."}


def test_a_closed_machine():
    ((name, late, text),) = lateness.list_causes(ReportPlan(gates())).values()
    assert (name, late) == ("G-1", "17 h (the next day)")
    assert text.startswith(
        "Booth is closed from 14:00 on Thu 4 Mar 2027 to 06:00 on Fri 5 Mar 2027, which costs it 16 h."
    )


def test_a_machine_that_is_not_there_yet_and_a_fixed_start():
    machines = [Machine("Saw", available_from=6), Machine("Drill")]
    problem = Problem(name=["A", "B"], durations=[[2, inf], [inf, 2]], machines=machines, due=5, fixed_start=[None, 7])
    assert why(problem, [0, 1], [6, 7], [8, 9]) == {
        "A": "Saw is not available until 6.",
        "B": "It is fixed to start at 7, too late for 2 of work.",
    }


def test_a_job_that_may_not_pause_is_not_late_by_choice():
    problem = Problem(durations=[3], machines=[Machine(closed=[(2, 6)])], due=8, no_pause=True)
    assert why(problem, [0], [6], [9])["1"].endswith(
        "stands idle for 2 while it waits, and its work there may not pause."
    )


@pytest.mark.parametrize(
    ("due", "start", "is_chosen"),
    [([9, 9], [6, 9], True), ([8, 3], [0, 3], True), ([4, 4], [0, 3], False), ([4, 4], [1, 4], False)],
    ids=["idle before", "wrong order", "forced", "forced, though later than it must be"],
)
def test_the_goal_is_named_only_where_lateness_is_a_choice(due, start, is_chosen):
    plan = ReportPlan(result_of(Problem(durations=[3, 3], due=due), [0, 0], start, np.add(start, 3)))
    assert ("--goal on-time" in "".join(map(str, lateness.describe_late_by_choice(plan)))) == is_chosen
    assert ("by choice" in next(iter(lateness.list_causes(plan).values()))[2]) == is_chosen
