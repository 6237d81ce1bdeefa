"""Orders with steps, links between jobs, and the statuses of rows."""

import io
import random
from math import inf, isnan

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dueline
from dueline.files.problems.reading import read_quietly
from dueline.files.tables.options import ReadOptions


def links(problem):
    after = problem.after or [()] * problem.job_count
    return {name: " ".join(earlier) for name, earlier in zip(problem.name, after, strict=True)}


def dates(problem):
    return [None if isnan(due) else due for due in problem.due.tolist()]


@pytest.mark.parametrize(
    "header", ["Order,Step", "Job,Operation", "job_id,op_seq", "Work order,Sequence", "Batch,Op no", "Job,Task"]
)
def test_steps_run_in_the_order_of_their_numbers(desk, header):
    problem = desk.read(f"{header},Duration,Due\nA,100,1,9\nB,1,4,7\nA,9,2,9\nA,20,3,9\n")
    assert links(problem) == {"A/9": "", "B/1": "", "A/20": "A/9", "A/100": "A/20"}
    assert (problem.durations.tolist(), dates(problem)) == ([2, 4, 3, 1], [None, 7, None, 9])
    assert (problem.order, problem.step, problem.warnings) == (tuple("ABAA"), ("9", "1", "20", "100"), ())


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ("Op 20|Op 100|Op 3", "Op 3|Op 20|Op 100"),
        ("20 Weld|10 Cut", "10 Cut|20 Weld"),
        ("10B|10|10A", "10|10A|10B"),
        ("1.10|1.2", "1.2|1.10"),
        ("Weld|Cut", "Weld|Cut"),
        ("3D print|2D cut", "3D print|2D cut"),
    ],
)
def test_steps_with_words(desk, steps, expected):
    problem = desk.read("Order;Step;Duration\n" + "".join(f"A;{step};1\n" for step in steps.split("|")))
    assert problem.step == tuple(expected.split("|"))


def test_rows_with_one_order_and_step(desk):
    problem = desk.read(
        "Order,Step,Operation,Machine,Duration,Part used,Due\n"
        "A,1,Cut,Saw,3,,9\nA,1,Cut,Laser,2,,9\n"
        "A,2,Bend,Press,4,,9\nA,2,Drill,Mill,5,,9\n"
        "A,3,Fit,Bench,6,bolt,9\nA,3,Fit,Bench,6,nut,9\n"
    )
    assert links(problem) == {"A/1": "", "A/2/Bend": "A/1", "A/2/Drill": "A/1", "A/3": "A/2/Bend A/2/Drill"}
    assert problem.durations[0].tolist() == [3, 2, inf, inf, inf]
    assert (problem.durations[3].min(), problem.warnings) == (6, ())
    assert "row 3" in desk.refusal("Order,Step,Machine,Duration\nA,1,Saw,3\nA,1,Saw,4\n")


def test_an_operation_that_comes_again_is_a_step_of_its_own(desk):
    problem = desk.read("Order,Operation,Duration\nA,Wash,1\nA,Coat,2\nA,Wash,1\n")
    assert links(problem) == {"A/Wash": "", "A/Coat": "A/Wash", "A/Wash (2)": "A/Coat"}
    assert "comes back" in problem.warnings[0]


def test_names_of_steps(desk):
    assert desk.read("Op ID,Order,Step,Duration\nx,A,1,1\ny,A,2,1\n").name == ("x", "y")
    assert desk.read("Order,Step,Description,Duration\nA,01,x,1\nA,02,y,1\n").name == ("A/01", "A/02")
    single = desk.read("Order,Step,Duration\nA,20,1\nB,10,1\n")
    assert (single.name, single.step, single.due, single.extra["Step"]) == (
        ("A", "B"),
        ("20", "10"),
        None,
        ("20", "10"),
    )


def test_a_list_of_jobs_with_an_operation_is_read_as_ever(desk):
    problem = desk.read("Job,Operation,Product,Duration\nA,Cut,x,1\nB,Cut,x,2\n")
    assert problem == dueline.Problem(durations=[1, 2], name=["A", "B"], extra={"Operation": "Cut", "Product": "x"})


@pytest.mark.parametrize(
    ("text", "are_steps"),
    [
        ("Product,Seq\nx,1\nx,2\ny,1\ny,2", True),
        ("Lot,Operation\nx,Cut\nx,Sew\ny,Cut\ny,Sew", True),
        ("Product,Operation ID\nx,a\nx,b\ny,c\ny,d", True),
        ("Product,Seq\nx,1\ny,2\nx,3\ny,4", False),
        ("Material,Operation\nx,Cut\ny,Cut\nx,Sew\ny,Cut", False),
        ("Project,Activity\nx,Dig\nx,Call\ny,Pay\ny,Sign", False),
    ],
)
def test_a_product_or_a_lot_is_an_order_only_if_it_runs_through_steps(desk, text, are_steps):
    problem = desk.read("Duration," + text.replace("\n", "\n1,"))
    assert (problem.job_count, problem.after is not None, not problem.warnings) == (4, are_steps, are_steps)


