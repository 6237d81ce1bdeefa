"""Encodings, separators, layouts and numbers in delimited text."""

import io

import pytest

import dueline
from dueline.files.formats import source


def jobs(problem):
    return dict(zip(problem.name, problem.durations.tolist(), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "job,duration\nA,7.5\nB,1200\n",
        "job;duration\r\nA;7,5\r\nB;1.200\r\n",
        "job\tduration\rA\t7,5\rB\t1\xa0200",
        "job|duration\nA|7.5\nB|1,200\n",
        "job duration\nA   7.5\nB   1200\n",
        'job,duration\nA,"7,5"\nB,1 200\n',
        '"job", "duration"\n"A", "7.5"\n"B", "1\'200"\n',
        "sep=;\nJOB;PT\nA;7.5\nB;1.2e3\n",
        "\ufeffjob,duration,\n\nA,7.5,\n  \nB,１２００,\n,,\n\x1a",
        "Week 12, hall 3\nPrinted;today\n\nduration;job\n7,5;A\n1200;B\n",
        "Export\njob,duration\nA,7.5\njob,duration\nB,1200\n",
        "```csv\njob,duration\nA,7.5\nB,1200\n```\n",
        "| job | duration |\n|---|---|\n| A | 7.5 |\n| B | 1200 |\n",
        'job,duration,note\nA,7.5\nB,1200,"two\nlines"\n',
        'job,duration,note\nA,7.5,"12" pipe\nB,1200,5" pipe\n',
        "Order,Work\nJob,Duration\nA,7.5\nB,1200\n",
        "A,7.5\nB,1200\n",
        "A;7,5\nB;1200\n",
        "Завдання;Тривалість, год\nA;7,5\nB;1200\n",
        "job,duration\nA,7.5\nB,1200\n\nPrepared by the night shift\n",
    ],
)
def test_usual_forms_mean_the_same(desk, text):
    assert jobs(desk.read(text)) == {"A": 7.5, "B": 1200}


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *((each, ["Шестерня", "Grüße"]) for each in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *((each, ["Шестерня", "Втулка"]) for each in ("cp1251", "cp866", "koi8-r", "mac-cyrillic")),
        ("cp1251", ["Їжак", "ґудзик"]),
        ("cp1251", ["А", "Б"]),
        ("cp1251", ["ВАЛ", "ОСЬ"]),
        ("cp1251", ["Вал M12", "Zамок"]),
        ("koi8-u", ["вісь", "корпус"]),
        ("cp1252", ["Tür", "Größe"]),
        ("cp1252", ["Pièce à café", "Été"]),
        ("cp1252", ["Niño", "Peças 5€"]),
        ("cp1252", ["Ölwanne", "B"]),
        ("cp1252", ["Welle Ä", "Müller"]),
        ("cp932", ["歯車の加工", "シャフト"]),
        ("cp1252", ["Tube Ø 12", "½ inch ±2 µm"]),
        ("cp1250", ["Wałek", "Łożysko"]),
        ("cp1250", ["Hřídel", "Šroub šťastný"]),
        ("cp850", ["Tür", "Gehäuse"]),
    ],
)
def test_encodings_are_recognised(desk, encoding, names):
    text = f"job;duration\n{names[0]};1\n{names[1]};2\n"
    assert desk.read(text.encode(encoding)).name == tuple(names)
    assert ("--encoding" in desk.notices) == (not encoding.startswith("utf"))


def test_a_named_encoding_is_used(desk):
    content = "job,duration\nΆξονας,1\n".encode("cp1253")
    assert desk.read(content, encoding="cp1253").name == ("Άξονας",)
    assert "line 2" in desk.refusal(content, encoding="utf-8")
    assert '"klingon" is unknown' in desk.refusal(content, encoding="klingon")


def test_a_stray_byte_does_not_turn_utf8_into_a_code_page(desk):
    assert "line 3: byte 0xE9" in desk.refusal("job,duration\nШестерня,1\n".encode() + b"caf\xe9,2\n")


