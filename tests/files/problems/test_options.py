"""Columns by place, their units, goals and priorities."""

import pytest


def test_a_table_with_no_header(desk):
    text = "9,2,4\n7,3,5\n"
    assert "no header" in desk.refusal(text)
    assert "no header" in desk.refusal(text, columns={"duration": "9"})
    problem = desk.read(text, columns={"duration": "#1", "late_cost": "#3"})
    assert (problem.durations.tolist(), problem.late_cost.tolist()) == ([9, 7], [4, 5])
    assert desk.read("Setup,Saw,3\nB,Mill,4\n", columns={"name": "#1", "duration": "#3"}).name == ("Setup", "B")


def test_places_count_in_a_table_with_a_header_too(desk):
    assert desk.read("Tid,Tid\n1,2\n", columns={"duration": "#2"}).durations.tolist() == [2]
    assert "#1 or #2" in desk.refusal("Tid,Tid\n1,2\n", columns={"duration": "Tid"})


def test_a_row_of_numbers_is_no_header_for_naming_machines(desk):
    text = "Job,Lot,Code,Boxes\nA,7,3,40\nB,1,2,30\nC,8,4,50\n"
    assert '"Job", "Lot"' in desk.refusal(text, machines="1,2")
    assert desk.read(text, machines="1,2", columns={"duration": "Boxes"}).name == ("A", "B", "C")
    assert desk.read("Job,1,2\nA,3,4\n", machines="1,2").durations.tolist() == [[3, 4]]


def test_columns_with_numbers_are_offered_first(desk):
    assert '"Tid"' in desk.refusal("".join(f"Fält {at}x," for at in range(90)) + "Tid\n" + "x," * 90 + "4\n")


def test_a_last_row_that_totals_another_column(desk):
    assert desk.read("Order,Duration,Boxes\nA,4,100\nB,6,250\n,,350\n").name == ("A", "B")
    assert "row 4" in desk.refusal("Order,Duration,Boxes\nA,4,100\nB,6,250\n,,300\n")


def test_the_unit_of_one_column(desk):
    problem = desk.read(
        "Duration,Due,Late cost\n90,2,48\n", unit="h", column_units={"duration": "min", "due": "days", "late_cost": "d"}
    )
    assert (problem.durations[0], problem.due[0], problem.late_cost[0]) == (1.5, 48, 2)
    setups = desk.put("from,to,time\na,b,30\n", "s.csv")
    assert (
        desk.read("Hours,Due,Family\n1,5,a\n", setups=setups, column_units={"setups.time": "min"}).setups["a", "b"]
        == 0.5
    )


@pytest.mark.parametrize(
    ("goal", "early", "late", "due"), [("balanced", 1, 1, None), ("on-time", 1, 100, None), ("asap", 0, 1, 0)]
)
def test_a_goal_sets_defaults_only(desk, goal, early, late, due):
    for text in ("Duration\n1\n", '{"jobs": [{"duration": 1}]}'):
        problem = desk.read(text, goal=goal)
        assert (problem.early_cost[0], problem.late_cost[0], problem.common_due) == (early, late, due)
        given = desk.read(text, goal=goal, early_cost=2, late_cost=3, due=4, margin=1, late_fee=5)
        assert [each[0] for each in (given.early_cost, given.late_cost, given.due, given.margin, given.late_fee)] == [
            2,
            3,
            4,
            1,
            5,
        ]
    assert desk.read("Duration,Due,Late cost\n1,9,7\n1,8,\n", goal=goal).late_cost.tolist() == [7, late]


def test_priorities(desk):
    text = "Duration,Due,Late cost,Priority\n1,9,2,URGENT\n1,9,2,low\n1,9,2,\n"
    for priority in ("urgent=10, high=3", {"Urgent": 10}, "urgent=10;high=2,5"):
        problem = desk.read(text, priority=priority, late_fee=3)
        assert (problem.late_cost.tolist(), problem.late_fee.tolist(), problem.warnings) == ([20, 2, 2], [30, 3, 3], ())
    assert "urgnet" in desk.read(text, priority="urgnet=10").warnings[0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"priority": "urgent"}, "no value with a factor"),
        ({"priority": "a=1", "columns": {"priority": None}}, "no Priority column"),
        ({"goal": "fast"}, "balanced, on-time or asap"),
        ({"margin": "-1", "due": 5}, "negative"),
        ({"late_fee": 5}, "need a due date"),
        ({"column_units": {"name": "h"}}, "not a time"),
        ({"column_units": {"duration": "weeks"}}, "not a unit"),
        ({"column_units": {"due": "h"}}, "no column is read as due"),
    ],
)
def test_bad_options(desk, options, words):
    assert words in desk.refusal("Duration,Priority\n1,a\n", **options)
