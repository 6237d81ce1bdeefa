"""A workbook to fill in. As it comes, it holds a small example that solves."""

import io
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

from dueline.files.formats.spreadsheet import new_book

_HELP = (
    (
        "How to use",
        "Put your own rows in place of the examples, save, and run: dueline solve FILE --goal on-time -o plan.xlsx",
    ),
    ("--goal on-time", "Keeps to the due dates wherever it can. Without it, being late is no worse than being early."),
    ("Job", "A name for each job. Only the duration is needed: any other column may be empty or deleted."),
    ("Duration (h)", "Hours on a machine of speed 1. You may also write 1:30, 90 min or 2h 15m."),
    (
        "Due",
        "A date and time. A date that shows no time means the end of that day. With none at all, dueline "
        "picks the date.",
    ),
    (
        "Early cost, Late cost",
        "The cost of each hour by which a job ends early or late. Empty means 1, or 100 for late with that goal.",
    ),
    ("Release", "The earliest start. A date alone means the start of that day."),
    ("Family", "Jobs of one colour, material or tool. The sheet Setups gives the pauses between families."),
    ("Machine", "The machines that can run the job, with commas between. Empty means any."),
    ("Customer", "Columns of your own go along with their jobs into the plan."),
    ("Sheet Machines", "A row for each machine. Speed 2 is twice as fast. Available from may be empty."),
    (
        "Sheet Setups",
        "Optional. The least pause between a job of one family and the next, such as: white, black, 0.5",
    ),
    (
        "Working hours",
        "Add --hours 'Mon-Fri 08:00-16:00' to the command, and --start for a start other than now.",
    ),
)


def template_workbook() -> bytes:
    due = datetime.combine(date.today() + timedelta(days=7), time(16))
    jobs: dict[str, Sequence[object]] = {
        "Job": ["Example 1", "Example 2", "Example 3"],
        "Duration (h)": [2.5, 4, 1],
        "Due": [due] * 3,
        **dict.fromkeys(("Early cost", "Late cost", "Release", "Family", "Machine", "Customer"), (None,) * 3),
    }
    machines: dict[str, Sequence[object]] = {
        "Machine": ["Line 1", "Line 2"],
        "Speed": [1, 1],
        "Available from": [None, None],
    }
    file = io.BytesIO()
    with new_book(file) as book:
        book.table("Jobs", jobs, ["Job", "Family"])
        book.table("Machines", machines)
        book.table("Setups", {"From": [], "To": [], "Time (h)": []}, ["From", "To"])
        book.facts("Help", _HELP)
    return file.getvalue()
