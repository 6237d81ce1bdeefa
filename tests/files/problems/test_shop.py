"""Machines, which jobs they can run, and setups."""

from math import inf

import pytest

from dueline import Machine
from dueline.files.problems.setups import setup_tables

LINES = "line,type,Pieces per hour\nA1,Tin,100\nA2,tin,200\nB1,Jar,50\n"
FAMILIES = "job,duration (h),due,family\nA,1,5,Red\nB,1,5,blue\nC,1,5,RED\n"


def test_machines_by_count_names_or_objects(desk):
    assert desk.read("1", machines="3").machine_names == ("M1", "M2", "M3")
    assert desk.read("1", machines="Old saw, New saw").machine_names == ("Old saw", "New saw")
    assert desk.read("1", machines=["X", Machine("Y", speed=2)]).machines[1].speed == 2
    assert [each.speed for each in desk.read("1", speeds="1,2.5").machines] == [1, 2.5]
    assert [each.time_factor for each in desk.read("1", machines="A,B", time_factors="1;1,5").machines] == [
        1,
        1.5,
    ]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"machines": "0"}, "out of range"),
        ({"machines": "999999999999"}, "out of range"),
        ({"machines": "2.5"}, "not a count"),
        ({"machines": "A,A"}, "both named"),
        ({"machines": "absent.csv"}, "no such file"),
        ({"machines": 3, "speeds": [1, 2]}, "2 values for 3 machines"),
        ({"speeds": "1,0"}, '--speeds: "0" is too low'),
        ({"speeds": "1,,2"}, "--speeds: an empty cell"),
        ({"speeds": "1", "time_factors": "1"}, "Keep one"),
        ({"late_cost": "-1"}, '--late-cost: "-1" is negative'),
        ({"unit": "weeks"}, "s, min, h or d"),
    ],
)
def test_bad_options(desk, options, words):
    assert words in desk.refusal("1", **options)


def test_a_file_of_machines(desk):
    text = "Пристрій;Коефіцієнт продуктивності;Доступний з\nА;1,5;10:00\nБ;;\n"
    problem = desk.read("hours\n1\n", machines=desk.put(text, "m.csv"), start="2027-03-01 08:00")
    assert problem.machines == (Machine("А", time_factor=1.5, available_from=2), Machine("Б"))
    assert desk.read("1", machines=desk.put("Saw\nDrill\n", "m.txt")).machine_names == ("Saw", "Drill")
    assert desk.read("1", machines=desk.put("name,speed\nSaw,150%\n", "m.csv")).machines[0].speed == 1.5
    assert 'm.csv, row 2, column "speed"' in desk.refusal("1", machines=desk.put("name,speed\nA,x\n", "m.csv"))


def test_quantities_and_types(desk):
    text = "job,qty,machine type,duration\nP,200,TIN,\nQ,100,jar,30 min\nR,100,,\n"
    problem = desk.read(text, machines=desk.put(LINES, "lines.csv"))
    assert problem.unit == "h"
    assert problem.durations.tolist() == [[2, 1, inf], [inf, inf, 0.5], [1, 0.5, 2]]
    assert problem.extra["qty"] == ("200", "100", "100")
    in_minutes = desk.read("qty,type\n200,tin\n", machines=desk.put(LINES, "lines.csv"), unit="min")
    assert in_minutes.durations.tolist() == [[120, 60, inf]]


def test_a_quantity_means_nothing_without_rates(desk):
    assert dict(desk.read("duration,quantity\n2,many\n").extra) == {"quantity": ("many",)}
    assert "rates" in desk.refusal("job,quantity\nA,5\n")


def test_jobs_name_their_machines(desk):
    text = 'job,duration,machines\nA,4,saw\nB,4,"Saw, Big drill"\nC,4,any\nD,4,\n'
    problem = desk.read(text, machines="Saw,Big drill,Mill", speeds=[1, 2, 4])
    assert problem.durations.tolist() == [[4, inf, inf], [4, 2, inf], [4, 2, 1], [4, 2, 1]]
    assert desk.read(text).machine_names == ("saw", "Big drill")
    assert desk.read("duration,machine\n4,2\n4,m1 m2\n", machines=2).durations.tolist() == [[inf, 4], [4, 4]]
    assert 'row 3, column "machines": "Saw, Big drill" names "Big drill"' in desk.refusal(text, machines="Saw")


def test_a_column_for_each_machine(desk):
    text = "job,MILL (min),Time on Saw (h)\nA,30,-\nB,,2\n"
    assert desk.read(text, machines="Saw,Mill", unit="h").durations.tolist() == [[inf, 0.5], [2, inf]]
    assert desk.read("job,M1,M2\nA,1,\n").durations.tolist() == [[1, inf]]
    assert desk.read("job,M1,M2\nA,1,3\n", machines=2).durations.tolist() == [[1, 3]]
    assert 'no column for the machines "Drill"' in desk.refusal(text, machines="Saw,Mill,Drill")
    assert "row 4" in desk.refusal(text + "C,-,\n", machines="Saw,Mill")
    assert "--machines" in desk.refusal("job,Saw,Mill\nA,1,2\n")


