"""Sets of small whole numbers as bits, for finding the next member quickly."""

from typing import Any

from numba import boolean
from numba.extending import intrinsic

from dueline.model.columns import Ints
from dueline.solvers.core.kernel import inline


def count_words(count: int) -> int:
    """Return the length of the array that holds a set of numbers below `count`."""
    return count // 64 + 1


@inline
def flip(bits: Ints, member: int) -> None:
    """Add a member to the set, or take it out if it is there."""
    bits[member >> 6] ^= 1 << (member & 63)


@inline
def has_member(bits: Ints, member: int) -> bool:
    """Tell whether a number is in the set."""
    return bool((bits[member >> 6] >> (member & 63)) & 1)


@intrinsic  # type: ignore[untyped-decorator]
def _count_trailing_zeros(_: Any, word: Any) -> Any:
    def write_code(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.cttz(values[0], context.get_constant(boolean, False))

    return word(word), write_code


@inline
def find_next_member(bits: Ints, first: int) -> int:
    """Return the least member that is at least `first`, or -1."""
    index = first >> 6
    word = bits[index] & (-1 << (first & 63))
    while word == 0:
        index += 1
        if index == len(bits):
            return -1
        word = bits[index]
    return 64 * index + int(_count_trailing_zeros(word))
