"""Settings: the options that describe a shop and its files, kept in TOML so that an export is taught once."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from numbers import Real
from pathlib import Path, PurePath
from typing import Any, NoReturn

from dueline.files.cells.typed_values import format_cell
from dueline.files.formats.json_reading import parse_json
from dueline.files.formats.saved_work import SUFFIX, get_work_part, is_saved_work
from dueline.files.formats.source import Source, load
from dueline.files.tables.options import JOB_OPTIONS, ReadOptions, is_machine_file
from dueline.model.errors import InputError, notify, prefix_errors
from dueline.model.notices import Location, Remedy, join_parts
from dueline.model.text import enquote, list_names, suggest

VERSION = 1

_FILES = ("machines", "setups", "routing", "calendar", "downtime")
_TABLES = ("columns", "column_units", "sheets")
_VALUE = (str, int, float)
# Each key, with the types that its value may have in the file.
_KEYS: dict[str, tuple[type, ...]] = {
    "machines": (str, int, list),
    **dict.fromkeys(_FILES[1:], (str,)),
    **dict.fromkeys(("speeds", "time_factors", "days_off", "leave_out"), (*_VALUE, list)),
    **dict.fromkeys(("start", *JOB_OPTIONS), _VALUE),
    **dict.fromkeys(("goal", "unit", "timezone", "hours", "date_order", "decimal", "sheet", "encoding"), (str,)),
    **dict.fromkeys(("no_late", "strict"), (bool,)),
    "priority": (str, dict),
    **dict.fromkeys(_TABLES, (dict,)),
}
_TYPE_NAMES = {str: "text in quotes", int: "a number", bool: "true or false", dict: "a table"}
_A_DATE = r"[0-9]{4}|[0-9][-./][0-9]{1,2}[-./][0-9]|[0-9] ?[^\W\d]{3,}\.? [0-9]"


def build_options(keywords: Mapping[str, Any]) -> ReadOptions:
    """The keywords of `read` as options. Those that are given win over the file that `settings` names."""
    given = {name: value for name, value in keywords.items() if value is not None and value is not False}
    path = given.pop("settings", None)
    saved = {} if path is None else _load_settings(path)
    if given.keys() & {"speeds", "time_factors"}:
        saved = {name: value for name, value in saved.items() if name not in ("speeds", "time_factors")}
    for name in saved.keys() & given.keys():
        if name in _TABLES and isinstance(given[name], Mapping):
            # A header that is now given to another field leaves its saved one.
            taken = set(filter(None, given[name].values())) if name != "column_units" else set()
            given[name] = {field: each for field, each in saved[name].items() if each not in taken} | {**given[name]}
        elif name == "leave_out":
            given[name] = [*_to_list(saved[name]), *_to_list(given[name])]
    return ReadOptions(**saved | given)


def _to_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _load_settings(path: Any) -> dict[str, Any]:
    import tomllib

    source = load(path, protect=False)
    try:
        document = _read_work_settings(source) or tomllib.loads(source.content.decode("utf-8-sig"))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        _refuse(source.label, f" is not TOML in UTF-8: {error}. Mend it, or save the settings again.")
    version = document.pop("version", None)
    if type(version) is not int or version < 1:
        _refuse(source.label, f" is no file of settings: it should begin with version = {VERSION}.")
    if version > VERSION:
        _refuse(source.label, f" has version {version}, which this dueline cannot read. Upgrade dueline.")
    settings = {name.replace("-", "_"): _format_dates(value) for name, value in document.items()}
    for name, value in settings.items():
        _check(source.label, name, value)
        if name in _FILES and isinstance(value, str) and value != "-":
            beside = os.path.join(os.path.dirname(source.label), os.path.expanduser(value))
            if name != "machines" or is_machine_file(value) or os.path.isfile(beside):
                settings[name] = os.path.normpath(beside) if ".." not in beside else beside
    with prefix_errors(source.label, Location(source.label)):
        ReadOptions(**settings)
    return settings


def _refuse(label: str, reason: str, **facts: Any) -> NoReturn:
    raise InputError(label, reason, code="bad-settings", place=Location(label), **facts) from None


def _read_work_settings(source: Source) -> dict[str, Any] | None:
    """The choices that were made on the page, less the start, which held for its own plan."""
    if not source.label.lower().endswith(SUFFIX):
        return None
    document = parse_json(source.label, source.content.decode("utf-8-sig"))
    options = get_work_part(source.label, document, "options") if is_saved_work(document) else None
    return None if options is None else {"version": VERSION} | {key: options[key] for key in options.keys() - {"start"}}


def _format_dates(value: Any) -> Any:
    """TOML has dates and times of its own."""
    if isinstance(value, list):
        return [format_cell(each) if hasattr(each, "isoformat") else each for each in value]
    return format_cell(value) if hasattr(value, "isoformat") else value


def _check(label: str, name: str, value: Any) -> None:
    if name not in _KEYS:
        _refuse(label, f": {enquote(name)} is not a setting. {suggest(name, _KEYS)}", setting=name)
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    allowed = (str,) if name in _TABLES else _VALUE
    if type(value) not in _KEYS[name] or any(type(part) not in allowed for part in parts):
        wanted = "a table of texts" if name in _TABLES else _TYPE_NAMES[_KEYS[name][0]]
        _refuse(label, f", {name}: {enquote(value)} cannot be used. Give {wanted}.", setting=name)


def save_settings(options: ReadOptions, path: str | os.PathLike[str]) -> None:
    """Write the options, less a start or due date that holds for one plan only."""
    from dueline.files.formats.saving import check_targets, save

    (target,) = check_targets([path], [".toml"])
    if target.is_file() and target.stat().st_size:
        try:
            _load_settings(target)
        except InputError:
            _refuse(str(target), " exists and holds something else than settings. Choose another name.")
    values = {name: getattr(options, name) for name in _KEYS}
    values = {name: value for name, value in values.items() if value is not None and value is not False}
    if dated := [name for name in ("start", "due") if re.search(_A_DATE, format_cell(values.get(name)))]:
        text = f"{target} leaves out ", join_parts(" and ", map(Remedy, dated)), ": a date holds for one plan only."
        notify(text, code="dates-not-saved", place=Location(str(target)))
    plain = {name: _to_plain(name, value, target) for name, value in values.items() if name not in dated}
    lines = ["# Settings for dueline. Paths are relative to this file.", f"version = {VERSION}"]
    lines += [
        _format_entry(name, value) for name, value in plain.items() if not isinstance(value, dict) and value != []
    ]
    for name, table in plain.items():
        if isinstance(table, dict) and table:
            lines += ["", f"[{name}]", *map(_format_entry, table, table.values())]
    save(target, "\n".join([*lines, ""]).encode(errors="replace"))


def _to_plain(name: str, value: Any, target: Path) -> Any:
    """A value as text, a number, or a list or table of those."""
    if name in _FILES and (name != "machines" or is_machine_file(value)):
        if not isinstance(value, str | os.PathLike) or value == "-":
            text = f"{name}: settings can only name a file. Save this table as one, and give its path."
            raise InputError(text, code="setting-needs-file", setting=name)
        path = os.path.abspath(os.path.expanduser(value))
        with suppress(ValueError):  # on another drive
            path = os.path.relpath(os.path.realpath(path), os.path.realpath(target.parent))
        return PurePath(path).as_posix()
    if isinstance(value, Mapping):
        return {str(field): _to_scalar(name, "" if each is None else each) for field, each in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_to_scalar(name, each) for each in value]
    return _to_scalar(name, value)


def _to_scalar(name: str, value: Any) -> Any:
    if isinstance(value, bool):
        return value
    if isinstance(value, Real) and name not in _TABLES:
        return int(float(value)) if float(value).is_integer() else float(value)
    if hasattr(value, "speed"):
        text = f"{name}: settings cannot hold Machine objects such as {list_names([value.name])}. Name a file."
        raise InputError(text, code="setting-needs-file", setting=name)
    return format_cell(value)


def _format_entry(name: str, value: Any) -> str:
    key = name if re.fullmatch("[A-Za-z0-9_-]+", name) else json.dumps(name, ensure_ascii=False)
    # JSON's texts, numbers and lists are TOML's too, except that TOML wants DEL escaped.
    return f"{key} = {json.dumps(value, ensure_ascii=False)}".replace("\x7f", "\\u007f")
