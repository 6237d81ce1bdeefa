import subprocess
import sys

import pytest
from report import plans
from report.looking import flowing

import dueline
from dueline import Problem
from dueline.report.monospace import measure_width
from dueline.report.terminal import render


def test_the_table_goes_by_machine_and_time_under_the_cost():
    assert render(plans.small()).splitlines()[:7] == [
        "Cost 12, proven best: no plan costs less.",
        "",
        "Machine  Job  Start  End  Early  Late  Cost",
        "M1       A        2    8      4           4",
        "M1       B        8   12                  0",
        "M1       C       12   15            3     3",
        "M2       D        9   17            5     5",
    ]


def test_an_unproven_plan_gives_its_bound():
    result = plans.result_of(Problem(durations=[3], due=0), [0], [0], gap=1 / 9)
    assert render(result).startswith("Cost 3, not proven best: no plan costs less than 2.666 (12% lower).")


def test_lateness_by_choice_is_pointed_out_only_with_default_costs():
    text = flowing(dueline.solve(Problem(durations=[5, 4, 3, 2, 1])))
    assert "2 jobs end late by choice" in text
    assert "--late-cost or use --no-late" in text
    assert "1 job ends late by choice" in flowing(plans.small())
    assert "--goal" not in flowing(plans.small(late_cost=2))
    assert "choice" not in flowing(plans.result_of(Problem(durations=[3], due=-5), [0], [0]))


def test_rounding_noise_is_not_lateness():
    result = plans.result_of(Problem(durations=[0.2], due=0.3), [0], [0.1])
    assert result.tardiness[0] > 0
    assert "1 job on 1 machine: 1 on time." in render(result)


@pytest.mark.parametrize("machines", [1, 10, 300])
def test_a_large_plan_stays_short_and_accounts_for_every_job(machines):
    result = plans.many(600, machines)
    lines = render(result).splitlines()
    skipped = sum(int(line.split()[1]) for line in lines if line.startswith("..."))
    assert skipped + sum(line[:2] in {f"M{digit}" for digit in range(10)} for line in lines) == 600
    assert len(render(result, chart=True).splitlines()) < 80
    assert "--all or -o plan.csv" in flowing(result)
    assert len(render(result, full=True).split("\n\n")[1].splitlines()) == 601


def test_clock_times_and_working_hours():
    text = flowing(plans.small(clock=plans.WEEKDAYS))
    assert "M1 A Thu 10:00 Thu 17:00 4 h 4 M1 B Fri 08:00 Fri 12:00 0" in text
    assert "Only working time counts" in text


def test_a_job_of_no_duration_does_not_end_before_it_starts():
    result = plans.result_of(Problem(durations=[8, 0], due=8, clock=plans.WEEKDAYS), [0, 0], [0, 8])
    assert "M1 2 Fri 08:00 Fri 08:00" in flowing(result)


def test_explain():
    text = flowing(dueline.solve(Problem(durations=[5, 3, 1], late_cost=1.5)), explain=True)
    assert "M1 3 8 9 1 1.5 late 1 1 1.5 1.5" in text
    assert "add up to 4.5." in text
    assert "Optimal orders in all: 1." in text
    assert "Multipliers do not explain this plan" in flowing(plans.small(), explain=True)


def test_the_chart_is_drawn_to_scale():
    assert render(plans.small(), chart=True, width=35).split("\n\n")[1].splitlines()[:3] == [
        "M1 ▏A░░░░░░░░░░▏B▒▒▒▒▒▒┃▏C████",
        "M2               ▏D████┃██████████",
        "   2                  12        17",
    ]


@pytest.mark.parametrize("width", [50, 80, 133])
def test_the_chart_fits_the_terminal(width):
    chart = render(plans.own_dates(clock=plans.WEEKDAYS), chart=True, width=width).split("\n\n")[1]
    assert "~" in chart.splitlines()[0]
    assert max(map(measure_width, chart.splitlines())) <= width


def test_names_come_out_as_typed():
    _, chart, table, *_ = render(plans.odd_names(), chart=True).split("\n\n")
    assert all(name in chart and name in table for name in plans.ODD_NAMES)


def test_names_cannot_steer_the_terminal_or_break_the_columns():
    text = render(plans.small(name=["\x1b[2J", "two\nlines", "注文", "e\u0301"]), chart=True)
    assert "\x1b" not in text
    assert "two\\nlines" in text
    assert len({measure_width(line) for line in text.split("\n\n")[2].splitlines()}) == 1


def test_no_plan():
    assert flowing(plans.no_plan()) == (
        'No plan: it is proven that none keeps every hard limit. At least 4 more is needed. Jobs in conflict: "A", "B".'
    )
    assert "not proven" in flowing(plans.no_plan("unknown"))


def test_no_jobs():
    assert "There are no jobs" in render(dueline.solve(Problem(durations=[])), chart=True, explain=True)


def test_nothing_heavy_is_imported():
    code = "import sys, dueline.report.terminal; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "jinja2", "numba"} & set(loaded)


def test_short_jobs_far_apart_stay_in_the_chart():
    result = plans.result_of(Problem(durations=[1, 1], machines=2, due=[1, 9001]), [0, 1], [0, 9000])
    chart = render(result, chart=True).split("\n\n")[1].splitlines()
    assert [line.split() for line in chart[:2]] == [["M1", "▒"], ["M2", "▒"]]
