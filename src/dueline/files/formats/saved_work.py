"""The work that the page saves, as far as the command line needs it: it holds a problem, a plan and settings."""

from typing import Any

from dueline.files.cells.table import make_file_error
from dueline.model.text import enquote

FORMAT = "dueline-work"
VERSION = 2
SUFFIX = ".dueline"


def is_saved_work(document: Any) -> bool:
    """Tell whether parsed JSON is work that the page saved."""
    return isinstance(document, dict) and document.get("format") == FORMAT


def refuse_newer_work(label: str, document: dict[str, Any]) -> None:
    """Raise `InputError` for saved work of a version that this release cannot read."""
    if (version := document.get("version")) not in range(1, VERSION + 1) or type(version) is not int:
        text = f" has version {enquote(version)}, which this dueline cannot read. Upgrade dueline."
        raise make_file_error(label, text, code="unknown-version")


def get_work_part(label: str, document: Any, part: str) -> Any:
    """The "problem", "plan" or "options" of saved work. Any other document is returned as it is."""
    if not is_saved_work(document):
        return document
    refuse_newer_work(label, document)
    if not isinstance(document.get(part), dict):
        text = f" holds no {part} yet. Open it with dueline serve, make a plan and save it again."
        raise make_file_error(label, text, code="work-not-planned", part=part)
    return document[part]
