"""A plan as an iCalendar file (RFC 5545), with an event for each job and each setup."""

import re
import uuid
import zlib
from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

import numpy as np

from dueline.analysis.timetable import Timetable
from dueline.files.plans.plan_matching import step_keys
from dueline.files.plans.plan_table import PlanTable, dates, plan_table
from dueline.model.clock import Clock
from dueline.model.columns import Floats
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.text import counted, number

_LINE_BYTES = 75
_MOST_PAUSES = 20
_LENGTHS = {"earliness": "Early by", "tardiness": "Late by", "margin": "Safety margin", "wait": "Then waits"}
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
    plan, clock = Timetable(result), result.problem.clock
    assert clock is not None
    table, now = plan_table(plan), datetime.now(UTC)
    stamps = [f"DTSTAMP:{now:%Y%m%dT%H%M%SZ}", f"SEQUENCE:{max(int((now - _FIRST_REVISION).total_seconds()), 0)}"]

    def event(identity: str, span: tuple[str, str], title: str, machine: str, notes: list[str]) -> Iterator[str]:
        yield from ("BEGIN:VEVENT", f"UID:{uuid.uuid5(uuid.NAMESPACE_OID, identity)}", *stamps, f"DTSTART:{span[0]}")
        # An end must be later than the start. Without one, the event takes no time.
        if span[1] > span[0]:
            yield f"DTEND:{span[1]}"
        yield from (f"SUMMARY:{_escaped(title)}", f"LOCATION:{_escaped(machine)}")
        yield from ("DESCRIPTION:" + "\\n".join(map(_escaped, notes)), "END:VEVENT")

    work, setups = _spans(clock, plan.start, plan.end), _spans(clock, *plan.setup_span)
    for job, identity in enumerate(_identities(plan.problem)):
        name, machine = table.own["name"][job], table.own["machine"][job]
        if plan.setup[job]:
            notes = [f"Setup {plan.changeover(job)}, {number(round(plan.setup[job], 6))} {clock.unit}"]
            yield from event(f"{identity} setup", setups[job], f"Setup for {name}", machine, notes)
        yield from event(identity, work[job], name, machine, _notes(plan, clock, table, job))


def _spans(clock: Clock, start: Floats, end: Floats) -> list[tuple[str, str]]:
    """With a time zone, events are in UTC. Without one they float: 08:00 is 08:00 wherever the reader is."""
    ending = "" if clock.zone is None else "Z"
    starts, ends = (
        [re.sub("[-:]", "", each) + ending for each in np.datetime_as_string(moments, "s").tolist()]
        for moments in (dates(clock, start, utc=True), dates(clock, end, ending=True, utc=True))
    )
    return list(zip(starts, ends, strict=True))


def _notes(plan: Timetable, clock: Clock, table: PlanTable, job: int) -> list[str]:
    own: dict[str, Any] = table.own
    notes = [] if np.isnan(plan.due[job]) else [f"Due {own['due_at'][job].item():%Y-%m-%d %H:%M}"]
    for column, words in _LENGTHS.items():
        if column in own and (amount := round(own[column][job], 6)):
            notes.append(f"{words} {number(amount)} {clock.unit}")
    if plan.days_late[job]:
        notes.append(f"Ends {counted(int(plan.days_late[job]), 'day')} after its due date")
    if "fee" in own and own["fee"][job]:
        notes.append(f"Late fee {number(own['fee'][job])}")
    if clock.pauses:
        notes.append("Pauses while the shop is closed")
    for closes, opens in plan.pauses(job)[:_MOST_PAUSES].tolist():
        notes.append(
            f"Pauses {clock.moment(closes, ending=True):%Y-%m-%d %H:%M} to {clock.moment(opens):%Y-%m-%d %H:%M}"
        )
    if plan.problem.after and plan.problem.after[job]:
        notes.append(f"After {', '.join(plan.problem.after[job])}")
    texts = {header: own[header] for header in ("order", "step", "family", "fixed") if header in own} | table.extra
    return notes + [f"{header}: {cells[job]}" for header, cells in texts.items() if cells[job]]


def _identities(problem: Problem) -> list[str]:
    """What a job is known by in every plan, so that importing a later one moves its event.

    Jobs that are merely numbered are known by their list's durations too, or all such lists would share events.
    """
    numbered = problem.name == tuple(map(str, range(1, problem.job_count + 1)))
    scope = zlib.crc32(problem.durations.tobytes()) if numbered else ""
    keys = step_keys(problem)
    times_met = Counter(keys)
    known_by = (key if key and times_met[key] == 1 else str(name) for key, name in zip(keys, problem.name, strict=True))
    return [ascii(("dueline", scope, each)) for each in known_by]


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
