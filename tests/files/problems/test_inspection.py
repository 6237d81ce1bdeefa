import json
import warnings

import pytest

import dueline


def test_what_each_column_and_row_is_taken_for(desk):
    path = desk.put("Week 9\nOrder,Where,Run time (h),Tool,Note\nA,Saw,1,T1,\nB,Mill,2,T1,x\nTotal,,3,,\n")
    with warnings.catch_warnings(action="error"):
        found = dueline.inspect(path, machines="Saw,Mill")
    (table,) = found.tables
    assert (table.kind, table.header_row, table.row_count) == ("jobs", 2, 2)
    assert [(each.row, each.reason) for each in table.skipped] == [(1, "a title"), (5, "a total")]
    assert [(each.position, each.fields, each.unit, each.doubtful) for each in table.columns] == [
        (1, ("name",), None, False),
        (2, ("machine",), None, False),
        (3, ("duration",), "h", False),
        (4, (), None, True),
        (5, (), None, False),
    ]
    assert (table.columns[1].evidence, table.columns[1].samples) == ("its values name machines", ("Saw", "Mill"))
    assert (found.problem, found.error) == (desk.read(path, machines="Saw,Mill"), None)
    assert found.warnings == found.problem.warnings
    assert json.loads(json.dumps(found.to_dict())) == found.to_dict()


def test_files_that_would_be_refused(desk):
    found = dueline.inspect(desk.book(Jobs=[["Job", "Duration"], ["A", "soon"]], Machines=[["Machine"], ["Saw"]]))
    assert [(table.sheet, table.kind) for table in found.tables] == [("Jobs", "jobs"), ("Machines", "machines")]
    (cell,) = found.bad_cells
    assert (cell.sheet, cell.row, cell.position, cell.value, found.problem) == ("Jobs", 2, 2, "soon", None)
    unknown = dueline.inspect(desk.put("Job,Tid\nA,1\n"))
    assert ([each.header for each in unknown.tables[0].columns], "duration" in unknown.error) == (["Job", "Tid"], True)
    rivals = dueline.inspect(desk.book(May=[["Duration"], [1]], June=[["Duration"], [2]]))
    assert ([table.kind for table in rivals.tables], "--sheet" in rivals.error) == ([None, None], True)
    assert "no such file" in dueline.inspect(desk.folder / "absent.csv").error


@pytest.mark.parametrize(
    ("text", "fields"),
    [("Job,Tid\nA,1\n", [("name",), ()]), ("Order,Step,Tid\nA,1,5\nA,2,5\n", [("order",), ("step",), ()])],
)
def test_known_columns_are_shown_as_such_where_no_duration_is_found(desk, text, fields):
    assert [each.fields for each in dueline.inspect(desk.put(text)).tables[0].columns] == fields


def test_every_choice_that_is_offered_is_a_field(desk):
    sheets = {
        "Orders": [["Order", "Product"], ["A", "x"]],
        "Routing": [["Product", "Step", "Hours"], ["x", 1, 1]],
        "Machines": [["Machine"], ["Saw"]],
        "Setups": [["From", "To", "Time"], ["x", "y", 1]],
        "Calendar": [["Weekday", "Start", "End"], ["Mon", "6:00", "9:00"]],
        "Downtime": [["From", "To"], [1, 2]],
    }
    path = desk.book(**sheets)
    found = dueline.inspect(path)
    assert (len({table.kind for table in found.tables} - {None}), found.error) == (6, None)
    choices = [choice for table in found.tables for choice in table.choices]
    assert "not a field" not in dueline.inspect(path, columns=dict.fromkeys(choices)).error


def test_it_takes_the_keywords_of_read():
    with pytest.raises(TypeError, match="machine"):
        dueline.inspect("jobs.csv", machine=2)
