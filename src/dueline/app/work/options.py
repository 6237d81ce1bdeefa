"""The files of the work, and the options that they are read with."""

import io
import re
from collections.abc import Sequence
from typing import Any

import msgspec

from dueline.app.reading import Inputs
from dueline.files.formats.source import load


class Record(msgspec.Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """The base of every value that is saved or sent as JSON. It is immutable, and refuses unknown keys."""


class WorkFile(Record, frozen=True):
    """A copy of one of the user's files. Its name is only a label, and is never used as a path."""

    name: str
    content: bytes

    def open(self) -> io.BytesIO:
        """Open the content as a stream, as libraries would take text for a path."""
        stream = io.BytesIO(self.content)
        stream.name = self.name
        return stream


class WorkOptions(Record, frozen=True):
    """The keywords of `read`, each as it would be typed on the command line. Empty text leaves one out.

    None of them can name a file, so that neither a request nor saved work can make the server read one.
    """

    machines: str = ""
    speeds: str = ""
    start: str = ""
    hours: str = ""
    days_off: str = ""
    timezone: str = ""
    due: str = ""
    goal: str = ""
    no_late: bool = False
    early_cost: str = ""
    late_cost: str = ""
    late_fee: str = ""
    margin: str = ""
    priority: str = ""
    unit: str = ""
    date_order: str = ""
    decimal: str = ""
    encoding: str = ""
    columns: dict[str, str] = {}
    column_units: dict[str, str] = {}
    sheets: dict[str, str] = {}
    leave_out: tuple[str, ...] = ()

    def replace(self, values: dict[str, Any]) -> "WorkOptions":
        """Return a copy with some options set to new values. An unknown option or a wrong type is refused."""
        return msgspec.convert(msgspec.to_builtins(self) | values, WorkOptions)

    def to_keywords(self) -> dict[str, Any]:
        """Return the options that are set, as keywords of `read`."""
        given = {name: value for name, value in msgspec.structs.asdict(self).items() if value}
        if "machines" in given:
            given["machines"] = _parse_machines(self.machines)
        return given


def _parse_machines(text: str) -> int | list[str]:
    """Parse a count or names. Text is never returned, as `read` could take it for a path."""
    if re.fullmatch(r"\s*[-+]?[0-9]{1,30}\s*", text):
        return int(text)
    return [name.strip() for name in re.split("[,;\n]", text) if name.strip()]


def to_inputs(files: Sequence[WorkFile], options: WorkOptions) -> Inputs:
    """Open the files, to be read with these options."""
    return Inputs.from_keywords([file.open() for file in files], options.to_keywords())


def load_files(paths: Sequence[str]) -> tuple[WorkFile, ...]:
    """Copy files from the disk. Only paths from the command line may come here, and none from a request."""
    return tuple(WorkFile(each.label.encode(errors="replace").decode(), each.content) for each in map(load, paths))