@pytest.mark.parametrize(
    "setups",
    [
        "From,To,Setup (min)\nred,Blue,30\nblue,red,90\n,red,15\n",
        "З;На;Час\nred;blue;0,5\nblue;red;1:30\nstart;red;15 хв\n",
        ",red,blue\nred,-,0.5\nblue,1.5,\n(start),0.25,\n",
        "Changeovers (minutes)\n\nfrom \\ to;Blue;Red\nRed;30;\nBlue;;90\n;;15\n",
        "from/to,red,blue\nred,,30m\nblue,90m,\n-,15m,\n",
    ],
)
def test_setups_as_a_list_or_a_matrix(desk, setups):
    problem = desk.read(FAMILIES, setups=desk.put(setups, "setups.csv"))
    assert problem.family == ("Red", "blue", "Red")
    assert dict(problem.setups) == {("Red", "blue"): 0.5, ("blue", "Red"): 1.5, (None, "Red"): 0.25}


def test_families_that_are_numbers(desk):
    problem = desk.read("pt,due,family\n1,5,1\n1,5,2\n", setups=desk.put(",1,2\n1,0,2\n2,1,0\n", "s.csv"))
    assert (problem.setups["1", "2"], problem.setups["2", "1"]) == (2, 1)


def test_the_family_column_is_the_one_that_the_setups_list(desk):
    setups = desk.put("from,to,time\nred,blue,1\n", "setups.csv")
    assert desk.read(FAMILIES.replace("family", "Colour"), setups=setups).family == ("Red", "blue", "Red")
    assert "--column family=" in desk.refusal("duration,due\n1,5\n", setups=setups)
    desk.read(FAMILIES + "D,1,5,gren\n", setups=setups)
    assert 'no setups for the families "gren"' in desk.notices


@pytest.mark.parametrize(
    ("setups", "words"),
    [
        ("from,to,time\nred,blue,1\nRed,blue,2\n", "setups.csv, row 3"),
        ("from,to,time\nred,blue,-1\n", "negative"),
        ("from,to,time\nred,,1\n", "no family"),
        ("from,to,cost\nred,blue,1\n", "setups.time"),
        (",red,blue\nred,0,slow\nblue,1,0\n", 'row 2, column "blue"'),
        ("a,b\nc,d\n", "no table of setups"),
    ],
)
def test_bad_setups(desk, setups, words):
    assert words in desk.refusal(FAMILIES, setups=desk.put(setups, "setups.csv"))


def test_only_output_counts_as_a_rate(desk):
    lines = "line,hours_per_day,cost per hour,bottles/min\nA,8,90,10\nB,8,90,20\nTotal,16,180,30\n"
    problem = desk.read("qty,Line\n100,b\n100,\n", machines=desk.put(lines, "lines.csv"))
    assert (problem.unit, problem.durations.tolist()) == ("min", [[inf, 5], [10, 5]])


def test_a_machine_with_a_code_and_a_name_answers_to_both(desk):
    machines = desk.put("machine_name,machine_id,Time factor (h)\nSaw,S1,1\nMill,S2,2\n", "m.csv")
    problem = desk.read("duration,machine\n1,mill\n1,S1\n", machines=machines)
    assert (problem.machine_names, problem.durations.tolist()) == (("S1", "S2"), [[inf, 2], [1, inf]])
    assert desk.read("job,Machine 1,Machine 2\nA,1,3\n", machines=2).durations.tolist() == [[1, 3]]


@pytest.mark.parametrize("cell", ["[1 2]", '"[1, 2]"', "\"['1', '2']\"", "1 2", "(1|2)"])
def test_lists_of_machines(desk, cell):
    for machines in (None, "1,2,3"):
        problem = desk.read(f"Machines,Duration\n{cell},6\n[3],4\n", machines=machines)
        assert (problem.machine_names, problem.durations.tolist()) == (("1", "2", "3"), [[6, 6, inf], [inf, inf, 4]])


def test_a_column_whose_values_name_machines_or_their_groups(desk):
    machines = desk.put("Machine,Hall\nSaw,North\nMill,South\nDrill,South\n", "m.csv")
    for text, allowed in (("Where\nmill", [inf, 1, inf]), ("Hall\nSouth", [inf, 1, 1]), ("Hall\nEast", [1, 1, 1])):
        problem = desk.read("Duration," + text.replace("\n", "\n1,"), machines=machines)
        assert (problem.durations.ravel() * [1, 1, 1]).tolist() == allowed
    assert desk.read("Duration,Boxes\n1,2\n", machines=2).durations.tolist() == [1]
    both = desk.read("Duration,Machine,Alternative machine\n1,Saw,Mill\n1,Drill,\n", machines=machines)
    assert both.durations.tolist() == [[1, 1, inf], [inf, inf, 1]]


