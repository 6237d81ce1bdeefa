import pytest

from dueline.files.tables import delimited


@pytest.mark.parametrize("rest", ['"Rod,4\nPin,5\n"Cap",6\n', '"Rod,4\nPin,5\n', 'Rod,"4', '"6" bolt,"4\nPin,5\n'])
def test_an_open_quote_is_refused_after_a_harmless_one(desk, rest):
    assert "row 3: a quote is never closed" in desk.refusal(f'job,pt\n"3" tube,2\n{rest}')


def test_harmless_quotes_and_cells_of_several_lines(desk):
    problem = desk.read('job,pt,note\n"3" tube,2,\nRod,4,"one\ntwo"\n"5" tube,1,')
    assert (problem.name, problem.extra["note"][1]) == (("3 tube", "Rod", "5 tube"), "one\ntwo")
    assert "several lines" not in desk.notices


def test_two_stray_quotes_that_pair_up_are_told(desk):
    assert desk.read('job,pt\n"Rod,4\nPin,5\nTube 3",6\n').job_count == 1
    assert "row 2: a quoted cell runs over several lines" in desk.notices


@pytest.mark.parametrize(
    "opening",
    [
        *('<html lang="en"\n dir="ltr">', '<TABLE style="color:red; font:a,b">', "<table\n>", "<!-- a, b -->"),
        *('<?xml version="1.0"?>', "MIME-Version: 1.0\nContent-Type: multipart/related"),
    ],
)
def test_a_web_page_is_named_as_one(desk, opening):
    assert "is a web page or XML" in desk.refusal(desk.put(f"\n{opening}\n<tr><td>PT</td></tr>", "jobs.xls"))


def test_a_space_after_each_comma_where_spaces_would_make_a_table_too(desk):
    problem = desk.read("Job, Menge, Stückzeit (min), Due\nA, 4, 2, 2027-04-05 09:00\n")
    assert problem.durations.tolist() == [8]


def test_sizes_past_the_limits_are_refused_before_they_are_parsed(desk, monkeypatch):
    monkeypatch.setattr(delimited, "MOST_COLUMNS", 10)
    assert "row 3 has over the limit of 10 columns" in desk.refusal("job,pt\nA,1\n" + "x," * 12 + "\nB,2\n")
    monkeypatch.setattr(delimited, "find_row_limit", lambda: 3)
    for many in ("job,pt\nA,1\nB,2\nC,3\n", "1,2,3,4,5", "1\n2\n3\n4\n5"):
        assert "over the limit of 3 rows" in desk.refusal(many)
    monkeypatch.setattr(delimited, "MOST_CELLS", 5)
    assert "over the limit of 5 cells" in desk.refusal("job,pt\nA,1\nB,2\n")


def test_a_huge_table_shares_its_equal_cells(desk, monkeypatch):
    monkeypatch.setattr(delimited, "_MOST_UNSHARED_CELLS", 1)
    first, second = desk.read("job,pt,note\nA,1,same\nB,2,same\n").extra["note"]
    assert first is second