def test_each_item_of_an_order_has_its_own_steps(desk):
    problem = desk.read(
        "Order,Part,Step,Machine,Duration\nA,Leg,1,Saw,1\nA,Leg,2,Mill,2\nA,Top,1,Mill,3\nB,Leg,1,Saw,1\n"
    )
    assert links(problem) == {"A Leg/1": "", "A Leg/2": "A Leg/1", "A Top/1": "", "B/1": ""}


def test_parts_that_share_a_step_raise_a_warning(desk):
    text = "Order,Step,Part,Machine,Duration\nA,1,Leg,Saw,1\nA,1,Top,Mill,2\nA,2,Table,Bench,3\n"
    assert "operation=Part" in desk.read(text).warnings[0]
    assert links(desk.read(text, columns={"operation": "Part"}, strict=True))["A/2"] == "A/1/Leg A/1/Top"


def test_an_order_that_is_named_on_its_first_row_only(desk):
    problem = desk.read("Order,Due,Step,Duration\nA,9,10,1\n,,20,2\nB,8,20,3\n,,10,4\n", due=5)
    assert links(problem) == {"A/10": "", "A/20": "A/10", "B/20": "", "row 5/10": ""}
    assert dates(problem) == [None, 9, 8, 5]


def test_what_an_order_has_once(desk):
    header = "Order,Step,Duration,Due,Release,Late cost,Flat late fee\n"
    for rows in ("A,1,1,9,2,3,4\nA,2,1,9,2,3,4\n", "A,1,1,9,,3,4\nA,2,1,,2,,\n", "A,1,1,9.0,2,3,4\nA,2,1,9,2,3,4\n"):
        problem = desk.read(header + rows)
        assert (dates(problem), problem.release.tolist()) == ([None, 9], [2, 0])
        assert (problem.late_cost[1], problem.late_fee.tolist()) == (3, [0, 4])
    own = desk.read(header + "A,1,1,5,1,3,\nA,2,1,9,2,3,\n")
    assert (dates(own), own.release.tolist(), own.late_cost.tolist()) == ([5, 9], [1, 2], [3, 3])
    assert dates(desk.read("Order,Step,Duration\nA,1,1\nA,2,1\n", due=7)) == [None, 7]


def test_faults_name_the_row_that_holds_them(desk):
    assert 'row 2, column "Due": "soon"' in desk.refusal("Order,Step,Duration,Due\nA,1,1,soon\nA,2,1,\n")
    assert 'row 4, column "Due": an empty cell leaves job "B/2"' in desk.refusal(
        "Order,Step,Duration,Due\nA,1,1,5\nB,1,1,\nB,2,1,\n"
    )
    assert 'row 3, column "Step": an empty cell' in desk.refusal("Order,Step,Duration\nA,1,1\nA,,1\n")


@pytest.mark.parametrize("cell", ['"Legs, top"', "Legs;Top", "Legs Top", "\"['Legs', 'Top']\"", "Legs + Top"])
def test_after(desk, cell):
    problem = desk.read(f"Job,Duration,After,Wait,Due\nLegs,1,,2,\nTop,1,-,,\nTable,1,{cell},,9\n")
    assert (links(problem)["Table"], problem.wait.tolist(), dates(problem)) == ("Legs Top", [2, 0, 0], [None, None, 9])


def test_links_name_steps_orders_or_numbers(desk):
    problem = desk.read("Order,Step,Duration,After\nA,1,1,\nA,2,1,\nB,1,1,A\nC,1,1,A/1\n")
    assert links(problem) == {"A/1": "", "A/2": "A/1", "B/1": "A/2", "C/1": "A/1"}
    tree = desk.read('Order,Operation,Duration,Depends on\nA,Join,1,"Cut, Bend"\nA,Cut,1,\nA,Bend,1,\n')
    assert links(tree) == {"A/Join": "A/Cut A/Bend", "A/Cut": "", "A/Bend": ""}
    assert links(desk.read("ID,Task name,Duration,Predecessors\n1,Dig,1,\n2,Pour,1,1\n")) == {"Dig": "", "Pour": "Dig"}
    assert links(desk.read("Job,Duration,Successor\nA,1,B\nB,1,\n")) == {"A": "", "B": "A"}


def test_remarks_and_counts_are_neither_links_nor_ticks(desk):
    for text in ("Job,Duration,Prerequisite\nA,1,drawing approved\n", "Job,Duration,Qty,Completed\nA,1,5,1\n"):
        problem = desk.read(text)
        assert (problem.name, problem.after, len(problem.warnings)) == (("A",), None, 1)


def test_bad_links(desk):
    assert 'row 3, column "After": "A, Z" names "Z"' in desk.refusal('Job,Duration,After\nA,1,\nB,1,"A, Z"\n')
    assert '"A" comes after "B" comes after "A"' in desk.refusal("Job,Duration,After\nA,1,B\nB,1,A\n")


def test_steps_with_no_dates_are_planned_as_soon_as_possible(desk):
    problem = desk.read("Order,Step,Duration,Release\nA,1,1,3\nA,2,1,\n")
    assert (dates(problem), problem.early_cost.tolist(), problem.release[0]) == ([None, 0], [0, 0], 3)
    assert "--goal asap" in desk.notices


