"""The benchmarks' verifier must refuse a false record."""

import importlib.util
from pathlib import Path

import pytest

INSTANCES = {
    "jit_jobshop": "2 2  0 3 3 0.1 0.2  1 2 6 0.1 0.2  1 2 1 0.1 0.2  0 1 4 0.1 0.2",
    "twt_jobshop": "2 2  0 3 1 2 4 0 4  1 2 0 1 9 0 2",
}


@pytest.fixture
def records(tmp_path):
    spec = importlib.util.spec_from_file_location("records", Path(__file__).parents[1] / "benchmarks/record_plans.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.FOLDER = tmp_path / "records"
    for name, text in INSTANCES.items():
        folder = tmp_path / name.replace("_", "-") / "instances"
        folder.mkdir(parents=True)
        (folder / "small.txt").write_text(text)
    return module


@pytest.mark.parametrize(("name", "cost"), [("jit_jobshop", 0.3), ("twt_jobshop", 4)])
def test_only_a_better_plan_replaces_a_record(records, tmp_path, name, cost):
    worse, better = [[0, 9], [0, 3]], [[0, 3], [0, 3]]
    assert records.verify_record(tmp_path, name, "small") is None
    assert [records.keep(tmp_path, name, "small", plan) for plan in (worse, better, worse)] == [True, True, False]
    assert records.verify_record(tmp_path, name, "small") == cost


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("cost 0.29\n0 3\n0 3", "costs 0.3"),
        ("cost 0.3\n0 2\n0 3", "not ready"),
        ("cost 0.3\n0 3\n-1 3", "not ready"),
        ("cost 0.3\n0 3\n0 2", "two steps"),
        ("cost 0.3\n0 3", "one start for each"),
        ("", "not a cost"),
    ],
)
def test_a_false_record_is_refused(records, tmp_path, text, fault):
    (records.FOLDER / "jit_jobshop").mkdir(parents=True)
    (records.FOLDER / "jit_jobshop" / "small.txt").write_text(text)
    with pytest.raises(records.InvalidRecord, match=fault):
        records.verify_record(tmp_path, "jit_jobshop", "small")
