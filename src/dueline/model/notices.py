"""Notes, warnings and errors as values, so that a program or a page can act on one without reading its sentence."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Self

from dueline.model.text import enquote

Level = Literal["note", "warning", "error"]

# These options are mappings in Python, and their flags take one pair at a time.
_SINGULAR = {"columns": "column", "column_units": "column_unit", "sheets": "sheet", "promises": "promise"}


@dataclass(frozen=True)
class Remedy:
    """A change to one option that would settle a notice. The terminal shows it as a flag, the page as a button.

    `Remedy("goal", "asap")` is `--goal asap`, `Remedy("columns", "Ship date", key="due")` is
    `--column "due=Ship date"`, and `Remedy("columns", key="due", placeholder="HEADER")` is `--column due=HEADER`.

    Attributes:
        option: The option's name as a Python keyword, which is also its key in the settings.
        value: What to set it to. None leaves that to the user.
        key: The entry to set, where the option is a mapping.
        placeholder: What the flag shows in place of a value that is left to the user.
        quote: The mark that the terminal puts around the argument, or "" for none. None gives double quotes where
            a shell needs them.
        bare: Whether the terminal leaves the flag out, as in the second half of "--column a=HEADER or b=HEADER".
    """

    option: str
    value: str | None = None
    key: str | None = None
    placeholder: str = ""
    quote: str | None = field(default=None, compare=False, repr=False)
    bare: bool = field(default=False, compare=False, repr=False)

    @classmethod
    def for_column(cls, name: str, header: str | None = None, *, quote: str = '"', bare: bool = False) -> Self:
        """Make the remedy that reads a field from a column.

        Args:
            name: The field, as `columns=` spells it.
            header: The column's header. None leaves the choice to the user, and "" reads the field from no column.
            quote: The mark around the argument, where it has a header.
            bare: Whether the terminal leaves the flag out.
        """
        return cls("columns", header, name, "HEADER" if header is None else "", quote if header else None, bare)

    def to_dict(self) -> dict[str, Any]:
        """Return the change as plain values for JSON, with the `flag` that the terminal shows."""
        return {name: getattr(self, name) for name in ("option", "value", "key", "placeholder")} | {"flag": str(self)}

    def __str__(self) -> str:
        flag = "" if self.bare else "--" + _SINGULAR.get(self.option, self.option).replace("_", "-")
        argument = self.placeholder if self.value is None else self.value
        argument = argument if self.key is None else f"{self.key}={argument}"
        if self.quote == '"' or (self.quote is None and not re.fullmatch(r"[\w=.,:/+-]*", argument)):
            argument = enquote(argument)  # a header may hold control characters
        elif self.quote:
            argument = self.quote + argument + self.quote
        return f"{flag} {argument}".strip()


class Location(NamedTuple):
    """Where in the input a notice applies, as far as that is known. `row` counts from 1, and `column` is a header."""

    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None


@dataclass(frozen=True)
class Notice:
    """One thing that the user is told. `str(notice)` is its sentence, with each remedy as a flag.

    Attributes:
        code: What kind of notice it is, such as "hidden-rows". The sentence may be reworded; the code stays.
        level: A note says how the input was taken, a warning that the plan may be wrong, an error that there is none.
        parts: The sentence, as text with the remedies in their places.
        place: Where in the input it applies.
        facts: The names and numbers behind the sentence, as plain values.
    """

    code: str
    level: Level
    parts: tuple[str | Remedy, ...]
    place: Location | None = None
    facts: Mapping[str, Any] = field(default_factory=dict, hash=False)

    @classmethod
    def from_parts(cls, code: str, level: Level, *parts: "Part", place: Location | None = None, **facts: Any) -> Self:
        """Join text, remedies, other notices and tuples of all these into one notice."""
        return cls(code, level, tuple(_flatten(parts)), place, facts)

    @property
    def remedies(self) -> tuple[Remedy, ...]:
        """The option changes that the sentence offers."""
        return tuple(part for part in self.parts if isinstance(part, Remedy))

    def to_dict(self) -> dict[str, Any]:
        """Return plain values for JSON. Among the `parts`, a remedy is an object that also has its `flag`."""
        parts = [part if isinstance(part, str) else part.to_dict() for part in self.parts]
        place = self.place and self.place._asdict()
        return {"code": self.code, "level": self.level, "parts": parts, "place": place, "facts": dict(self.facts)}

    def __str__(self) -> str:
        return "".join(map(str, self.parts))


Part = str | Remedy | Notice | tuple["Part", ...]


def join_parts(separator: str, parts: Iterable[Part]) -> tuple[Part, ...]:
    """Put a separator between parts, as `str.join` does between texts."""
    return tuple(each for part in parts for each in (separator, part))[1:]


def _flatten(parts: tuple[Part, ...]) -> Iterator[str | Remedy]:
    for part in parts:
        if isinstance(part, Notice | tuple):
            yield from _flatten(part.parts if isinstance(part, Notice) else part)
        elif part:
            yield part
