"""What a method offers to a run."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from dueline.solvers.core.run import Step


class Strategy(NamedTuple):
    """`kernels` are all that `solve` could call, however long it runs."""

    name: str
    kernels: tuple[Any, ...]
    solve: Callable[[], None]


class Proof(NamedTuple):
    name: str
    kernels: tuple[Any, ...]
    steps: Iterable[Step]


NO_PROOF = Proof("", (), ())
