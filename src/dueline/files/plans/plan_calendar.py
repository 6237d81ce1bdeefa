"""A plan as an iCalendar file (RFC 5545), with an event for each job."""

import re
import uuid
import zlib
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

import numpy as np

from dueline.files.plans.plan_table import extra_headers, plan_columns
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.text import number

_LINE_BYTES = 75
_FIRST_REVISION = datetime(2025, 1, 1, tzinfo=UTC)
# A calendar needs at least one component.
_NO_EVENTS = (
    *("BEGIN:VTIMEZONE", "TZID:UTC", "BEGIN:STANDARD", "DTSTART:19700101T000000"),
    *("TZOFFSETFROM:+0000", "TZOFFSETTO:+0000", "END:STANDARD", "END:VTIMEZONE"),
)


def plan_calendar(result: Result) -> bytes:
    lines = [
        "BEGIN:VCALENDAR",
        "VERSION:2.0",
        "PRODID:-//dueline//dueline//EN",
        *(_events(result) if result.problem.job_count else _NO_EVENTS),
        "END:VCALENDAR",
    ]
    return b"".join(map(_folded, lines))


def _events(result: Result) -> Iterator[str]:
    problem, clock = result.problem, result.problem.clock
    assert clock is not None
    columns: dict[str, Any] = plan_columns(result)
    # With a time zone, events are in UTC. Without one they float: 08:00 is 08:00 wherever the reader is.
    absolute, ending = plan_columns(result, utc=True), "" if clock.zone is None else "Z"
    starts, ends = (
        [re.sub("[-:]", "", each) + ending for each in np.datetime_as_string(np.asarray(absolute[name]), "s").tolist()]
        for name in ("start_at", "end_at")
    )
    now = datetime.now(UTC)
    identities = _identities(problem)
    details = [*(["family"] if problem.family else []), *extra_headers(problem)]
    for job, (name, machine) in enumerate(zip(columns["name"], columns["machine"], strict=True)):
        notes = [f"Due {columns['due_at'][job].item():%Y-%m-%d %H:%M}"]
        for word, column in (("Early", "earliness"), ("Late", "tardiness")):
            if amount := round(columns[column][job], 6):
                notes.append(f"{word} by {number(amount)} {clock.unit}")
        if clock.pauses:
            notes.append("Pauses while the shop is closed")
        notes += [f"{header}: {columns[header][job]}" for header in details if columns[header][job]]
        yield "BEGIN:VEVENT"
        yield f"UID:{uuid.uuid5(uuid.NAMESPACE_OID, identities[job])}"
        yield f"DTSTAMP:{now:%Y%m%dT%H%M%SZ}"
        yield f"SEQUENCE:{max(int((now - _FIRST_REVISION).total_seconds()), 0)}"
        yield f"DTSTART:{starts[job]}"
        # An end must be later than the start. Without one, the event takes no time.
        if ends[job] > starts[job]:
            yield f"DTEND:{ends[job]}"
        yield f"SUMMARY:{_escaped(name)}"
        yield f"LOCATION:{_escaped(machine)}"
        yield "DESCRIPTION:" + "\\n".join(map(_escaped, notes))
        yield "END:VEVENT"


def _identities(problem: Problem) -> list[str]:
    """What a job is known by in every plan, so that importing a later one moves its event.

    Jobs that are merely numbered are known by their list's durations too, or all such lists would share events.
    """
    numbered = problem.name == tuple(map(str, range(1, problem.job_count + 1)))
    scope = zlib.crc32(problem.durations.tobytes()) if numbered else ""
    return [ascii(("dueline", scope, str(name))) for name in problem.name]


def _escaped(text: str) -> str:
    text = re.sub(r"\r\n?|\n", r"\\n", re.sub(r"[\\;,]", r"\\\g<0>", text))
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f]", "\ufffd", text)


def _folded(line: str) -> bytes:
    """The line in pieces of at most 75 bytes, never cut within a letter."""
    rest, pieces = line.encode(errors="replace"), []
    while len(rest) > _LINE_BYTES:
        cut = _LINE_BYTES
        while rest[cut] & 0xC0 == 0x80:
            cut -= 1
        pieces.append(rest[:cut])
        rest = b" " + rest[cut:]
    return b"\r\n".join([*pieces, rest, b""])
