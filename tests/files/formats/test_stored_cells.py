"""Each way in which a workbook can store a cell, in all three formats."""

import io
import re
import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from dueline.files.cells.typed_values import format_cell
from dueline.files.formats.source import Source
from dueline.files.formats.workbook import read_workbook
from dueline.files.formats.xls import read_with_calamine

FIXTURES = Path(__file__).parents[2] / "fixtures"
SHEET = "xl/worksheets/sheet1.xml"


def written(rows, formats=(), **options):
    """An xlsx file, with a number format for each column that has one."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, **options}) as book:
        sheet = book.add_worksheet()
        styles = {column: book.add_format({"num_format": code}) for column, code in dict(formats).items()}
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                extra = cell[1:] if isinstance(cell, tuple) else ()
                sheet.write(row, column, cell[0] if extra else cell, styles.get(column), *extra)
    return file.getvalue()


def patched(content, pattern, replacement, part=SHEET):
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(copy, "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            new.writestr(name, re.sub(pattern, replacement, text) if name == part else text)
    assert copy.getvalue() != content
    return copy.getvalue()


def rows_of(content):
    return [list(row) for row in read_workbook(Source("book", content))[0].rows]


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_merged_cells_hidden_rows_midnights_and_errors(desk, suffix):
    path = FIXTURES / f"stored-cells.{suffix}"
    jobs, errors, hidden = read_workbook(Source("book", path.read_bytes()))
    assert [list(row) for row in jobs.rows if row] == [
        ["Job", "Hours", "Machine", "Due"],
        ["Hub  cap", "1", "Press", "2027-04-06 00:00"],
        ["Rim", "2", "Press", "2027-04-06 09:30"],
        ["Axle", "26h", "Lathe", "2027-04-07"],
    ]
    assert (jobs.hidden_rows, jobs.hidden, hidden.hidden) == ({3}, False, True)
    assert list(errors.rows[1]) == ["1", "#N/A"]
    assert 'row 2, column "Machine": "#N/A" is a spreadsheet\'s error' in desk.refusal(path, sheet="Errors")


@pytest.mark.parametrize("header", ["Job", "Machine", "Family", "Late cost"])
@pytest.mark.parametrize("error", ["#REF!", "#NV"])
def test_an_error_is_refused_in_any_column_in_use(desk, header, error):
    assert "is a spreadsheet's error" in desk.refusal(f"pt,{header}\n1,{error}\n")
    assert desk.read(f"pt,Customer\n1,{error}\n").extra["Customer"] == (error,)


def test_formulas_that_were_never_calculated(desk):
    assert "never been calculated" in desk.refusal(written([["Job", "PT"], ["A", "=2*3"], ["B", 4]]))
    calculated = written([["Job", "PT"], ["A", ("=2*3", 6)], ["B", ("=1-1", 0)]])
    assert desk.read(calculated).durations.tolist() == [6, 0]
    saved_by_excel = patched(written([["Job", "PT"], ["A", "=1-1"]]), ' fullCalcOnLoad="1"', "", "xl/workbook.xml")
    assert desk.read(saved_by_excel).durations.tolist() == [0]
    assert "never been calculated" in desk.refusal(desk.book(Jobs=[["PT", "Family"], [1, '="a"&"b"']]))


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (r"<(/?)(?=[a-z])", r"<\1ss:"),
        (r'<c (r="\w+") (s="\d+")(?=>)', r"<c t='n' \2 \1"),
        (r"<v>(\d{5})</v>", r"<v>\1.0</v>"),
        (r' r="\w+"', ""),
        (r'<row r="\d+"', "<row"),
        (r"><(?!/v)", ">\n  <"),
        (r"<sheetData>", "<sheetData>\x0b<!-- <c r='A9'><v>1</v></c> -->"),
    ],
)
def test_the_spelling_of_the_xml_changes_nothing(pattern, replacement):
    content = written([["Due"], [datetime(2027, 4, 6)], [datetime(2027, 4, 6, 9)]], {0: "yyyy-mm-dd hh:mm"})
    assert rows_of(patched(content, pattern, replacement)) == [["Due"], ["2027-04-06 00:00"], ["2027-04-06 09:00"]]


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize(
    ("code", "value", "text"),
    [
        ("dd.mm.yyyy hh.mm", datetime(2027, 4, 6), "2027-04-06 00:00"),
        ('d mmm yy hh":"mm', datetime(2027, 4, 6), "2027-04-06 00:00"),
        ("[$-409]h:mm AM/PM\\ m/d/yy;@", datetime(2027, 4, 6), "2027-04-06 00:00"),
        ('yyyy"年"m"月"d"日"', datetime(2027, 4, 6), "2027-04-06"),
        (31, datetime(2027, 4, 6), "2027-04-06"),
        ("h:mm", 1.25, "30h"),
        ("h:mm", 0.25, "06:00"),
        ("[mm]:ss", 0.25, "6h"),
        ('0.0 "days"', 1.25, "1.25"),
        ("0.0 h", 1.25, "1.25"),
        ("[Red]0.00E+00", 1.25, "1.25"),
    ],
)
def test_number_formats(code, value, text, from_1904):
    rows = [[value], [datetime(2027, 4, 6, 9)]]
    assert rows_of(written(rows, {0: code}, date_1904=from_1904))[0] == [text]


def test_text_in_runs_with_its_pronunciation_and_escapes():
    runs = "<r><t>旋</t></r><r><t>盤_x000D__x005F_x0041_</t></r><rPh><t>センバン</t></rPh>"
    shared = patched(written([["x"]]), "<t>x</t>", runs, "xl/sharedStrings.xml")
    inline = patched(written([[1]]), "><v>1</v>", f' t="inlineStr"><is>{runs}</is>')
    assert rows_of(shared) == rows_of(inline) == [["旋盤\r_x0041_"]]


def test_a_header_merged_over_a_row_of_units(desk):
    book = openpyxl.load_workbook(path := desk.book(Jobs=[["Job", "Duration"], [None, "min"], ["A", 5], [], ["B", 7]]))
    for cells in ("A1:A2", "A3:A4", "B3:B4"):
        book.active.merge_cells(cells)
    book.save(path)
    problem = desk.read(path)
    assert (problem.name, problem.unit) == (("A", "B"), "min")


def test_a_long_time_of_the_1904_system_through_calamine():
    source = Source("book", written([[1.25]], {0: "h:mm"}, date_1904=True))
    assert read_with_calamine(source)[0].rows == [("30h",)]


def test_a_stray_cell_is_passed_over_or_refused_at_once(desk):
    def with_stray(cell):
        row = f'<row r="{cell[-7:]}"><c r="{cell}"><v>1</v></c></row></sheetData>'
        return patched(written([["Job", "PT"], ["A", 2]]), "</sheetData>", row)

    assert desk.read(with_stray("K1000000")).job_count == 1
    assert "nearly all empty. Delete the stray cells" in desk.refusal(with_stray("BZ1000000"))


def test_entities_are_not_expanded(desk):
    assert "damaged" in desk.refusal(
        patched(written([["PT"], [1]]), "<worksheet", '<!DOCTYPE w [<!ENTITY a "b">]>\\g<0>')
    )


cells = (
    st.none()
    | st.booleans()
    | st.integers(-(10**9), 10**9)
    | st.floats(-1e9, 1e9).map(lambda each: round(each, 4))
    | st.text("aЯ旋 <&\"'\n", min_size=1).map(lambda text: f"x{text}x")
    | st.dates(date(1990, 1, 1), date(2090, 1, 1))
    | st.integers(1, 1439).map(lambda minute: time(*divmod(minute, 60)))
    | st.integers(1, 10**5).map(lambda minute: timedelta(minutes=minute))
)


@settings(max_examples=40)
@given(st.lists(st.lists(cells, max_size=4), max_size=4))
def test_cells_come_back_as_they_were_written_and_as_calamine_reads_them(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    source = Source("book", file.getvalue())

    def filled(rows):
        return {(at, place): cell for at, row in enumerate(rows) for place, cell in enumerate(row) if cell}

    expected = filled([map(format_cell, row) for row in rows])
    assert filled(read_workbook(source)[0].rows) == filled(read_with_calamine(source)[0].rows) == expected