@pytest.mark.parametrize(
    ("text", "durations"),
    [
        ("7\n3\n12\n", [7, 3, 12]),
        ("7 3  12", [7, 3, 12]),
        ("7,3,12\n", [7, 3, 12]),
        ("7, 3.5, 12", [7, 3.5, 12]),
        ("7.5,3,12", [7.5, 3, 12]),
        ("7,5;3;12", [7.5, 3, 12]),
        ("7,5 3 12,25", [7.5, 3, 12.25]),
        ("7,5\n3,5\n", [7.5, 3.5]),
        ("7\t3\t12", [7, 3, 12]),
        ("100 200 300", [100, 200, 300]),
        ("1 200\n300\n", [1200, 300]),
        ("7 3 12\n5 9\n", [7, 3, 12, 5, 9]),
        ("7,3,12,\n5,9\n1\n", [7, 3, 12, 5, 9, 1]),
        ("2h 15m\n1:10\n40 min\n", [135, 70, 40]),
        ("2h 3h 1:30", [120, 180, 90]),
        ("My jobs\n\n7\n3\n", [7, 3]),
        ("Durations:\n7 3\n", [7, 3]),
        ("# week 9\n7\n3\n", [7, 3]),
        ("9\nid,duration\n1,7\n2,3\n3,5\n", [7, 3, 5]),
        ("duration\n7,5\n3\n", [7.5, 3]),
        ("Duration, h\n7,5\n3\n", [7.5, 3]),
        ("Processing time\n7\n3\n", [7, 3]),
        ("[7, 3]", [7, 3]),
        ('"7,5",3,"12"', [7.5, 3, 12]),
        ("7,3", [7, 3]),
        ("5", [5]),
    ],
)
def test_bare_lists_are_durations(desk, text, durations):
    assert desk.read(text).durations.tolist() == durations


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("7\nsoon\n3\n", 'row 2, column "duration": "soon"'),
        ("7 soon 3", '"soon" is not a duration'),
        ("priority\n1\n2\n", "--column"),
        ("1 5\n2 3\n3 9\n", "--column"),
        ("job,duration\nA,7,5\n", 'row 2, column "C": "5" has no header'),
        ('job,duration\n"A,7\nB,3\n', "row 2: a quote is never closed"),
        ('job,duration\n"A,7\nB,3\n"C" x,4\n', "row 2: a quote is never closed"),
        ("job;duration\nA;7,5\nB;2,5\nC;1.5\n", '"1.5" does not fit the decimal mark ","'),
        ("job,duration\nA,\nB,3\n", 'row 2, column "duration": an empty cell'),
        ("job,duration\nA,3\nB\n", 'row 3, column "duration": an empty cell'),
        ("job,duration\nA,nan\n", '"nan" is not a duration'),
        ("job,duration\nA,1e400\n", "out of range"),
        ("job,duration\nA,1\nA,2\n", 'row 3, column "job": "A" is also in row 2'),
        ("job,duration,due\nA,1,5\nB,2,\n", 'leaves job "B" with no due date'),
        ("job,duration,release\nA,1,5\n", "needs a due date"),
        ("Díl,Trvání\nP,5\nQ,3\n", '"Díl", "Trvání"'),
        ("", "is empty"),
        ("<html><table>", "web page"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x01\x02\x00\x00\x03\x01", "not text"),
    ],
)
def test_what_could_be_misread_is_refused(desk, text, words):
    assert words in desk.refusal(text)


def test_the_decimal_mark_is_decided_for_the_whole_file(desk):
    assert jobs(desk.read("job;duration;late cost\nA;1,250;0,5\n")) == {"A": 1.25}
    assert jobs(desk.read("job;duration;late cost\nA;1,250;0.5\n")) == {"A": 1250}
    assert jobs(desk.read("job;duration;price\nA;1,250;9,99\n")) == {"A": 1.25}
    assert jobs(desk.read("job,duration\nA,1.250\n")) == {"A": 1.25}
    assert jobs(desk.read("job;duration;due\nA;1,25;31.03.2027\n", unit="h")) == {"A": 1.25}


