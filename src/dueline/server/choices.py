"""What the planner says about the files and the shop. These are keywords of `read`, less all that can name a file."""

import io
import re
from collections.abc import Sequence
from typing import Any

import msgspec


class Record(msgspec.Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    pass


class File(Record, frozen=True):
    """A copy of a file. Its name is only a label."""

    name: str
    content: bytes

    def opened(self) -> io.BytesIO:
        """Libraries take text for a path, so they are only ever given an open file."""
        stream = io.BytesIO(self.content)
        stream.name = self.name
        return stream


class Options(Record, frozen=True):
    """Each as it would be typed on the command line."""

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

    def changed(self, values: dict[str, Any]) -> "Options":
        return msgspec.convert(msgspec.to_builtins(self) | values, Options)

    def keywords(self) -> dict[str, Any]:
        given = {name: value for name, value in msgspec.structs.asdict(self).items() if value}
        if "machines" in given:
            given["machines"] = _count_or_names(self.machines)
        return given


def _count_or_names(text: str) -> int | list[str]:
    """Never text, which `read` could take for a path."""
    if re.fullmatch(r"\s*[-+]?[0-9]{1,30}\s*", text):
        return int(text)
    return [name.strip() for name in re.split("[,;\n]", text) if name.strip()]


def opened(files: Sequence[File]) -> list[io.BytesIO]:
    return [file.opened() for file in files]
