"""Fills in the HTML templates. Every value is escaped, so a user's text stays text."""

import base64
import re
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from dueline.report import palette
from dueline.report.tables import list_rows

_IMPORT = r'(?m)^import \{[^}]*\} from "\./(.+)";\n'


@cache
def _load_environment() -> Environment:
    loader = PackageLoader("dueline.report")
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    return environment


def fill_template(template: str, **values: Any) -> str:
    """Fill in a file of templates/. It can also use the `palette` and `list_rows`."""
    return _load_environment().get_template(template).render(palette=palette, list_rows=list_rows, **values)


@cache
def bundle_script(module: str) -> str:
    """Join an ES module of scripts/ and those that it imports into one script, as a file on disk may load none.

    So the modules import and export by name only, and no two declare the same name.
    """
    sources: dict[str, str] = {}

    def add(name: str) -> None:
        if name not in sources:
            source = files("dueline.report").joinpath("scripts", name).read_text("utf-8")
            for imported in re.findall(_IMPORT, source):
                add(imported)
            sources[name] = re.sub(r"(?m)^export |^ *(//.*|/\*\*(?s:.*?)\*/)\n", "", re.sub(_IMPORT, "", source))

    add(module)
    return "".join(sources.values())


def embed_svg(svg: bytes) -> str:
    """Turn a picture into an address that holds the picture itself."""
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
