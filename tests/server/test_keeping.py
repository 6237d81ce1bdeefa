"""Nothing is lost: the history on disk, and the saved work's file."""

import json
import signal
import sys
from pathlib import Path

import jsonschema
import msgspec
import pytest
from serving import CHOICES, EXPORT, Served, upload

import dueline
from dueline.app.work import history
from dueline.app.work.history import History
from dueline.app.work.options import WorkFile
from dueline.app.work.state import Work, build_schema, encode_work, parse_work
from dueline.cli import main

ROOT = Path(__file__).parents[2]
FIXTURE = ROOT / "tests/fixtures/work-1/gates.dueline"
SCHEMA = json.loads((ROOT / "docs/schema/work.schema.json").read_text("utf-8"))


def test_a_killed_server_loses_nothing(tmp_path):
    (export := tmp_path / "export.csv").write_text(EXPORT)
    with Served(tmp_path / "kept", export) as first:
        first.send("choose", options=CHOICES)
        first.do("simply", action="plan")
        before = first.do(
            "change", edit={"kind": "fix", "job": "Post/20", "machine": "Mill", "start": "2027-03-03T09:00"}
        )
        first.kill()
    with Served(tmp_path / "kept", export) as second:
        after = second.state()
        assert second.key != first.key
        assert [after[key] for key in ("plan", "overview", "undo")] == [
            before[key] for key in ("plan", "overview", "undo")
        ]
        assert second.do("simply", action="undo")["overview"]["changes"] == []
    assert export.read_text("utf-8") == EXPORT


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_keeps_the_best_plan_so_far(tmp_path):
    (export := tmp_path / "export.csv").write_text(EXPORT)
    with Served(tmp_path / "kept", export) as served:
        served.send("example", name="workshop")
        served.send("simply", action="plan")
        served.until(lambda state: state["plan"])
        status, said = served.end(signal.SIGINT)
    assert (status, "Traceback" in said, export.read_text("utf-8")) == (0, False, EXPORT)
    assert History(tmp_path / "kept").work.load_result().problem.job_count == 125


def test_undo_and_redo_walk_the_steps_and_the_oldest_go(tmp_path, monkeypatch):
    monkeypatch.setattr(history, "MOST_STEPS", 3)
    kept = History(tmp_path)
    for label in "abcd":
        kept.push(Work(label, files=(WorkFile("jobs", label.encode()),)))
    kept.undo()
    kept.undo()
    assert (kept.read_labels(), kept.work.files[0].content) == (("b", "c"), b"b")
    kept.redo()
    kept.push(Work("e"))
    kept.push(Work("f"), replaces_last=True)
    assert kept.read_labels() == ("f", None)
    kept.undo()
    assert kept.work.label == "c"


def test_two_servers_keep_their_work_apart_and_a_damaged_store_is_left_alone(tmp_path):
    (damaged := tmp_path / "work-1.sqlite").write_text("no database" * 100)
    with pytest.warns(dueline.PlanWarning, match="work-1.sqlite is damaged"):
        first, second = History(tmp_path), History(tmp_path)
    first.push(Work("first"))
    second.push(Work("second"))
    assert (first.read_labels()[0], second.read_labels()[0], damaged.read_text("utf-8")) == (
        "first",
        "second",
        "no database" * 100,
    )


def test_a_folder_that_cannot_hold_the_work_is_refused(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(dueline.InputError, match="--keep-in"):
        History(tmp_path / "file")


def list_constraints(schema, definitions):
    """A schema with its references written out, and without the names and descriptions that the code's classes give."""
    if isinstance(schema, list):
        return [list_constraints(each, definitions) for each in schema]
    if not isinstance(schema, dict):
        return schema
    if "$ref" in schema:
        schema = definitions[schema["$ref"].rpartition("/")[2]] | schema
    wording = {"title", "description", "$defs", "$ref", "mapping"}
    return {key: list_constraints(value, definitions) for key, value in schema.items() if key not in wording}


def test_the_schema_is_that_of_the_code_and_of_the_fixture():
    of_code = json.loads(json.dumps(build_schema()))
    assert list_constraints(SCHEMA, SCHEMA["$defs"]) == list_constraints(of_code, of_code["$defs"])
    work = json.loads(FIXTURE.read_text("utf-8"))
    for saved in (parse_work(WorkFile("gates.dueline", FIXTURE.read_bytes())), Work()):
        document = json.loads(encode_work(saved))
        jsonschema.validate(document, SCHEMA)
    for part in ("problem", "plan"):
        jsonschema.validate(work[part], json.loads((ROOT / f"docs/schema/{part}.schema.json").read_text("utf-8")))


def test_saved_work_of_version_1_opens_whole_and_goes_on(served):
    work = parse_work(WorkFile("gates.dueline", FIXTURE.read_bytes()))
    assert [msgspec.to_builtins(fact.edit)["kind"] for fact in work.log] == [
        "fix",
        "due",
        "down",
        "status",
        "rush",
        "promise",
    ]
    assert work.load_result().to_dict()["jobs"] == work.plan["jobs"]
    state = served.do("bring", files=[upload("gates.dueline", FIXTURE.read_bytes())])
    assert (state["files"], state["plan"]["headline"]) == (["export.csv"], "Plan for 4 orders (7 steps) on 3 machines")
    state = served.do("withdraw", edit=state["overview"]["changes"][-2]["edit"])
    assert state["plan"]["headline"] == "Plan for 3 orders (5 steps) on 3 machines"


def test_the_command_line_reads_its_problem_its_plan_and_its_settings(tmp_path, capsys):
    work, cost = str(FIXTURE), json.loads(FIXTURE.read_text("utf-8"))["plan"]["cost"]
    (export := tmp_path / "export.csv").write_text(EXPORT)
    for arguments in (["solve", work, "--threads", "1"], ["check", work, work]):
        assert main([*arguments, "--format", "json"]) == 0
        assert json.loads(capsys.readouterr().out)["cost"] == pytest.approx(cost)
    again = ["replan", str(export), work, "--settings", work, "--start", "2027-03-01 09:00", "--threads", "1"]
    assert main([*again, "--format", "json"]) == 0
    assert "Gate/10" not in [row["name"] for row in json.loads(capsys.readouterr().out)["jobs"]]


def test_work_with_no_plan_is_still_a_problem(served, tmp_path):
    served.send("example", name="paint-line")
    (saved := tmp_path / "work.dueline").write_bytes(served.request("/api/download/dueline").body)
    problem = dueline.read(saved)
    assert (problem.job_count, problem.machine_names, bool(problem.setups)) == (9, ("Booth 1", "Booth 2"), True)
    with pytest.raises(dueline.InputError, match="holds no plan yet"):
        dueline.read_plan(saved, problem)


@pytest.mark.parametrize(
    ("old", "new", "why"),
    [
        ('"version":1', '"version":99', "Upgrade dueline"),
        ('"kind":"fix"', '"kind":"glue"', "not as dueline wrote it"),
        ('"position"', '"place"', "damaged"),
        ('"lower_bound":', '"lower_bound":"none","was":', "damaged"),
        ("}\n", "", "cut short"),
    ],
)
def test_saved_work_that_cannot_be_opened_leaves_the_work_as_it_is(served, old, new, why):
    assert why in served.refusal("bring", files=[upload("work.dueline", FIXTURE.read_text("utf-8").replace(old, new))])
