"""A step, and the order in which the steps of one order run: that of their numbers, or else of their rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

Rank = tuple[int, ...]


@dataclass(eq=False, slots=True)
class OrderStep:
    """One job. It has several `rows` where it has a choice of machines. `label` is its step as typed."""

    order: str
    label: str
    rows: list[int]
    operation: str = ""
    rank: Rank = ()
    name: str = ""
    after: list["OrderStep"] = field(default_factory=list)


Order = list[OrderStep]


@lru_cache(maxsize=4096)
def rank_step(step: str) -> Rank | None:
    """The numbers in a step such as 0010, Op 20 or 2.1; None if it has none."""
    numbers = tuple(map(int, re.findall("[0-9]{1,18}", step.removesuffix(".0"))))
    letter = re.fullmatch("[0-9]+([A-Za-z])", step)
    return (*numbers, ord(letter[1].lower())) if letter else numbers or None


def are_numbered(steps: Sequence[str]) -> bool:
    """Whether all begin with a number, or differ in nothing but their numbers. "3D print" and "2D cut" do neither."""
    if all(step.isascii() and step.isdigit() for step in steps):
        return True
    if all(re.fullmatch(r"[0-9]+(?:[.,-][0-9]+)*(?:[A-Za-z]|[.:]? .*)?", step) for step in steps):
        return True
    return all(map(rank_step, steps)) and len({re.sub("[0-9]+", "0", step.casefold()) for step in steps}) == 1
