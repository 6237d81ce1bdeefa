"""The one way to refuse input, and the one way to give notice of it."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from dueline.model.notices import Level, Location, Notice, Part

_SOURCES = {
    "Problem": "Build one with dueline.Problem or dueline.read.",
    "OrderQuote": "Pass what dueline.quote_order returns.",
    "Result": "Pass what dueline.solve returns.",
    "Schedule": "Pass result.schedule, which is None where there is no plan.",
}


class InputError(ValueError):
    """The input cannot be used. The message names the place, the value and the remedy.

    Attributes:
        notice: The same as a value, with a code, the place and the remedies.
    """

    def __init__(self, *parts: Part, code: str = "bad-input", place: Location | None = None, **facts: Any) -> None:
        self.notice = Notice.from_parts(code, "error", *parts, place=place, **facts)
        super().__init__(str(self.notice))


class DuelineWarning(UserWarning):
    """The input was accepted, but the user should know how it was taken.

    Attributes:
        notice: The same as a value, with a code, the place and the remedies.
    """

    def __init__(self, *parts: Part, code: str = "", place: Location | None = None, **facts: Any) -> None:
        level: Level = "warning" if isinstance(self, PlanWarning) else "note"
        self.notice = Notice.from_parts(code or level, level, *parts, place=place, **facts)
        super().__init__(str(self.notice))


class PlanWarning(DuelineWarning):
    """Something was left out or guessed that could change the plan."""


def require(value: object, kind: type, caller: str) -> None:
    """Refuse an argument of another type, such as a problem in the place of its result."""
    if not isinstance(value, kind):
        found = "None" if value is None else type(value).__name__
        raise InputError(f"{caller} takes a {kind.__name__}, not {found}. {_SOURCES[kind.__name__]}")


@contextmanager
def prefix_errors(label: str, place: Location | None = None) -> Iterator[None]:
    """Put a label, such as a file's name, before any `InputError`. It keeps its code, facts and remedies."""
    try:
        yield
    except InputError as error:
        inner = error.notice
        raise InputError(f"{label}: ", inner, code=inner.code, place=inner.place or place, **inner.facts) from None


# Python's own catch_warnings would also catch those of other threads.
_collected: ContextVar[list[DuelineWarning] | None] = ContextVar("collected", default=None)


@contextmanager
def collect_notices(notices: list[DuelineWarning]) -> Iterator[None]:
    """Put notes and warnings on a list, in the place of giving them."""
    token = _collected.set(notices)
    try:
        yield
    finally:
        _collected.reset(token)


def notify(*parts: Part, code: str = "", place: Location | None = None, **facts: Any) -> None:
    """Say how the input was taken. The arguments are those of a `Notice`."""
    give_notice(DuelineWarning(*parts, code=code, place=place, **facts))


def warn(*parts: Part, code: str = "", place: Location | None = None, **facts: Any) -> None:
    """Say that something was left out or guessed that could change the plan. The arguments are those of a `Notice`."""
    give_notice(PlanWarning(*parts, code=code, place=place, **facts))


def give_notice(notice: DuelineWarning, stacklevel: int = 4) -> None:
    """Give a note or a warning as it is: to the list that is collecting them, or else as a Python warning."""
    if (notices := _collected.get()) is None:
        warnings.warn(notice, stacklevel=stacklevel)
    else:
        notices.append(notice)
