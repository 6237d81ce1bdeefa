"""What people mean by the hours that they type, where that is not what the form says to the letter."""

from contextlib import suppress

from dueline.model.errors import InputError, notify
from dueline.model.hours import (
    DAY,
    DayGroup,
    Shift,
    TypedShift,
    Week,
    build_hours_error,
    format_hours,
    parse_groups,
    parse_hours,
)

_HOUR = 3600
_LONGEST_BREAK = 3 * _HOUR


def normalize_hours(text: str, *, with_days_off: bool = True) -> str:
    """Typed hours, rewritten if need be so that `parse_hours` reads them as they are meant.

    Only days off make it matter which day the rest of a night belongs to. Without them it goes to the next.
    """
    literal, meant = parse_hours(text), _interpret_week(text)
    for piece in (piece for group in parse_groups(text) for piece in group.pieces):
        if not piece.close_is_plain and piece.shift[1] - piece.shift[0] == DAY:
            said = f'"{piece.text}" was read as a shift of 24 hours. For one of 12, write it as 06:00-18:00.'
            notify(said, code="whole-day-shift", shift=piece.text)
    if meant == literal:
        return text
    rewritten = format_hours(meant if with_days_off else _regroup_by_calendar_day(meant))
    notify(f'The working hours "{text}" were read as "{rewritten}".', code="hours-rewritten", hours=rewritten)
    return rewritten


def normalize_saved_hours(text: str) -> str:
    """Saved hours mean what they say to the letter. This is text that means the same when it is typed."""
    literal = parse_hours(text)
    with suppress(InputError):
        if _interpret_week(text) == literal:
            return text
    return format_hours(literal)


def _interpret_week(text: str) -> Week:
    """Where a day is given twice and the shifts clash, the group of fewer days is the exception, and holds."""
    groups = sorted(parse_groups(text), key=lambda group: (not group.pieces, -len(set(group.days))))
    week: list[list[tuple[int, Shift]]] = [[] for _ in range(7)]
    for group in groups:
        size, shifts = len(set(group.days)), _interpret_shifts(group, text)
        for day in set(group.days):
            wider = [shift for days, shift in week[day] if days > size]
            if not shifts:
                week[day] = []
            elif any(one[0] < other[1] and other[0] < one[1] for one in set(shifts) for other in set(wider)):
                week[day] = [(days, shift) for days, shift in week[day] if days == size]
            week[day] += [(size, shift) for shift in shifts]
    return tuple(tuple(sorted({shift for _, shift in shifts})) for shifts in week)


def _interpret_shifts(group: DayGroup, text: str) -> list[Shift]:
    shifts: list[Shift] = []
    for piece in group.pieces:
        opens, closes = piece.shift
        if _could_be_afternoon(piece, shifts[-1] if shifts else None):
            raise build_hours_error(text, f'"{piece.text}" could be morning or afternoon')
        ends_a_night = shifts and opens < shifts[-1][0] and (opens < 6 * _HOUR or closes <= 8 * _HOUR)
        after_midnight = ends_a_night and 0 <= opens + DAY - shifts[-1][1] <= _LONGEST_BREAK
        shifts.append((opens + DAY, closes + DAY) if after_midnight else piece.shift)
    return shifts


def _could_be_afternoon(piece: TypedShift, before: Shift | None) -> bool:
    """8:00-4:30 would pass for a shift of 20 hours, and 1:00-5:00 after a morning for work at night."""
    opens, closes = piece.shift
    if not piece.close_is_plain and opens < 13 * _HOUR and DAY < closes < opens + DAY:
        return True
    if before is None or piece.opening_is_plain:
        return False
    return opens < before[0] and before[1] <= 14 * _HOUR and 0 <= opens + DAY // 2 - before[1] <= 4 * _HOUR


def _regroup_by_calendar_day(week: Week) -> Week:
    days: list[set[Shift]] = [set() for _ in range(7)]
    for day, shifts in enumerate(week):
        for opens, closes in shifts:
            later = opens // DAY
            days[(day + later) % 7].add((opens - later * DAY, closes - later * DAY))
    return tuple(tuple(sorted(shifts)) for shifts in days)
