"""What the page can ask for. Each arrives as JSON, with its name under "do"."""

from typing import Annotated, Any, Literal

from msgspec import Meta

from dueline.server.choices import File, Record
from dueline.server.edits import Edit, Rush


class _Command(Record, frozen=True, tag_field="do", tag=str.lower):
    pass


class Bring(_Command, frozen=True):
    """Files join the others, or begin new work, or are the next export, to be planned on from `start`."""

    files: Annotated[tuple[File, ...], Meta(max_length=100)]
    how: Literal["add", "fresh", "next"] = "add"
    start: str = ""


class Remove(_Command, frozen=True):
    name: str


class Example(_Command, frozen=True):
    name: str


class Choose(_Command, frozen=True):
    """Some of the options, with new values."""

    options: dict[str, Any]
    label: str = "Change a setting"


class Change(_Command, frozen=True):
    edit: Edit


class Withdraw(_Command, frozen=True):
    """Take back one edit, whenever it was made."""

    edit: Edit


class Quote(_Command, frozen=True):
    order: str | Rush


class Simply(_Command, frozen=True):
    action: Literal["plan", "improve", "stop", "undo", "redo", "clear"]


Command = Bring | Remove | Example | Choose | Change | Withdraw | Quote | Simply
