"""A plan as an iCalendar file (RFC 5545), with an event for each job and each setup."""

import re
import uuid
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from typing import Any

import numpy as np

from dueline.analysis.proofs import format_verdict, summarize_promises
from dueline.analysis.timetable import Timetable
from dueline.files.plans.plan_changes import describe_changes
from dueline.files.plans.plan_table import PlanTable, build_plan_table, to_dates
from dueline.model.basis import JobKey
from dueline.model.changes import Changes
from dueline.model.clock import Clock
from dueline.model.columns import Floats
from dueline.model.in_force import list_job_keys
from dueline.model.result import Result, build_basis
from dueline.model.text import format_number, pluralize

_LINE_BYTES = 75
_MOST_PAUSES = 20
_LENGTHS = {"earliness": "Early by", "tardiness": "Late by", "margin": "Safety margin", "wait": "Then waits"}
_CANCELLED = "STATUS:CANCELLED"
_FIRST_REVISION = datetime(2025, 1, 1, tzinfo=UTC)
# A calendar needs at least one component.
_NO_EVENTS = (
    *("BEGIN:VTIMEZONE", "TZID:UTC", "BEGIN:STANDARD", "DTSTART:19700101T000000"),
    *("TZOFFSETFROM:+0000", "TZOFFSETTO:+0000", "END:STANDARD", "END:VTIMEZONE"),
)


def format_calendar(result: Result) -> bytes:
    """Return the content of an .ics file for a plan whose problem has a clock."""
    about = " ".join([summarize_promises(result.promises), *describe_changes(result).values()]).strip()
    lines = [
        "BEGIN:VCALENDAR",
        "VERSION:2.0",
        "PRODID:-//dueline//dueline//EN",
        *[f"X-WR-CALDESC:{_escape(about)}"] * bool(about),
        *(list(_list_events(result)) or _NO_EVENTS),
        "END:VCALENDAR",
    ]
    return b"".join(map(_fold_line, lines))


def _list_events(result: Result) -> Iterator[str]:
    plan, clock = Timetable(result), result.problem.clock
    assert clock is not None
    table, now, basis = build_plan_table(plan), datetime.now(UTC), build_basis(result.problem)
    # The time orders plans that know nothing of each other, and the revision those made within one second.
    sequence = max(int((now - _FIRST_REVISION).total_seconds()), 0) + basis.revision
    stamps = [f"DTSTAMP:{now:%Y%m%dT%H%M%SZ}", f"SEQUENCE:{sequence}"]

    def event(
        identity: str, span: tuple[str, str], title: str, machine: str, notes: list[str], *more: str
    ) -> Iterator[str]:
        yield from ("BEGIN:VEVENT", f"UID:{uuid.uuid5(uuid.NAMESPACE_OID, identity)}", *stamps, f"DTSTART:{span[0]}")
        # An end must be later than the start. Without one, the event takes no time.
        if span[1] > span[0]:
            yield f"DTEND:{span[1]}"
        yield from (f"SUMMARY:{_escape(title)}", f"LOCATION:{_escape(machine)}")
        yield from ("DESCRIPTION:" + "\\n".join(map(_escape, notes)), *more, "END:VEVENT")

    work, setups = _format_spans(clock, plan.start, plan.end), _format_spans(clock, *plan.setup_span)
    verdicts = dict(zip(plan.promised_jobs, map(format_verdict, plan.promises), strict=True))
    for job, identity in enumerate(identities := _identify_jobs(basis.list_id, list_job_keys(plan.problem))):
        name, machine = table.own["name"][job], table.own["machine"][job]
        if plan.setup[job]:
            notes = [f"Setup {plan.describe_changeover(job)}, {format_number(round(plan.setup[job], 6))} {clock.unit}"]
            yield from event(f"{identity} setup", setups[job], f"Setup for {name}", machine, notes)
        # A promise is no event of its own, as nothing would call that off once the promise is dropped.
        title = f"{name} (promise {verdicts[job]})" if job in verdicts else name
        yield from event(identity, work[job], title, machine, _list_notes(plan, clock, table, job))

    # An import deletes nothing, so what will no longer take place has to be called off.
    changes = result.changes or Changes()
    with_setup = {identity for identity, setup in zip(identities, plan.setup.tolist(), strict=True) if setup}
    places = list(changes.was.values())
    spans = _format_spans(clock, *np.array([(place.start, place.end) for place in places]).reshape(-1, 2).T)
    earlier = _identify_jobs(basis.list_id, [place.job for place in places])
    removed, past = set(changes.removed), {*changes.done, *changes.running}
    for (name, place), identity, span in zip(changes.was.items(), earlier, spans, strict=True):
        if name in removed:
            yield from event(identity, span, f"Cancelled: {name}", place.machine, ["No longer planned"], _CANCELLED)
        if place.had_setup and identity not in with_setup and name not in past:
            title, notes = f"Cancelled: setup for {name}", ["No longer needed"]
            yield from event(f"{identity} setup", (span[0], span[0]), title, place.machine, notes, _CANCELLED)


