"""Tables that can be read, but hold more than the plan takes in."""

import pytest

from dueline.files.problems.survey import left_out


def test_an_operation_on_several_rows_with_no_order(desk):
    (warning,) = desk.read("op id,machine,duration\nK7a,Saw,4\nK7a,Laser,2\nK7b,Press,3\n").warnings
    assert '"op id" looks like steps that have several rows each' in warning


def test_kinds_of_machine_under_a_header_that_says_nothing(desk):
    text = "job,area,duration\nA,Lathe 2,4\nB,Fräse,2\nC,Yard,1\n"
    (warning,) = desk.read(text).warnings
    assert '"area" looks like machines' in warning
    assert desk.read(text, columns={"machine": "area"}).warnings == ()


def test_rates_that_a_time_for_each_piece_overrules(desk):
    machines = desk.put("machine,units per hour\nOld,20\nNew,30\n", "machines.csv")
    problem = desk.read("job,qty,minutes per piece\nA,10,2\n", machines=machines)
    assert problem.durations.tolist() == [20]
    assert ['"units per hour"' in warning for warning in problem.warnings] == [True]
    by_rate = desk.read("job,qty,minutes per piece\nA,60,2\n", machines=machines, columns={"piece_time": None})
    assert by_rate.durations.tolist() == [[3, 2]]


@pytest.mark.parametrize("text", ["4,7,1.5\n2,9,\n3,8,2\n", "2 3\n5 1 4\n6 2 2\n"])
def test_a_ragged_table_of_numbers(desk, text):
    (warning,) = desk.read(text).warnings
    assert "--column duration=#2" in warning


def test_more_columns_than_can_be_judged(desk, monkeypatch):
    monkeypatch.setattr(left_out, "_MOST_JUDGED", 1)
    (warning,) = desk.read("job,duration,colour,Tool\nA,1,red,T4\n").warnings
    assert "2 columns were left out, too many to judge" in warning


@pytest.mark.parametrize("days", ["0|1|2", "1-3", "1 2 3", "Mo-Mi"])
def test_shifts_in_minutes_of_the_day_on_numbered_days(desk, days):
    machines = desk.put(f"machine,shift start (min),shift end (min),working days\nSaw,390,870,{days}\n", "machines.csv")
    problem = desk.read("job,minutes,due\nA,5,900\n", machines=machines, start="2027-04-05")
    assert problem.machines[0].hours == "Mon-Wed 06:30-14:30"


@pytest.mark.parametrize("column", ["Qty done;4;0", "Open qty;6;5", "Cavities;4;2", "Gutmenge;4;0"])
def test_counts_that_change_what_is_left_to_make(desk, column):
    header, first, second = column.split(";")
    (warning,) = desk.read(f"Job,Qty,Minutes per piece,{header}\nA,10,2,{first}\nB,5,2,{second}\n").warnings
    assert f'"{header}" looks like a count' in warning
    assert desk.read(f"Job,Duration,{header}\nA,2,{first}\nB,2,{second}\n").warnings == ()


@pytest.mark.parametrize("column", ["Stage;Open;Done", "Active;yes;no", "Actual finish;;2027-04-01"])
def test_other_ways_to_say_that_a_job_is_done(desk, column):
    header, first, second = column.split(";")
    (warning,) = desk.read(f"Job,Duration,Due,{header}\nA,2,5,{first}\nB,2,5,{second}\n").warnings
    assert f'"{header}" looks like' in warning


@pytest.mark.parametrize("column", ["Down;no;yes", "Health;OK;Broken"])
def test_other_ways_to_say_that_a_machine_is_down(desk, column):
    header, first, second = column.split(";")
    machines = desk.put(f"Machine,{header}\nX,{first}\nY,{second}\n", "machines.csv")
    (warning,) = desk.read("Job,Duration\nA,2\n", machines=machines).warnings
    assert f'"{header}" looks like a status' in warning


@pytest.mark.parametrize("row", ["A,Saw -> Mill,3", 'A,"Saw,Mill","3,4"'])
def test_a_route_within_one_cell(desk, row):
    (warning,) = desk.read(f"Job,Machine,Duration\n{row}\nB,Mill,2\n").warnings
    assert "seems to list the steps of each job" in warning


def test_a_choice_of_machines_beside_decimal_commas(desk):
    assert desk.read("Job;Machine;Duration\nA;Saw,Mill;3,5\nB;Mill;2,5\n").warnings == ()


def test_rows_of_one_step_with_different_descriptions(desk):
    text = "Order,Step,Description,Machine,Duration,Due\nA,1,Cut,S,2,9\nA,2,Paint,P,3,9\nA,2,Sew,N,4,9\n"
    (warning,) = desk.read(text).warnings
    assert "operation=Description" in warning
    assert desk.read(text, columns={"operation": "Description"}).name == ("A/1", "A/2/Paint", "A/2/Sew")
