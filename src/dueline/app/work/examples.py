"""The example shops that a newcomer can open."""

from pathlib import Path
from typing import NamedTuple

from dueline.app.work.options import WorkFile
from dueline.app.work.state import Work
from dueline.model.errors import InputError
from dueline.model.text import enquote

# The wheel has them beside this file; a checkout has them at its top.
_FOLDERS = (Path(__file__).with_name("example_files"), Path(__file__).parents[4] / "examples")


class Example(NamedTuple):
    """An example shop: its title, a line about it, its files in examples/ and the options that they need."""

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


def load_example(name: str) -> Work:
    """Make new work from the example of this name."""
    if name not in EXAMPLES:
        raise InputError(f"There is no example {enquote(name)}. Choose one from the list.", code="unknown-example")
    example, folder = EXAMPLES[name], next(filter(Path.is_dir, _FOLDERS))
    files = tuple(WorkFile(each, (folder / each).read_bytes()) for each in example.files)
    return Work(f"Open the example {example.title}", Work().options.replace(example.options), files=files)
