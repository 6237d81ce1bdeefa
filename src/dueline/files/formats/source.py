"""The bytes of an input, wherever they come from."""

import os
import stat
import sys
from contextlib import suppress
from typing import IO, Any, NamedTuple

from dueline.files.cells.size_limits import MOST_FILE_BYTES
from dueline.files.cells.table import make_file_error
from dueline.model.errors import InputError

Identity = tuple[int, int, int]

_read_so_far: set[Identity] = set()


class Source(NamedTuple):
    """The content of an input, and the `label` by which messages call it."""

    label: str
    content: bytes

    @property
    def is_workbook(self) -> bool:
        """The content decides, as exports often carry the wrong suffix."""
        return self.content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def is_file(given: object) -> bool:
    """Tell a path or an open file from a data frame."""
    return isinstance(given, str | os.PathLike) or (hasattr(given, "read") and not hasattr(given, "columns"))


def load(given: Any, *, protect: bool = True) -> Source:
    """Read a path, an open file or `-`. With `protect`, no later output may overwrite that file."""
    label = "standard input" if given == "-" else str(getattr(given, "name", "the input"))
    try:
        if given == "-":
            if sys.stdin is None:
                raise make_file_error(label, " is closed. Name a file instead.", code="cannot-read")
            return _read_all(getattr(sys.stdin, "buffer", sys.stdin), label, protect)
        if not isinstance(given, str | os.PathLike):
            return _read_all(given, label, protect)
        label = os.fsdecode(given)
        with open(os.path.expanduser(given), "rb") as file:
            return _read_all(file, label, protect)
    except FileNotFoundError:
        raise make_file_error(label, ": there is no such file. Check its name and folder.", code="no-file") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        text = f" cannot be read: {getattr(error, 'strerror', None) or error}. Name a file that you can open."
        raise make_file_error(label, text, code="cannot-read") from None


def was_read(status: os.stat_result) -> bool:
    """Tell whether this process has read the file as an input, which no output may overwrite."""
    return _identify(status) in _read_so_far


def _identify(status: os.stat_result) -> Identity:
    # The time tells a file from a later one that was given the same inode.
    return status.st_dev, status.st_ino, status.st_mtime_ns


def _read_all(file: IO[Any], label: str, protect: bool) -> Source:
    size = 0
    with suppress(OSError, AttributeError):
        if stat.S_ISREG((status := os.fstat(file.fileno())).st_mode):
            size = status.st_size
            if protect:
                _read_so_far.add(_identify(status))
    pieces: list[bytes] = []
    taken = 0
    while max(size, taken) <= MOST_FILE_BYTES:
        if not (piece := file.read(1 << 24)):
            return Source(label, b"".join(pieces))
        pieces.append(piece.encode(errors="replace") if isinstance(piece, str) else piece)
        taken += len(piece)
    text = f" is over the limit of {MOST_FILE_BYTES >> 20:,} MB. Split it into smaller files."
    raise make_file_error(label, text, code="too-large", limit=MOST_FILE_BYTES)
