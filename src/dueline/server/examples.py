"""The examples that the page offers."""

from pathlib import Path
from typing import NamedTuple

from dueline.model.errors import InputError
from dueline.model.text import quoted
from dueline.server.choices import File, Options
from dueline.server.work import Work

# The wheel has them beside this file; a checkout has them at its top.
_FOLDERS = (Path(__file__).with_name("example_files"), Path(__file__).parents[3] / "examples")


class Example(NamedTuple):
    title: str
    about: str
    files: tuple[str, ...]
    options: dict[str, str]


EXAMPLES = {
    "workshop": Example(
        "Sheet-metal workshop",
        "30 orders in several steps, on seven machines with shifts",
        ("workshop.xlsx",),
        {"start": "2027-03-01 06:00"},
    ),
    "print-shop": Example(
        "Print shop",
        "Eight orders with their own deadlines, on two presses",
        ("orders.xlsx",),
        {"start": "2027-03-01 08:00", "hours": "Mon-Fri 08:00-16:00"},
    ),
    "paint-line": Example(
        "Paint line",
        "Nine orders, with cleaning between colours",
        ("paint.csv", "paint-changeovers.csv"),
        {"start": "2027-03-01 08:00", "hours": "Mon-Fri 08:00-12:00,12:30-16:30", "machines": "Booth 1, Booth 2"},
    ),
}


def example_work(name: str) -> Work:
    if name not in EXAMPLES:
        raise InputError(f"There is no example {quoted(name)}. Choose one from the list.")
    example, folder = EXAMPLES[name], next(filter(Path.is_dir, _FOLDERS))
    files = tuple(File(each, (folder / each).read_bytes()) for each in example.files)
    options: Options = Work().options.changed(dict(example.options))
    return Work(f"Open the example {example.title}", options, files=files)