def _format_spans(clock: Clock, start: Floats, end: Floats) -> list[tuple[str, str]]:
    """With a time zone, events are in UTC. Without one they float: 08:00 is 08:00 wherever the reader is."""
    ending = "" if clock.zone is None else "Z"
    starts, ends = (
        [re.sub("[-:]", "", each) + ending for each in np.datetime_as_string(moments, "s").tolist()]
        for moments in (to_dates(clock, start, utc=True), to_dates(clock, end, ending=True, utc=True))
    )
    return list(zip(starts, ends, strict=True))


def _list_notes(plan: Timetable, clock: Clock, table: PlanTable, job: int) -> list[str]:
    own: dict[str, Any] = table.own
    notes = [] if np.isnan(plan.due[job]) else [f"Due {own['due_at'][job].item():%Y-%m-%d %H:%M}"]
    if (at := plan.promise_of[job]) >= 0:
        notes.append(
            f"Promised for {own['promise_at'][job].item():%Y-%m-%d %H:%M}: {format_verdict(plan.promises[at])}"
        )
    for column, words in _LENGTHS.items():
        if column in own and (amount := round(own[column][job], 6)):
            notes.append(f"{words} {format_number(amount)} {clock.unit}")
    if plan.days_late[job]:
        notes.append(f"Ends {pluralize(int(plan.days_late[job]), 'day')} after its due date")
    if "fee" in own and own["fee"][job]:
        notes.append(f"Late fee {format_number(own['fee'][job])}")
    if clock.pauses:
        notes.append("Pauses while the shop is closed")
    for closes, opens in plan.find_pauses(job)[:_MOST_PAUSES].tolist():
        notes.append(
            f"Pauses {clock.moment(closes, ending=True):%Y-%m-%d %H:%M} to {clock.moment(opens):%Y-%m-%d %H:%M}"
        )
    if plan.problem.after and plan.problem.after[job]:
        notes.append(f"After {', '.join(plan.problem.after[job])}")
    texts = {
        header: own[header] for header in ("order", "step", "family", "fixed", "change") if header in own
    } | table.extra
    return notes + [f"{header}: {cells[job]}" for header, cells in texts.items() if cells[job]]


def _identify_jobs(list_id: str, jobs: Sequence[JobKey]) -> list[str]:
    """What a job is known by in every plan for its list, so that importing a later one moves its event."""
    steps = [(job.order or job.name, job.step) if job.step else None for job in jobs]
    times_met = Counter(steps)
    known_by = (step if step and times_met[step] == 1 else job.name for step, job in zip(steps, jobs, strict=True))
    return [ascii(("dueline", list_id, each)) for each in known_by]


def _escape(text: str) -> str:
    text = re.sub(r"\r\n?|\n", r"\\n", re.sub(r"[\\;,]", r"\\\g<0>", text))
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f]", "\ufffd", text)


def _fold_line(line: str) -> bytes:
    """The line in pieces of at most 75 bytes, never cut within a letter."""
    rest, pieces = line.encode(errors="replace"), []
    while len(rest) > _LINE_BYTES:
        cut = _LINE_BYTES
        while rest[cut] & 0xC0 == 0x80:
            cut -= 1
        pieces.append(rest[:cut])
        rest = b" " + rest[cut:]
    return b"\r\n".join([*pieces, rest, b""])
