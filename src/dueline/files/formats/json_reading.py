"""JSON text to plain values, refusing what `json` would let through in silence."""

import json
import re
from functools import partial
from typing import Any

import numpy as np

from dueline.files.cells.size_limits import MOST_JSON_DEPTH
from dueline.files.cells.table import make_file_error
from dueline.model.errors import InputError
from dueline.model.text import enquote


def is_json(label: str, text: str) -> bool:
    """Tell whether a file is JSON, by its name or by how its text begins."""
    return label.lower().endswith(".json") or bool(re.match(r'\s*(\{\s*["}/\']|\[\s*[-0-9{\]])', text))


def parse_json(label: str, text: str) -> Any:
    """Parse JSON. Bad syntax, a repeated key or deep nesting raises an `InputError` that begins with the label."""
    make_error = partial(make_file_error, label, code="bad-json")

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            seen: set[str] = set()
            repeat = next(name for name, _ in pairs if name in seen or seen.add(name))  # type: ignore[func-returns-value]
            raise make_error(f": the key {enquote(repeat)} appears twice in one object. Keep one.", key=repeat)
        return found

    if not text.strip():
        raise make_error(" is empty. It should hold a JSON object.", code="empty-file")
    outside_strings = np.frombuffer(re.sub(r'"(?:[^"\\]++|\\.)*+"?', "", text).encode(errors="replace"), np.uint8)
    steps = np.isin(outside_strings, list(b"[{")).astype(np.int8) - np.isin(outside_strings, list(b"]}"))
    if steps[steps != 0].cumsum().max(initial=0) > MOST_JSON_DEPTH:
        raise make_error(f" nests deeper than the limit of {MOST_JSON_DEPTH} levels. Flatten it.")
    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        near = text[max(0, error.pos - 15) : error.pos + 15].strip()
        found = f", line {error.lineno}, column {error.colno}: not valid JSON near {enquote(near)} ({error.msg}). "
        raise make_error(
            found, "JSON takes double quotes, no comments and no trailing comma.", row=error.lineno
        ) from None
    except InputError:
        raise
    except ValueError:
        raise make_error(" holds a number of thousands of digits. Give a smaller one.") from None