def test_counts_efficiency_and_status(desk):
    text = "Work center,Count,Efficiency,Status\nSaw,2,80%,Running\nMill,,125,\nOld,1,1,Down\nDead,1,0,Idle\n"
    machines = desk.put(text, "m.csv")
    problem = desk.read('Duration,Machine\n4,Saw\n5,"Mill, Old"\n', machines=machines)
    assert problem.machine_names == ("Saw 1", "Saw 2", "Mill")
    assert (problem.durations.tolist(), problem.warnings) == ([[5, 5, inf], [inf, inf, 4]], ())
    assert 'as down: "Old", "Dead"' in desk.notices
    assert 'row 2, column "Machine": "Old" is down' in desk.refusal("Duration,Machine\n4,Old\n", machines=machines)
    assert '"B"' in desk.read("1", machines=desk.put("Machine,Status\nA,ok\nB,Wobbly\n", "m.csv")).warnings[0]
    assert "0 machines that work" in desk.refusal("1", machines=desk.put("Machine,Active\nA,no\n", "m.csv"))


def test_units_and_totals_are_no_machines(desk):
    machines = desk.put("Machine,Count,Efficiency\n,pcs,%\nSaw,1,90\nMill,1,80\nTotal,2,170\n", "m.csv")
    assert desk.read("1", machines=machines).machine_names == ("Saw", "Mill")


def test_setups_by_machine(desk):
    machines = [["Machine", "Current family"], ["Old", "BLUE"], ["New", None]]
    jobs = [["Job", "Duration", "Due", "Family"], ["A", 1, 5, "Red"], ["B", 1, 5, "blue"]]
    listing = [["From", "To", "Time", "Machine"], ["red", "blue", 3, "Old"], ["red", "blue", 1, "New"]]
    stacked = [["Machine", "From", "red", "blue"], ["Old", "red", None, 3], ["Old", "blue"], ["New", "red", None, 1]]
    sheets = {
        name: [[None, "red", "blue"], ["red", None, time], ["blue"]] for name, time in (("Old", 3), ("Setups New", 1))
    }
    for setups in ({"Setups": listing}, {"Setups": stacked}, sheets):
        old, new = desk.read(desk.book(Jobs=jobs, Machines=machines, **setups)).machines
        assert (dict(old.setups), dict(new.setups)) == ({("Red", "blue"): 3}, {("Red", "blue"): 1})
        assert (old.family, new.family) == ("blue", None)
    assert "Name each after its machine" in desk.refusal(desk.book(Jobs=jobs, **sheets))


def test_a_star_stands_for_every_other_family(desk):
    jobs = "duration,due,family\n1,5,a\n1,5,b\n1,5,c\n"
    problem = desk.read(jobs, setups=desk.put("from,to,time\n*,*,1\nany,a,2\nb,*,3\nb,c,0\nstart,*,4\n", "s.csv"))
    assert {f"{source or ''}{target}": time for (source, target), time in problem.setups.items()} == {
        "ab": 1,
        "ac": 1,
        "ba": 3,
        "bc": 0,
        "ca": 2,
        "cb": 1,
        **dict.fromkeys("abc", 4),
    }


def test_setups_from_job_to_job(desk):
    setups = desk.put("from_job,to_job,setup_time\n1,2,4\n2,3,5\n", "s.csv")
    problem = desk.read("job_id,duration,due,recipe_id\n1,1,9,2\n2,1,9,3\n3,1,9,1\n", setups=setups)
    assert (problem.family, problem.name, problem.warnings) == (("1", "2", "3"), ("1", "2", "3"), ())


def test_a_setup_that_the_setups_list_is_a_family(desk):
    problem = desk.read("Job,Duration,Due,Setup\n1,1,9,2\n2,1,9,1\n", setups=desk.put("From,To,Time\n1,2,5\n", "s.csv"))
    assert (problem.family, problem.durations.tolist()) == (("2", "1"), [1, 1])
    assert "30 was taken for hours" in desk.read("Duration (h),Setup\n1,30\n").warnings[0]


def test_a_setup_for_each_family(desk):
    problem = desk.read(FAMILIES, setups=desk.put("Family,Setup time\nred,1\nblue,2\n", "s.csv"))
    assert dict(problem.setups) == {("blue", "Red"): 1, ("Red", "blue"): 2}


def test_of_a_large_table_only_the_setups_in_use_are_kept(desk, monkeypatch):
    monkeypatch.setattr("dueline.files.problems.setups.setup_times._MOST_KEPT_WHOLE", 3)
    setups = desk.put(",red,blue,grey\nred,,1,2\nblue,3,,4\ngrey,5,6,\nstart,7,,8\n", "s.csv")
    assert dict(desk.read(FAMILIES, setups=setups).setups) == {("Red", "blue"): 1, ("blue", "Red"): 3, (None, "Red"): 7}


def test_too_many_setups_are_refused(desk, monkeypatch):
    monkeypatch.setattr(setup_tables, "MOST_SETUPS", 3)
    assert "over the limit" in desk.refusal(FAMILIES, setups=desk.put(",red,blue\nred,0,1\nblue,1,0\n", "s.csv"))
