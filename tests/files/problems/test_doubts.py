"""What is left out raises a warning if it could change the plan, and only then."""

import openpyxl
import pytest

import dueline

JOBS = [["Job", "Duration", "Due"], ["A", 1, 9], ["B", 2, 9]]


def with_column(header, first, second):
    return f"Job;Duration;Due;{header}\nA;1;9;{first}\nB;2;9;{second}\n"


@pytest.mark.parametrize(
    "column",
    [
        *("Tool;T1;T1", "Mould no;7;8", "Operators needed;1;2", "Werkzeugnummer;1;1", "Batch size;5;9", "Priority;1;2"),
        *("Customer priority;A;B", "Queue time;1;2", "Teardown (min);5;5", "Shift;early;late", "% complete;10;90"),
        *(
            "Parent job;;A",
            "Scrap rate;2%;3%",
            "Run;4;5",
            "Inspection minutes;3;4",
            "Resource 2;X;Y",
            "Penalty cost;5;1",
        ),
        *("Line;L1;L2", "Batch;B1;B1", "Interruptible;no;no", "Welding;4;5", "Test station;X;Y"),
    ],
)
def test_columns_that_raise_a_warning(desk, column):
    header = column.partition(";")[0]
    (warning,) = desk.read(with_column(*column.split(";"))).warnings
    assert f'"{header}" looks like' in warning
    assert desk.read(with_column(*column.split(";")), leave_out=header.upper(), strict=True).warnings == ()


@pytest.mark.parametrize(
    "column",
    [
        *("Customer;North;South", "Unit price;2;3", "Qty;5;9", "Colour;red;red", "Order date;2027-01-04;2027-01-05"),
        *("Priority;Normal;Normal", "Tool;;", "Queue time;0;0", "Setup cost;5;9", "Actual time;2;3", "Notes;wait;tool"),
        *("Weight (kg);4;5", "Length (m);1;2", "State;NY;CA", "Ship date;10;11", "Margin;5%;9%", "Product;x;x"),
        *("Planned start;2027-03-01;2027-03-02", "Total time;1;2", "Lead time (days);3;4", "Status;Open;Released"),
        *("Batch;B1;B2", "Line;1;2", "Painting;red;blue"),
    ],
)
def test_columns_that_raise_none(desk, column):
    assert desk.read(with_column(*column.split(";"))).warnings == ()


def test_dates_are_in_doubt_only_where_the_jobs_have_none(desk):
    text = "Job,Duration,Leverans\nA,1,2027-03-04\n"
    assert "--column due=HEADER" in desk.read(text).warnings[0]
    assert desk.read(text, due=5).warnings == ()


@pytest.mark.parametrize(
    "column", ["available_minutes,450,330", "Capacity,2,1", "Hours,8,16", "Shift start,6:00,7:00", "Number,2,2"]
)
def test_columns_of_machines_that_raise_a_warning(desk, column):
    header, first, second = column.split(",")
    problem = desk.read("1", machines=desk.put(f"Machine,{header}\nA,{first}\nB,{second}\n", "m.csv"))
    assert problem.machines == (dueline.Machine("A"), dueline.Machine("B"))
    assert header in problem.warnings[0]


def test_machines_of_different_kinds_for_jobs_that_name_none(desk):
    machines = desk.put("Machine,Capability\nA,Sawing\nB,Boxing\n", "m.csv")
    assert '"Capability"' in desk.read("1", machines=machines).warnings[0]
    assert desk.read("1", machines=machines, columns={"machine_type": None}).warnings == ()
    assert desk.read("Job,Operation,Duration\nX,boxing,1\n", machines=machines).durations[0, 0] == float("inf")


def test_further_times_beside_the_chosen_one(desk):
    assert '"T2"' in desk.read("Job,T1,T2\nA,1,2\n", columns={"duration": "T1"}).warnings[0]
    assert desk.read("4,1\n5,2\n", columns={"duration": "#1"}).warnings == ()


def test_a_sequence_of_separate_jobs(desk):
    assert '"Sequence"' in desk.read("Job,Sequence,Duration\nA,2,1\nB,1,1\nC,3,1\n").warnings[0]
    assert desk.read("Order,Step,Duration\nA,2,1\nB,1,1\nC,3,1\n").warnings == ()


