"""The command line: options in, calls to the library, text out.

This module imports next to nothing, so that Ctrl-C is handled from the first moment.
"""

import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status.

    Args:
        arguments: What follows `dueline` on the command line. By default, this process's own arguments.
    """
    presses: list[int] = []
    try:
        # An import that is cut short may print a traceback by itself, so these are left to finish.
        with _count_ctrl_c(presses, raises=False):
            from dueline.cli.commands import run
        if not presses:
            with _count_ctrl_c(presses, raises=True):
                return run(sys.argv[1:] if arguments is None else arguments)
    except KeyboardInterrupt:
        pass
    except Exception:
        # A compiled library that is loaded later can turn Ctrl-C into an error of its own.
        if not presses:
            raise
    with suppress(OSError):
        print("Stopped.", file=sys.stderr)
    return _INTERRUPTED


@contextmanager
def _count_ctrl_c(presses: list[int], *, raises: bool) -> Iterator[None]:
    def handle(number: int, _: object) -> None:
        presses.append(number)
        if raises:
            raise KeyboardInterrupt

    # A caller that has a handler of its own, or ignores Ctrl-C, keeps that.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        with suppress(ValueError):  # only the main thread can handle a signal
            signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        if signal.getsignal(signal.SIGINT) is handle:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def __getattr__(name: str) -> object:
    if name != "COMMANDS":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from dueline.cli.commands import COMMANDS

    return COMMANDS