@pytest.mark.parametrize(
    "text",
    [
        "job;duration\nA;1,250\nB;3\n",
        'job,duration\nA,"1,250"\n',
        "job;duration\nA;1.250\n",
        "1,250\n3\n",
        "1,250",
    ],
)
def test_a_number_that_could_be_either_needs_the_option(desk, text):
    assert "--decimal" in desk.refusal(text)
    assert {desk.read(text, decimal=mark).durations[0] for mark in ".,"} == {1.25, 1250}


@pytest.mark.parametrize(
    "last_rows",
    [
        "Total,10,",
        "TOTAL:,,",
        ",10,Разом",
        "Grand total,11,",
        ",10,",
        "Total hours,10,",
        "Итого,10,\nSigned,,",
    ],
)
def test_a_total_row_is_skipped_with_a_notice(desk, last_rows):
    assert jobs(desk.read(f"job,duration,customer\nA,7,x\nB,3,y\n{last_rows}\n")) == {"A": 7, "B": 3}
    assert "skipped row 4 as a total" in desk.notices


def test_an_average_row_is_skipped_too(desk):
    for closing in ("Average,3.5\nTotal,7", "Total,7\nAverage,3.5"):
        assert jobs(desk.read(f"job,hours\nA,4\nB,3\n{closing}\n")) == {"A": 4, "B": 3}


def test_subtotals_are_skipped_too(desk):
    text = "job,duration\nA,7\nB,3\nSubtotal,10\nC,1:00\nSubtotal,1h\nTotal,70\n"
    assert jobs(desk.read(text)) == {"A": 7, "B": 3, "C": 60}


def test_a_total_under_a_bare_column_of_names_and_numbers(desk):
    assert jobs(desk.read("Завдання;Тривалість\nА;7,5\nБ;3\nВсього;10,5\n")) == {"А": 7.5, "Б": 3}


@pytest.mark.parametrize("row", ["Total rebuild,4,", "C,10,Total", "Total,2,", "Summer order,10,"])
def test_a_job_that_only_sounds_like_a_total_stays(desk, row):
    assert desk.read(f"job,duration,customer\nA,7,x\nB,3,y\n{row}\n").job_count == 3


def test_bad_cells_are_listed_together_by_spreadsheet_row(desk):
    rows = "".join(f"J{index},soon,-1\n" for index in range(30))
    lines = desk.refusal(f'Title\n\njob,duration,weight\n"two\nlines",1,1\n{rows}').splitlines()
    assert lines[0] == "60 values cannot be used."
    assert lines[1].startswith('  jobs.csv, row 5, column "duration": "soon" is not a duration. Write it as')
    assert lines[2] == '  jobs.csv, row 5, column "weight": "-1" is negative. Give 0 or more.'
    assert lines[21:] == ["  ... and 40 more."]


def test_open_files_are_read(desk):
    assert jobs(dueline.read(io.StringIO("job,duration\nÄ,2\n"))) == {"Ä": 2}
    assert jobs(dueline.read(io.BytesIO(b'{"jobs": [{"duration": 2}]}'))) == {"1": 2}


def test_files_that_cannot_be_read(desk, monkeypatch):
    assert "no such file" in desk.refusal(desk.folder / "absent.csv")
    assert "cannot be read" in desk.refusal(desk.folder)
    monkeypatch.setattr(source, "MOST_FILE_BYTES", 10)
    assert "over the limit" in desk.refusal("1\n" * 6)
    assert "over the limit" in desk.refusal(io.BytesIO(b"1\n" * 6))


def test_columns_lined_up_with_spaces(desk):
    text = "Week 9\nJob        Run time  Due  Weight\nBig frame  4         10   2\nPanel      3         12   5\n"
    problem = desk.read(text)
    assert (problem.name, problem.due.tolist()) == (("Big frame", "Panel"), [10, 12])
    assert "--column" in desk.refusal(text.replace("12", "  "))