def test_the_name_of_a_shift_raises_no_warning(desk):
    machines = desk.put("Machine,Shift,From,To\nA,Early,6:00,14:00\nA,Late,14:00,22:00\n", "m.csv")
    assert desk.read("1h", machines=machines).warnings == ()


def test_sizes_are_no_costs(desk):
    assert desk.read("id,w_i,l_i,h_i,p_i\n1,80,50,10,30\n").late_cost[0] == 1
    assert desk.read("id,w_i,p_i\n1,80,30\n").late_cost[0] == 80
    parcels = desk.read("Job,Weight,Height,Duration\nA,80,5,30\n")
    assert (parcels.late_cost[0], '"Weight"' in parcels.warnings[0]) == (1, True)


def test_strict_refuses_every_warning(desk):
    refusal = desk.refusal("Duration,Tool,Crew\n1,T1,2\n", strict=True)
    assert refusal.startswith("--strict refuses 2 warnings.")
    assert "Tool" in refusal.splitlines()[1]


@pytest.mark.parametrize(
    ("name", "rows", "doubtful"),
    [
        ("Stock", [["Part", "Bin", "Count"], [1, 2, 40], [2, 1, 15]], False),
        ("Blanks", [["Plant", "Lot", "Amount"], [2000, 51, 300], [2000, 52, 2000], [2000, 53, 120]], False),
        ("Places", [["name", "region"], ["yard", "north"]], False),
        ("Tools", [["Tool", "Copies"], ["T1", 1]], True),
        ("People", [["Name", "Skill"], ["Kim", "weld"]], True),
        ("Site", [["name", "available"], ["yard", "always"]], True),
        ("Other", [["Machine", "From", "To"], ["Saw", "2027-03-01 08:00", "2027-03-01 09:00"]], True),
        ("Changes", [["prev_type", "next_type", "change_time"], ["matt", "gloss", 2]], True),
        ("April", JOBS, True),
    ],
)
def test_sheets_that_are_left_out(desk, name, rows, doubtful):
    path = desk.book(Jobs=JOBS, **{name: rows})
    problem = desk.read(path)
    assert problem == desk.read(desk.book("alone.xlsx", Jobs=JOBS))
    assert [name in warning for warning in problem.warnings] == [True] * doubtful
    assert desk.read(path, leave_out=[name]).warnings == ()


def test_a_sheet_is_named_for_its_kind(desk):
    path = desk.book(Jobs=JOBS, Other=[["From", "To"], [1, 2]])
    assert desk.read(path, sheets={"downtime": "other"}).machines[0].closed == ((1, 2),)
    assert "not a kind of table" in desk.refusal(path, sheets={"stops": "Other"})


@pytest.mark.parametrize("name", ["Maintenance", "Operations", "Shifts"])
def test_a_list_of_jobs_may_have_any_name(desk, name):
    assert desk.read(desk.book(**{name: JOBS}, Machines=[["Machine"], ["Saw"]])).name == ("A", "B")


def test_no_family_means_no_setups(desk):
    matrix = [[None, "matt", "gloss"], ["matt", 0, 2], ["gloss", 3, 0]]
    problem = desk.read(desk.book(Jobs=JOBS, Setups=matrix, More=matrix), columns={"family": None})
    assert (dict(problem.setups), problem.warnings) == ({}, ())


def test_hidden_rows_and_sheets(desk):
    path = desk.book(Machines=[["Machine"], ["Saw"]], Old=JOBS)
    book = openpyxl.load_workbook(path)
    book["Old"].sheet_state, book["Old"].row_dimensions[3].hidden = "hidden", True
    book.save(path)
    assert '--sheet one of "Old"' in desk.refusal(path)
    problem = desk.read(path, sheet="Old")
    assert (problem.name, "hides 1 row, from row 3" in problem.warnings[0]) == (("A", "B"), True)


def test_a_unit_at_the_front_of_a_chosen_header(desk):
    problem = desk.read(desk.put("Job,Hrs allowed\nA,2\n"), columns={"duration": "Hrs allowed"})
    assert (problem.unit, problem.warnings) == ("h", ())
