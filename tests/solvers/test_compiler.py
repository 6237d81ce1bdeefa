"""What `solvers/core/compiler/` writes for itself must mean what it does in Python."""

from typing import NamedTuple

import numba
import numpy as np
import pytest
from numba.core import event

from dueline.model.columns import Floats
from dueline.solvers.core.kernel import Indices, IntTable, inline, kernel, load, routine


class Inner(NamedTuple):
    flag: bool
    table: IntTable
    pair: tuple[int, float]


class Outer(NamedTuple):
    scale: float
    one: Inner
    other: Inner
    places: Indices


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))


@inline
def _chosen(outer: Outer, first: bool) -> Inner:
    return outer.one if first else outer.other


@routine
def _scaled(outer: Outer, count: int, extra: float = 0.5) -> float:
    return outer.scale * count + extra


@kernel
def mixed(outer: Outer, values: Floats, out: Floats) -> None:
    flag, table, pair = _chosen(outer, outer.one.flag)
    table[-1, outer.places[1]] += pair[0]
    out[0] = table[1, -1] + table[0][1] + pair[1] + flag + outer[2].table[-2, 0]
    out[1], out[2] = min(values[0], values[1], 2), max(values[1], values[0])
    out[3], out[-1] = min(outer.places[0], -3) + int(values[-1]), max(len(values), 2.5)
    out[4] = _scaled(outer, 1) + _scaled(outer, outer.places[0], extra=2) + _scaled(outer, len(out), 1.5)


def test_fields_items_and_builtins_give_what_python_does_and_a_routine_is_compiled_once():
    with event.install_recorder("numba:run_pass") as passes:
        load(mixed)
    names = [each.data["name"] for _, each in passes.buffer if each.is_start]
    assert names.count("dueline_lowering [_scaled]") == 1

    for flag in (True, False):
        for values in ([1.5, np.nan, -2.7], [np.nan, 1.5, 2.7], [4.0, 3.0, 0.0]):
            answers = []
            for function in (mixed, mixed.py_func):
                one, other = (Inner(flag, np.arange(6).reshape(2, 3) * k, (k, k / 4)) for k in (1, 7))
                out = np.zeros(6)
                function(Outer(0.25, one, other, np.array([-5, -1], np.int32)), np.array(values), out)
                answers.append([*out, *one.table.flat, *other.table.flat])
            np.testing.assert_array_equal(*answers)
    with pytest.raises(TypeError):
        mixed(Outer(0.25, one, other, np.zeros(2)), np.zeros(3), out)
