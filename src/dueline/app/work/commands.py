"""The commands that a `Planner` executes. As JSON, each has its tag under "do"."""

from typing import Annotated, Any, Literal

from msgspec import Meta

from dueline.app.work.edits import Edit, RushOrder
from dueline.app.work.moments import Moment
from dueline.app.work.options import Record, WorkFile


class _BaseCommand(Record, frozen=True, tag_field="do"):
    pass


class AddFiles(_BaseCommand, frozen=True, tag="bring"):
    """Add files to the work.

    Attributes:
        files: The files. Each replaces one of the same name.
        how: "add" joins them to the others, "fresh" begins new work with them, and "next" takes them for the next
            export, which is planned on from the present plan.
        start: With "next", the moment to plan on from.
    """

    files: Annotated[tuple[WorkFile, ...], Meta(max_length=100)]
    how: Literal["add", "fresh", "next"] = "add"
    start: str = ""


class RemoveFile(_BaseCommand, frozen=True, tag="remove"):
    """Take the file of this name out of the work."""

    name: str


class OpenExample(_BaseCommand, frozen=True, tag="example"):
    """Begin new work with one of the `EXAMPLES`."""

    name: str


class SetOptions(_BaseCommand, frozen=True, tag="choose"):
    """Give some of the `WorkOptions` new values. `label` names the step for undo."""

    options: dict[str, Any]
    label: str = "Change a setting"


class ApplyEdit(_BaseCommand, frozen=True, tag="change"):
    """Make an edit, and plan again. If that would break a promise, the planner is asked first."""

    edit: Edit


class WithdrawEdit(_BaseCommand, frozen=True, tag="withdraw"):
    """Take back one edit, whenever it was made, and plan again."""

    edit: Edit


class QuoteOrder(_BaseCommand, frozen=True, tag="quote"):
    """Find the earliest date for an order of the plan, or for a new one. The work does not change."""

    order: str | RushOrder


class AcceptQuote(_BaseCommand, frozen=True, tag="accept"):
    """Promise one of the dates of the open quote, and take the quote's plan for it."""

    order: str
    date: Moment


class TakeOffered(_BaseCommand, frozen=True, tag="offered"):
    """Add the files of `Planner.offered`, as `AddFiles` would."""

    how: Literal["fresh", "next"]
    start: str = ""


class RunAction(_BaseCommand, frozen=True, tag="simply"):
    """Plan, search longer, stop the search, undo, redo or clear the work; or confirm or cancel what was asked."""

    action: Literal["plan", "improve", "stop", "undo", "redo", "clear", "confirm", "cancel"]


Command = (
    AddFiles
    | RemoveFile
    | OpenExample
    | SetOptions
    | ApplyEdit
    | WithdrawEdit
    | QuoteOrder
    | AcceptQuote
    | TakeOffered
    | RunAction
)
