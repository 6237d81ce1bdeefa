"""The page's own files. They are listed and read once, so that no request's path ever reaches the disk."""

from importlib.resources import files
from pathlib import PurePath
from typing import NamedTuple

from dueline.report.templating import fill_template

_FOLDERS = ("server/static", "server/scripts", "report/scripts")
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


class Asset(NamedTuple):
    """One of the page's files, as it is served."""

    content: bytes
    media_type: str


def load_assets() -> dict[str, Asset]:
    """Load the files by their addresses, which follow the package's folders so that scripts' imports hold in both."""
    found = {
        f"/{folder}/{file.name}": Asset(file.read_bytes(), _TYPES[PurePath(file.name).suffix])
        for folder in _FOLDERS
        for file in files("dueline").joinpath(folder).iterdir()
        if PurePath(file.name).suffix in _TYPES
    }
    found["/"] = found.pop("/server/static/index.html")
    found["/report/page.css"] = Asset(fill_template("styles.css").encode(), _TYPES[".css"])
    return found
