"""The one way to refuse input, and the one way to give notice of it."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_SOURCES = {
    "Problem": "Build one with dueline.Problem or dueline.read.",
    "Result": "Pass what dueline.solve returns.",
    "Schedule": "Pass result.schedule, which is None where there is no plan.",
}


class InputError(ValueError):
    """The input cannot be used. The message names the place, the value and the remedy."""


class DuelineWarning(UserWarning):
    """The input was accepted, but the user should know how it was taken."""


class PlanWarning(DuelineWarning):
    """Something was left out or guessed that could change the plan."""


def require(value: object, kind: type, caller: str) -> None:
    """Refuse an argument of another type, such as a problem in the place of its result."""
    if not isinstance(value, kind):
        found = "None" if value is None else type(value).__name__
        raise InputError(f"{caller} takes a {kind.__name__}, not {found}. {_SOURCES[kind.__name__]}")


# Python's own catch_warnings would also catch those of other threads.
_collected: ContextVar[list[DuelineWarning] | None] = ContextVar("collected", default=None)


@contextmanager
def collected_in(notices: list[DuelineWarning]) -> Iterator[None]:
    """Put notes and warnings on a list, in the place of giving them."""
    token = _collected.set(notices)
    try:
        yield
    finally:
        _collected.reset(token)


def notify(text: str) -> None:
    _give(DuelineWarning(text))


def warn(text: str) -> None:
    _give(PlanWarning(text))


def _give(notice: DuelineWarning) -> None:
    if (notices := _collected.get()) is None:
        warnings.warn(notice, stacklevel=4)
    else:
        notices.append(notice)
