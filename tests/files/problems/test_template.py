from datetime import date, datetime, time

import openpyxl

from dueline.files.problems.template import format_template


def test_as_it_comes_it_raises_no_warning(desk):
    problem = desk.read(desk.put(format_template(), "t.xlsx"), strict=True)
    assert (problem.job_count, problem.machine_names, problem.to_dict()["version"]) == (3, ("Line 1", "Line 2"), 1)


def test_every_column_is_read_once_it_is_filled_in(desk):
    path = desk.put(format_template(), "t.xlsx")
    book, noon = openpyxl.load_workbook(path), datetime(2027, 3, 1, 12)
    book["Jobs"].delete_rows(2, 3)
    book["Machines"].delete_rows(2, 2)
    for sheet, row in (
        ("Jobs", ["A", 1, "Cutting", 1, noon, 1, 5, None, "red", None, 2, "yes", "Saw", datetime(2027, 3, 1, 7)]),
        ("Jobs", ["A", 2, "Oven", 2, None, None, None, None, "blue", "B", None, None, None, None, 9, 1, "Open"]),
        ("Jobs", ["B", None, None, 1, noon]),
        ("Machines", ["Saw", 1, "Cutting", "Mon-Fri 06:00-14:00", None, "blue"]),
        ("Machines", ["Oven", 2, None, None, None, None, "Running"]),
        ("Setups", ["*", "red", 0.5, "Saw"]),
        ("Calendar", ["Oven", date(2027, 3, 1), time(8), time(0)]),
        ("Downtime", ["Saw", datetime(2027, 3, 1, 9), noon, "Blade"]),
    ):
        book[sheet].append(row)
    book.save(path)
    problem = desk.read(path, start="2027-03-01 06:00", strict=True)
    assert (problem.name, problem.after[1], problem.wait[0], problem.fixed_start[0]) == (
        ("A/1", "A/2", "B"),
        ("B", "A/1"),
        2,
        1,
    )
    assert (problem.no_pause[0], problem.fixed_machine[0], problem.late_fee[1], problem.margin[1]) == (
        True,
        "Saw",
        9,
        1,
    )
    saw, oven = problem.machines
    assert (saw.closed, saw.family, dict(saw.setups)) == (((3, 6),), "blue", {("blue", "red"): 0.5})
    assert (oven.closed, oven.hours) == (((0, 2),), "Mon 08:00-24:00")
