"""What a method offers to a run."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from dueline.solvers.core.run import Step


class Strategy(NamedTuple):
    """A method that is ready to run. `kernels` are all that `solve` could call, however long it runs."""

    name: str
    kernels: tuple[Any, ...]
    solve: Callable[[], None]


class Proof(NamedTuple):
    """A source of bounds that runs beside a search. `name` is appended to the strategy's."""

    name: str
    kernels: tuple[Any, ...]
    steps: Iterable[Step]


NO_PROOF = Proof("", (), ())
