"""Tables of setups, from the forms that callers give them in."""

from collections.abc import Iterator, Mapping
from typing import Any

from dueline.model.columns import is_single, parse_label, parse_number, refuse_unknown_keys
from dueline.model.errors import InputError
from dueline.model.fields import SETUP_FIELDS
from dueline.model.text import enquote

Pair = tuple[str | None, str]
Setups = Mapping[Pair, float]


class FrozenSetups(Mapping[Pair, float]):
    """Unlike a mapping proxy, this can be pickled and hashed, as a machine must be."""

    def __init__(self, times: Setups) -> None:
        self._times = dict(times)

    def __getitem__(self, pair: Pair) -> float:
        return self._times[pair]

    def __iter__(self) -> Iterator[Pair]:
        return iter(self._times)

    def __len__(self) -> int:
        return len(self._times)

    def __hash__(self) -> int:
        return hash(frozenset(self._times.items()))

    def __repr__(self) -> str:
        return repr(self._times)


def parse_setups(setups: Any, prefix: str = "") -> dict[str | None, dict[Pair, float]]:
    """Setups by the name of their machine, and under None those of all machines.

    They come as a mapping `(from, to) -> time`, as triples, or as the objects of the JSON.
    """
    tables: dict[str | None, dict[Pair, float]] = {None: {}}
    if isinstance(setups, Mapping):
        setups = [(*pair, time) if isinstance(pair, tuple) else pair for pair, time in setups.items()]
    if setups is not None and is_single(setups):
        raise InputError(f"{prefix}setups: {enquote(setups)} is not a list. Give a list of from, to and time.")
    for index, setup in enumerate(() if setups is None else setups):
        place = f"{prefix}setup {index + 1}"
        machine, pair, time = _parse_setup(setup, place)
        times = tables.setdefault(machine, {})
        if times.setdefault(pair, time) != time:
            raise InputError(
                f"{place}: {enquote(pair[0])} to {enquote(pair[1])} takes {enquote(time)} here "
                f"and {enquote(times[pair])} earlier. Keep one of the two."
            )
    return tables


def _parse_setup(setup: Any, place: str) -> tuple[str | None, Pair, float]:
    machine = None
    if isinstance(setup, Mapping):
        refuse_unknown_keys(setup, SETUP_FIELDS, place)
        if setup.get("machine") is not None:
            machine = parse_label(setup["machine"], f"{place}, machine")
        if setup.keys() >= {"from", "to", "time"}:
            setup = (setup["from"], setup["to"], setup["time"])
    if not isinstance(setup, tuple | list) or len(setup) != 3:
        raise InputError(
            f"{place}: {enquote(setup)} is incomplete. Give from (null before the first job), to and time."
        )
    pair = (
        None if setup[0] is None else parse_label(setup[0], f"{place}, from"),
        parse_label(setup[1], f"{place}, to"),
    )
    return machine, pair, parse_number(setup[2], f"{place}, time", least=0)
