"""A workbook to fill in. As it comes, it holds a small example that solves."""

import io
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

from dueline.files.formats.workbook_writer import write_workbook

_HELP = (
    (
        "How to use",
        "Put your own rows in place of the examples, save, and run: dueline solve FILE --goal on-time -o plan.xlsx",
    ),
    ("--goal on-time", "Keeps to the due dates wherever it can. Without it, being late is no worse than being early."),
    ("What is needed", "Only the duration. Any other column or sheet may be empty or deleted."),
    ("Order", "The name of a job. An order with several steps has a row for each."),
    ("Step", "Steps run in the order of their numbers. For a choice of machines with other times, list a step twice."),
    ("Machine", "The machines or work centres that can run it, with commas between. Empty means any."),
    ("Duration (h)", "Hours on a machine of speed 1. You may also write 1:30, 90 min or 2h 15m."),
    (
        "Due",
        "A date and time, on any one row of the order. A date that shows no time means the end of that day. With "
        "none at all, dueline picks the date, or plans steps as soon as possible.",
    ),
    (
        "Early cost, Late cost",
        "The cost of each hour by which an order ends early or late. Empty means 1, or 100 for late with that goal.",
    ),
    ("Release", "The earliest start. A date alone means the start of that day."),
    ("Family", "Jobs of one colour, material or tool. The sheet Setups gives the pauses between families."),
    ("After", "Other orders or steps that must end first, with commas between, such as: Example 1, Example 2/10"),
    ("Wait (h)", "Real time after this step before the next may start, as for paint to dry. It uses no machine."),
    ("No pause", "Yes for a step that may not run over a break, a night or a stop."),
    ("Fixed machine, Fixed start", "For a step that is settled already. Give either or both."),
    ("Flat late fee", "Paid once if the order is late at all."),
    ("Safety margin (h)", "Aim this much before the due date."),
    ("Status", "Rows that are Done or Cancelled are left out."),
    ("Customer", "Columns of your own go along with their jobs into the plan."),
    (
        "Sheet Machines",
        "A row for each machine. Speed 2 is twice as fast. Hours are its own shifts, such as: Mon-Fri 06:00-14:00. "
        "Current family is what it is set up for. A machine whose status is Down is left out.",
    ),
    (
        "Sheet Setups",
        "The least pause between a job of one family and the next, such as: white, black, 0.5. With a machine, it "
        "holds there only. * stands for every other family.",
    ),
    ("Sheet Calendar", "For shifts that change: a row for each machine, day and shift. Its last week repeats."),
    ("Sheet Downtime", "A row for each stop, with dates and times. With no machine, all of them stop."),
    ("Working hours", "Add --hours 'Mon-Fri 08:00-16:00' to the command, and --start for a start other than now."),
    ("To check", "dueline inspect FILE shows how each sheet and column is read."),
)
_OPTIONAL = (
    *("Early cost", "Late cost"),
    *("Release", "Family", "After", "Wait (h)", "No pause", "Fixed machine", "Fixed start", "Flat late fee"),
    *("Safety margin (h)", "Status", "Customer"),
)


def format_template() -> bytes:
    """Return the content of the .xlsx template, with example jobs that are due in a week."""
    due = datetime.combine(date.today() + timedelta(days=7), time(16))
    jobs: dict[str, Sequence[object]] = {
        "Order": ["Example 1", "Example 2", "Example 3"],
        "Step": [None] * 3,
        "Machine": [None] * 3,
        "Duration (h)": [2.5, 4, 1],
        "Due": [due] * 3,
        **dict.fromkeys(_OPTIONAL, (None,) * 3),
    }
    machines: dict[str, Sequence[object]] = {
        "Machine": ["Line 1", "Line 2"],
        "Speed": [1, 1],
        **dict.fromkeys(("Work centre", "Hours", "Available from", "Current family", "Status"), (None,) * 2),
    }
    file = io.BytesIO()
    with write_workbook(file) as book:
        book.add_table("Jobs", jobs, ["Order", "Family", "After"])
        book.add_table("Machines", machines, ["Hours", "Current family"])
        book.add_table("Setups", dict.fromkeys(("From", "To", "Time (h)", "Machine"), ()), ["From", "To"])
        book.add_table("Calendar", dict.fromkeys(("Machine", "Date", "Shift start", "Shift end"), ()))
        book.add_table("Downtime", dict.fromkeys(("Machine", "From", "To", "Reason"), ()))
        book.add_facts("Help", _HELP)
    return file.getvalue()
