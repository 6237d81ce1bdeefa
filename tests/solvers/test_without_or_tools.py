"""OR-Tools does not load beside some versions of other libraries. That may cost a proof, and nothing else."""

import math
import sys

import pytest

import dueline
from dueline.solvers.workshop.exact import proof

STEPS = {"machines": 2, "after": [None, ["1"], None, ["3"]]}


@pytest.fixture(autouse=True, params=[ImportError("undefined symbol"), OSError("DLL"), RuntimeError("protobuf")])
def broken_or_tools(request, monkeypatch):
    class Refusal:
        def find_spec(self, name, *_):
            if name.startswith("ortools"):
                raise request.param

    for name in list(sys.modules):
        if name.startswith("ortools") or name.endswith((".exact.cp_sat", ".exact.scip")):
            monkeypatch.delitem(sys.modules, name)
    monkeypatch.setattr(sys, "meta_path", [Refusal(), *sys.meta_path])
    proof._import_solver.cache_clear()
    yield
    proof._import_solver.cache_clear()


def solve_with_note(problem):
    with pytest.warns(dueline.DuelineWarning) as notes:
        result = dueline.solve(problem, max_iterations=3_000, threads=1)
    assert [note.message.notice.code for note in notes] == ["no-exact-solver"]
    assert "integer programming" not in result.method
    return result


@pytest.mark.parametrize("first_duration", [3, math.pi], ids=["whole times", "real times"])
def test_a_workshop_is_still_planned(first_duration):
    problem = dueline.Problem(durations=[first_duration, 4, 2, 5], due=[5, 6, 7, 8], **STEPS)
    result = solve_with_note(problem)
    assert not dueline.check(problem, result.schedule).violations
    assert result.lower_bound <= result.cost == pytest.approx(7, abs=0.01)


def test_a_conflict_that_needs_the_exact_solver_is_left_unknown():
    problem = dueline.Problem(durations=[3, 4, 2, 5], due=8, latest_end=8, **STEPS | {"machines": 1})
    assert solve_with_note(problem).status == "unknown"