def test_rows_that_only_look_like_steps(desk):
    text = "Job,Order,Machine,Duration\nx,A,Saw,1\ny,A,Mill,2\nz,B,Saw,1\n"
    separate = desk.read(text)
    assert separate.after is None
    assert '"Order" look like steps' in separate.warnings[0]
    assert desk.read(text, columns={"step": None}).warnings == ()
    assert links(desk.read(text, columns={"order": "Order", "step": "#row"})) == {"x": "", "y": "x", "z": ""}
    assert "step=#row" in desk.refusal("Order,Machine,Duration\nA,Saw,1\nA,Mill,2\n")
    assert "look like steps" in desk.read("Nalog,Rb,Duration\nA,1,5\nA,2,6\nB,1,7\nB,2,8\n").warnings[0]


def test_a_number_that_rises_within_a_repeated_name_is_the_step(desk):
    problem = desk.read("Order,Pos,Duration\nA,10,5\nA,20,6\nB,10,7\n")
    assert links(problem) == {"A/10": "", "A/20": "A/10", "B/10": ""}
    assert '"Pos" was taken for the number of a step' in problem.warnings[0]


def test_pins(desk):
    text = "Job,Duration,Due,No pause,Fixed machine,Fixed start,Safety margin\nA,1,9,x,m2,3,2\nB,1,9,no,,,\n"
    problem = desk.read(text, machines=2, margin=1, late_fee=7)
    assert (problem.no_pause.tolist(), problem.fixed_machine, problem.fixed_start[0]) == (
        [True, False],
        ("M2", None),
        3,
    )
    assert (problem.margin.tolist(), problem.late_fee.tolist()) == ([2, 1], [7, 7])
    assert '"maybe" is neither yes nor no' in desk.refusal(text.replace(",x,", ",maybe,"), machines=2)
    assert '"m2" is not among the machines' in desk.refusal(text, machines="Saw")


def test_finished_rows_are_left_out(desk):
    problem = desk.read("Duration,Status\n1,Done\n2,In progress\nlost,CANCELLED\n4,\n5,REL CNF\n")
    assert (problem.name, problem.durations.tolist(), problem.warnings) == (("2", "4"), [2, 4], ())
    assert desk.read("Job,Duration,Done\nA,1,x\nB,2,\n").name == ("B",)
    assert desk.read("Job,Duration,Status\nA,1,Done\n", columns={"status": None}).name == ("A",)


@pytest.mark.parametrize("status", ["Not done", "NOT DONE", "On hold", "Partly complete"])
def test_a_doubtful_status_is_planned_with_a_warning(desk, status):
    problem = desk.read(f"Job,Duration,Status\nA,1,Open\nB,2,{status}\n")
    assert problem.name == ("A", "B")
    assert status in problem.warnings[0]


def test_an_order_outlives_its_finished_steps(desk):
    path = desk.put("Order,Step,Duration,Due,Status\nA,1,1,9,Done\nA,2,2,,Running\nA,3,3,,Cancelled\nA,4,4,,\n")
    reading = read_quietly(path, ReadOptions())
    assert (links(reading.problem), dates(reading.problem)) == ({"A/2": "", "A/4": "A/2"}, [None, 9])
    assert (reading.work.states, reading.work.jobs.rows) == (["running", "open"], [3, 5])
    assert [(each.name, each.state) for each in reading.work.finished] == [("A/1", "done"), ("A/3", "cancelled")]
    assert reading.tables[0].skipped == [(2, "done", "A/1"), (4, "cancelled", "A/3")]
    last = desk.read("Order,Step,Duration,Due,Status\nA,1,1,9,Done\nA,2,2,,\n")
    assert (last.name, last.step, dates(last)) == (("A",), ("2",), [9])


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_any_shuffled_table_of_steps_gives_back_its_orders(seed):
    draw = random.Random(seed)
    rows, expected = [], {}
    for order in "ABC":
        due, before = draw.randint(1, 50), ()
        steps = sorted(draw.sample(range(1, 200), draw.randint(2, 4)))
        for step in steps:
            times = {machine: draw.randint(1, 9) for machine in draw.sample("XYZ", draw.randint(1, 3))}
            rows += [f"{order},{step},{machine},{time},{due}\n" for machine, time in times.items()] * draw.randint(1, 2)
            expected[f"{order}/{step}"] = (times, before, due if step == steps[-1] else None)
            before = (f"{order}/{step}",)
    draw.shuffle(rows)
    text = "Order,Step,Machine,Duration,Due\n" + "".join(rows)
    problem = dueline.inspect(io.StringIO(text), machines="X,Y,Z").problem
    times = [
        {name: time for name, time in zip("XYZ", row, strict=True) if time < inf}
        for row in problem.durations.reshape(problem.job_count, -1).tolist()
    ]
    assert dict(zip(problem.name, zip(times, problem.after, dates(problem), strict=True), strict=True)) == expected
