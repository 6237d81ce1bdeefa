"""The zip package of an xlsx or ods file, and its XML parts as a stream of events."""

import io
import zipfile
from collections.abc import Callable
from functools import partial
from xml.parsers import expat

from dueline.files.cells.size_limits import MOST_PACKING_RATIO, MOST_UNPACKED_BYTES
from dueline.files.cells.table import make_file_error
from dueline.files.formats.source import Source

Attributes = dict[str, str]

_SMALL_BYTES = 1 << 26
_PIECE_BYTES = 1 << 24
# XML forbids these, but order systems copy them in from their databases.
_CONTROL_BYTES = bytes(set(range(32)) - set(b"\t\n\r"))


class LocalNames(dict[str, str]):
    """XML names without their prefixes, which each program chooses freely."""

    def __missing__(self, name: str) -> str:
        return self.setdefault(name, name.rpartition(":")[2])


LOCAL = LocalNames()


class Package:
    """A zip file of XML parts. One that would unpack to an unreasonable size is refused."""

    def __init__(self, source: Source) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(source.content))
        self._parts = {_normalize_name(part.filename): part for part in self._zip.infolist()}
        unpacked = sum(part.file_size for part in self._zip.infolist())
        limit = min(MOST_UNPACKED_BYTES, max(_SMALL_BYTES, MOST_PACKING_RATIO * len(source.content)))
        if unpacked > limit:
            found = f" unpacks to {unpacked >> 20:,} MB, over the limit of {limit >> 20:,} MB for its size. "
            raise make_file_error(source.label, found, "Save the sheet of jobs as CSV.", code="too-large", limit=limit)

    def __contains__(self, name: str) -> bool:
        return _normalize_name(name) in self._parts

    def parse(
        self,
        name: str,
        start: Callable[[str, Attributes], object],
        end: Callable[[str], object] | None = None,
        text: Callable[[str], object] | None = None,
    ) -> None:
        """Report each tag and text of a part. No tree is built, so a part of any size takes little memory."""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
        parser.EntityDeclHandler = _refuse_entity
        # Read in pieces, zipfile stops at the declared size, so a false size cannot unpack to more.
        with self._zip.open(self._parts[_normalize_name(name)]) as part:
            is_utf16 = b"\0" in part.peek(4)[:4]  # type: ignore[attr-defined]
            for count, piece in enumerate(iter(partial(part.read, _PIECE_BYTES), b"")):
                clean = piece if is_utf16 else piece.translate(None, _CONTROL_BYTES)
                parser.Parse(clean if count else clean.lstrip(), False)
        parser.Parse(b"", True)

    def list_tags(self, name: str) -> list[tuple[str, Attributes]]:
        """The opening tags of a small part, in order and without prefixes. A missing part has none."""
        found: list[tuple[str, Attributes]] = []
        if name in self:
            self.parse(name, lambda tag, attributes: found.append((LOCAL[tag], strip_prefixes(attributes))))
        return found


def strip_prefixes(attributes: Attributes) -> Attributes:
    """Return the attributes by their names without XML prefixes."""
    return {LOCAL[name]: value for name, value in attributes.items()}


def _normalize_name(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").lower()


def _refuse_entity(*_: object) -> None:
    raise expat.ExpatError("no spreadsheet declares entities, and they can expand without end")
