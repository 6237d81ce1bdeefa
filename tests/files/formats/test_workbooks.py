import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import openpyxl
import pytest

from dueline.files.formats import package

FIXTURES = Path(__file__).parents[2] / "fixtures"
JOBS = [["Job", "Hours", "Due", "Family"], ["A", 1, 9, "red"], ["B", 2, 9, "blue"]]
MACHINES = [["Machine", "Speed"], ["Saw", 1], ["Drill", 2]]
MATRIX = [[None, "red", "blue"], ["red", 0, 1], ["blue", 2, 0]]


def edited(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)
    return path


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_date_time_and_duration_cells(desk, suffix):
    problem = desk.read(FIXTURES / f"typed-cells.{suffix}", start="2027-03-01 08:00", unit="h")
    assert problem.name == ("501", "007", "Вал")
    assert problem.durations.tolist() == [2.5, 26, 1.125]
    assert problem.due.tolist() == [40, 24.5, 10]
    assert problem.extra["Ordered"] == ("2027-02-01", "", "1.5")


def test_a_long_time_formatted_as_a_time_of_day(desk):
    def as_clock(book):
        for row in (2, 3, 4):
            book.active.cell(row, 1).number_format = "h:mm"

    path = edited(desk.book(Sheet=[["Duration"], [1], [1.25], [61.5]]), as_clock)
    assert desk.read(path, unit="d").durations.tolist() == [1, 1.25, 61.5]


def test_typed_numbers_have_no_decimal_mark_to_decide(desk):
    assert desk.read(desk.book(S=[["PT"], [1.125], ["2,5"], [1e-7]])).durations.tolist() == [1.125, 2.5, 1e-7]
    assert "--decimal" in desk.refusal(desk.book(S=[["PT"], [1.5], ["1,250"]]))


def test_workbooks_of_the_1904_date_system(desk):
    book = openpyxl.Workbook()
    book.epoch = datetime(1904, 1, 1)
    for row in [["Duration", "Due"], [timedelta(hours=26), date(2027, 3, 2)], [time(2), date(2027, 3, 2)]]:
        book.active.append(row)
    book.save(desk.folder / "mac.xlsx")
    problem = desk.read(desk.folder / "mac.xlsx", unit="h", start="2027-03-01")
    assert (problem.durations.tolist(), problem.common_due) == ([26, 2], 48)


@pytest.mark.parametrize(
    "names",
    [("Machines", "Setups", "Orders"), ("Верстати", "Переналагодження", "Замовлення"), ("A", "B", "C")],
)
def test_sheets_are_found_by_name_or_by_headers(desk, names):
    sheets = dict(zip(names, (MACHINES, MATRIX, JOBS), strict=True))
    problem = desk.read(desk.book(Notes=[["Hours"], ["Ask about the machine"]], **sheets, Empty=[]))
    assert (problem.name, problem.machine_names) == (("A", "B"), ("Saw", "Drill"))
    assert problem.setups["blue", "red"] == 2


def test_a_sheet_of_times_by_machine(desk):
    path = desk.book(First=[["Job", "Saw", "Drill"], ["A", 1, "-"]], Second=MACHINES)
    assert desk.read(path).durations.tolist() == [[1, float("inf")]]


def test_bare_numbers_on_a_sheet(desk):
    assert desk.read(desk.book(S=[[], [None, 7], [None, 3]])).durations.tolist() == [7, 3]
    assert desk.read(desk.book(S=[[7, 3.5, 2]])).durations.tolist() == [7, 3.5, 2]


def test_choosing_a_sheet(desk):
    path = desk.book(March=JOBS, April=JOBS[:2])
    assert '"March", "April" could each hold the jobs. Choose one with --sheet' in desk.refusal(path)
    assert desk.read(path, sheet="april").name == ("A",)
    assert 'no sheet "May"' in desk.refusal(path, sheet="May")
    edited(path, lambda book: setattr(book["April"], "sheet_state", "hidden"))
    assert desk.read(path).name == ("A", "B")


def test_an_option_replaces_a_sheet(desk):
    path = desk.book(Jobs=JOBS, Machines=MACHINES)
    assert len(desk.read(path, machines=3).machines) == 3
    assert "left out, as --machines is given" in desk.notices
    assert desk.read("1", machines=path).machine_names == ("Saw", "Drill")


def test_rows_are_numbered_as_the_sheet_numbers_them(desk):
    path = desk.book(Jobs=[[], [], [None, "Job", "PT"], [], [None, "A", "soon"]])
    assert 'book.xlsx, sheet "Jobs", row 5, column "PT": "soon"' in desk.refusal(path)


@pytest.mark.parametrize(("cell", "shown"), [("#N/A", "#N/A"), ("=2+3", "no saved result"), (True, "TRUE")])
def test_an_error_cell_does_not_pass_for_an_empty_one(desk, cell, shown):
    assert shown in desk.refusal(desk.book(Jobs=[["PT", "Late cost"], [1, cell]]))


def test_an_error_cell_in_ods(desk):
    assert '"#DIV/0!" is a spreadsheet' in desk.refusal(
        FIXTURES / "typed-cells.ods", sheet="Broken", columns={"late_cost": "Rate"}
    )


def test_a_stray_far_cell_is_refused_before_it_takes_all_memory(desk):
    path = edited(desk.book(Jobs=JOBS), lambda book: book.active.cell(1_000_000, 16_384, "solver"))
    assert desk.read(path).job_count == 2
    edited(path, lambda book: book.active.cell(1_000_000, 16_000, "x"))
    assert "Delete the stray cells" in desk.refusal(path)


def test_damaged_and_oversized_workbooks(desk, monkeypatch):
    whole = desk.book(Jobs=JOBS).read_bytes()
    assert "damaged" in desk.refusal(whole[: len(whole) // 2])
    assert "damaged" in desk.refusal(b"\xd0\xcf\x11\xe0" + bytes(600))
    with zipfile.ZipFile(desk.folder / "other.zip", "w") as other:
        other.writestr("letter.txt", "Dear planner")
    assert "not a workbook" in desk.refusal(desk.folder / "other.zip")
    monkeypatch.setattr(package, "MOST_UNPACKED_BYTES", 1000)
    assert "over the limit" in desk.refusal(whole)


def test_an_ods_file_that_repeats_one_cell_without_end(desk):
    with (
        zipfile.ZipFile(FIXTURES / "typed-cells.ods") as real,
        zipfile.ZipFile(desk.folder / "vast.ods", "w") as vast,
    ):
        for name in real.namelist():
            rows, cells = b"<table:table-row ", b"<table:table-cell "
            content = real.read(name).replace(rows, rows + b'table:number-rows-repeated="900000" ', 1)
            vast.writestr(name, content.replace(cells, cells + b'table:number-columns-repeated="9000" ', 1))
    assert "over the limit" in desk.refusal(desk.folder / "vast.ods")


def test_a_cell_that_shows_midnight_among_other_times_means_midnight(desk):
    def dues(*cells):
        path = desk.book(Jobs=[["Hours", "Due"], *([1, cell] for cell in cells)])
        return desk.read(path, start="2027-03-01").due.tolist()

    assert dues(datetime(2027, 3, 2), datetime(2027, 3, 2, 6), date(2027, 3, 2)) == [24, 30, 48]
    assert dues(datetime(2027, 3, 2), datetime(2027, 3, 3)) == [48, 72]
