"""Writing files where the disk is full, the name is not allowed or another program is in the way."""

import errno
import io
import os
import re
import subprocess
import sys
import tempfile

import pytest

import dueline
from dueline.files.formats.workbook_writer import write_workbook

# A short plan runs out of room as its parts are packed, and a long one as its rows are written.
WITH_LITTLE_ROOM = """
import resource, sys, numpy, dueline, dueline.cli
resource.setrlimit(resource.RLIMIT_FSIZE, [int(sys.argv[1])] * 2)
for count in (2, 500):
    problem = dueline.Problem(durations=[1] * count, due=1)
    schedule = dueline.Schedule(numpy.zeros(count), numpy.arange(count), numpy.arange(count) + 1, due=1)
    facts = dict(status="feasible", method="by hand", runtime=0.0, lower_bound=0.0, cost=1.0, due=1.0)
    try:
        dueline.write(dueline.Result(problem=problem, schedule=schedule, **facts), "plan.xlsx")
    except dueline.InputError as error:
        print("Error:", error, file=sys.stderr)
sys.exit(dueline.cli.main(["template", "template.xlsx"]))
"""


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The folder for temporary files, of this process and of its children."""
    (folder := tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def make_workbook(*sheet_names):
    file = io.BytesIO()
    with write_workbook(file) as book:
        for name in sheet_names:
            book.add_table(name, {"Job": ["A"]})
    return file.getvalue()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on the size of a process's files")
@pytest.mark.parametrize("room", [0, 1_000, 5_000])
def test_a_workbook_with_no_room_is_refused_and_leaves_nothing_behind(tmp_path, scratch, room):
    (target := tmp_path / "plan.xlsx").write_bytes(b"old")
    command = [sys.executable, "-B", "-c", WITH_LITTLE_ROOM, str(room)]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", cwd=tmp_path)
    assert re.fullmatch(r"(Error: The workbook cannot be put together .* TMPDIR .*\n){3}", run.stderr), run.stderr
    assert (run.returncode, target.read_bytes()) == (2, b"old")
    assert sorted(tmp_path.rglob("*")) == [target, scratch]


def test_an_interrupted_workbook_closes_and_removes_its_temporary_files(scratch):
    with pytest.raises(KeyboardInterrupt), write_workbook(io.BytesIO()) as book:  # noqa: PT012
        sheet = book.add_table("Plan", {"Job": ["A"]})
        raise KeyboardInterrupt
    assert sheet.row_data_fh.closed
    assert make_workbook("Plan").startswith(b"PK")
    assert not list(scratch.iterdir())


def test_a_temporary_folder_that_denies_writing_is_tried_once(scratch, monkeypatch):
    tries = []

    def deny(path, *_):
        tries.append(path)
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(os, "mkdir", deny)
    with pytest.raises(dueline.InputError, match="temporary files: Access is denied"):
        make_workbook("Plan")
    assert len(tries) == 1
