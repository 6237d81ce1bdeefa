"""Build the argument parser from the signatures of the commands.

It is argparse rather than Typer, which with its Pydantic takes longer to start than the rest of a small run.
"""

import argparse
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from enum import StrEnum
from functools import partial
from types import UnionType
from typing import Any, NamedTuple, NoReturn, get_args, get_origin

from dueline.app.values import InputError, __version__, enquote

CommandFunction = Callable[..., int | None]


class Declaration(NamedTuple):
    """How a parameter of a command appears on the command line. One with no default is a plain argument."""

    metavar: str | None
    help: str
    flags: tuple[str, ...]


def option(metavar: str | None, text: str, *flags: str) -> Declaration:
    """Declare a parameter, as the second half of its `Annotated`. Without `flags`, its name is its flag."""
    return Declaration(metavar, text, flags)


class _RefusingParser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message.removeprefix('argument ')}. See {self.prog} --help.", code="usage")


def run_command(
    commands: Mapping[CommandFunction, str], arguments: Sequence[str], *, description: str, examples: str
) -> int:
    """Call the command that the arguments name. `commands` holds the examples that end each one's help."""
    top = _RefusingParser(prog="dueline", description=description, epilog=examples)
    top.add_argument("--version", action="version", version=f"dueline {__version__}")
    choices = top.add_subparsers(title="commands", metavar="COMMAND", required=True, prog="dueline")
    takes_a_value: set[str] = set()
    for command, epilog in commands.items():
        parser = choices.add_parser(command.__name__, help=command.__doc__, description=command.__doc__, epilog=epilog)
        actions = list(_declare(parser, command))
        names = " ".join(str(action.metavar) for action in actions if not action.option_strings)
        parser.usage = f"%(prog)s {names} [options]" if actions else "%(prog)s"
        parser.set_defaults(command=command, of_files=[each.dest for each in actions if each.nargs == "*"])
        takes_a_value.update(flag for action in actions if action.nargs != 0 for flag in action.option_strings)

    found, unknown = top.parse_known_args(_attach_values(arguments or ["--help"], takes_a_value))
    given = vars(found)
    # argparse gives a list of files only those that come before the first option.
    if (lists := given.pop("of_files")) and not any(each.startswith("-") for each in unknown):
        given[lists[0]] = [*given[lists[0]], *unknown]
    elif unknown:
        top.error(f"unrecognized arguments: {' '.join(unknown)}")
    command = given.pop("command")
    for name, parameter in inspect.signature(command).parameters.items():
        if is_dataclass(group := parameter.annotation) and isinstance(group, type):
            given[name] = group(**{field.name: given.pop(field.name) for field in fields(group)})
    return command(**given) or 0


def _declare(parser: Any, function: Any) -> Iterator[argparse.Action]:
    """Add an argument for each parameter. One that is a dataclass becomes a group, with one for each field."""
    for name, parameter in inspect.signature(function).parameters.items():
        if is_dataclass(parameter.annotation):
            yield from _declare(parser.add_argument_group(parameter.annotation.TITLE), parameter.annotation)  # type: ignore[union-attr]
            continue
        kind, declared = get_args(parameter.annotation)
        if parameter.default is parameter.empty:
            several = {"nargs": "*", "default": []} if get_origin(kind) is list else {}
            yield parser.add_argument(name, metavar=declared.metavar, help=declared.help, **several)
            continue
        kind = get_args(kind)[0] if isinstance(kind, UnionType) else kind
        settings: dict[str, Any] = {"metavar": declared.metavar}
        if kind is bool:
            settings = {"action": "store_true"}
        elif kind in (int, float):
            settings["type"] = partial(_parse_number, kind)
        elif get_origin(kind) is list:
            settings["action"] = "append"
        elif issubclass(kind, StrEnum):
            settings |= {
                "metavar": "|".join(kind),
                "type": str.lower,
                "choices": [each.value for each in kind],
            }
        flags = declared.flags or [f"--{name.replace('_', '-')}"]
        yield parser.add_argument(*flags, dest=name, default=parameter.default, help=declared.help, **settings)


def _parse_number(kind: type[float], text: str) -> float:
    try:
        return kind(text)
    except ValueError:
        wanted = "a whole number, such as 2" if kind is int else "a plain number, such as 0.5"
        raise argparse.ArgumentTypeError(f"{enquote(text)} cannot be used. Give {wanted}") from None


def _attach_values(arguments: Sequence[str], takes_a_value: set[str]) -> list[str]:
    """Join a negative value to its flag, as argparse would take the -2h of `--due -2h` for another flag."""
    attached: list[str] = []
    for argument in arguments:
        if attached and attached[-1] in takes_a_value and argument[:1] == "-" and argument[1:2].isdigit():
            attached[-1] += f"={argument}"
        else:
            attached.append(argument)
    return attached
