"""Time zones over whole arrays. Both wall times and instants are seconds since 1970."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from dueline.model.errors import InputError
from dueline.model.notices import Remedy
from dueline.model.text import enquote

Seconds = NDArray[np.float64]

EPOCH = datetime(1970, 1, 1)
# Two days inside Python's calendar, so that no offset can push a date out of it.
FIRST_SECOND = (datetime(1, 1, 3) - EPOCH).total_seconds()
LAST_SECOND = (datetime(9999, 12, 30) - EPOCH).total_seconds()
_WEEK = 7 * 86_400
# An abbreviation can stand for several zones, so it is refused, with the likeliest of them as a hint.
_ABBREVIATIONS = {
    "America/Los_Angeles": "PST PDT PT Pacific",
    "America/Denver": "MDT MT Mountain",
    "America/Chicago": "CST CDT CT Central",
    "America/New_York": "EDT ET Eastern",
    "America/Sao_Paulo": "BRT",
    "Europe/London": "BST",
    "Europe/Lisbon": "WEST",
    "Europe/Berlin": "CEST MEZ MESZ",
    "Europe/Kyiv": "EEST",
    "Africa/Johannesburg": "SAST",
    "Asia/Kolkata": "IST",
    "Asia/Singapore": "SGT",
    "Asia/Tokyo": "JST",
    "Asia/Seoul": "KST",
    "Australia/Sydney": "AEST AEDT",
    "Pacific/Auckland": "NZST NZDT",
}


@lru_cache(maxsize=32)
def find_zone(name: str) -> tzinfo:
    """The zone with this IANA name, in any letter case, or a fixed offset such as `+02:00`."""
    if fixed := re.fullmatch(r"(?:UTC|GMT)?([+-])([01]?[0-9])(?::?([0-5][0-9]))?", name, re.I):
        offset = timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        return timezone(-offset if fixed[1] == "-" else offset)
    import zoneinfo

    try:
        return zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        known = {key.casefold(): key for key in sorted(zoneinfo.available_timezones())}
    if name.casefold() in known:
        return zoneinfo.ZoneInfo(known[name.casefold()])
    text = f"{enquote(name)} is not a time zone. Give "
    if likeliest := _guess_zone(name, known.values()):
        raise InputError(text, Remedy("timezone", likeliest), " if you mean that one.", code="unknown-zone")
    raise InputError(text, Remedy("timezone"), " a name such as Europe/Kyiv.", code="unknown-zone")


def _guess_zone(name: str, zones: Iterable[str]) -> str | None:
    """The zone that is meant by an abbreviation, a name from Windows, or a city that may be misspelt."""
    from difflib import get_close_matches

    from tzlocal.windows_tz import win_tz

    wanted = re.sub(r"( (standard|daylight|summer))? time$", "", name.strip().casefold())
    meant = {each.casefold().removesuffix(" standard time"): zone for each, zone in win_tz.items()}
    meant |= {each.casefold(): zone for zone, names in _ABBREVIATIONS.items() for each in names.split()}
    cities = {zone.rpartition("/")[2].casefold(): zone for zone in zones if "/" in zone}
    near = get_close_matches(wanted.rpartition("/")[2].replace(" ", "_"), cities, n=1, cutoff=0.75)
    return meant.get(wanted) or (cities[near[0]] if near else None)


def get_zone_name(moment: datetime) -> str:
    """A name for the zone of an aware moment that `find_zone` reads back."""
    return _get_own_name(moment.tzinfo) or format_offset((moment.utcoffset() or timedelta()).total_seconds())


def parse_zone(zone: object) -> str | None:
    """The name of a zone that a caller gave by name, or as an object of zoneinfo, pytz or dateutil."""
    if zone is None or isinstance(zone, str):
        return zone
    if isinstance(zone, tzinfo):
        if name := _get_own_name(zone):
            return name
        if (fixed := zone.utcoffset(None)) is not None:
            return format_offset(fixed.total_seconds())
    raise InputError(f"{enquote(zone)} is not a time zone with a name. Give timezone one such as Europe/Kyiv.")


def _get_own_name(zone: tzinfo | None) -> str | None:
    # Each library has its own attribute. dateutil's is the path of the zone's file.
    names = (getattr(zone, attribute, None) for attribute in ("key", "zone", "_filename"))
    name = next((each for each in names if isinstance(each, str)), "").rpartition("zoneinfo/")[2]
    return name if re.match("[A-Z][A-Za-z]", name) else None


def format_offset(seconds: float) -> str:
    """Write an offset from UTC as "+02:00"."""
    hours, minutes = divmod(round(abs(seconds) / 60), 60)
    return f"{'-' if seconds < 0 else '+'}{hours:02}:{minutes:02}"


def to_wall_seconds(moment: datetime) -> float:
    """What the clock on the wall shows, whatever its zone."""
    return (moment.replace(tzinfo=None) - EPOCH).total_seconds()


def find_offsets(zone: tzinfo | None, instants: Seconds) -> Seconds:
    """How far the wall clock is ahead of UTC at each instant."""
    if zone is None or not instants.size:
        return np.zeros_like(instants)
    changes, offsets = _find_clock_changes(zone, instants)
    return offsets[np.searchsorted(changes, instants, side="right")]


def to_instants(zone: tzinfo | None, walls: Seconds) -> Seconds:
    """When the wall clock first reaches each time: a skipped time falls at the change itself."""
    if zone is None or not walls.size:
        return walls
    changes, offsets = _find_clock_changes(zone, walls)
    passed = np.searchsorted(changes + np.maximum(offsets[:-1], offsets[1:]), walls, side="right")
    instants: Seconds = np.minimum(walls - offsets[passed], np.append(changes, np.inf)[passed])
    return instants


def _find_clock_changes(zone: tzinfo, around: Seconds) -> tuple[Seconds, Seconds]:
    """The clock changes near these times, and the offsets before, between and after them."""

    def offset(instant: float) -> float:
        moment = EPOCH + timedelta(seconds=min(max(instant, FIRST_SECOND), LAST_SECOND))
        shift = moment.replace(tzinfo=UTC).astimezone(zone).utcoffset()
        return shift.total_seconds() if shift else 0.0

    # zoneinfo does not list its changes. None is undone within a week, so look weekly and bisect.
    weeks = np.unique(around // _WEEK).astype(np.int64)
    probes = (np.unique(weeks[:, None] + np.arange(-1, 3)) * _WEEK).tolist()
    changes, offsets = [], [offset(probes[0])]
    for before, after in pairwise(probes):
        if (new := offset(after)) != offsets[-1]:
            while after - before > 1:
                middle = (before + after) // 2
                before, after = (before, middle) if offset(middle) == new else (middle, after)
            changes.append(after)
            offsets.append(new)
    return np.array(changes, dtype=float), np.array(offsets)
