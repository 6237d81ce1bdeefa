"""Standard output carries the result alone. Notices, progress and errors go to standard error."""

import errno
import os
import shutil
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from dueline.app.values import DuelineWarning, InputError, Progress

# A run that answers at once shows no progress, and a long one redraws no faster than the eye reads.
_QUIET_SECONDS = 0.3
_REDRAW_SECONDS = 0.1
# Where a line cannot be redrawn, as in a log, the seconds of compiling come as notes.
_NOTE_SECONDS = 3.0


class _ProgressLine:
    """The line that a search keeps up to date. Spaces erase it, as the classic Windows console prints escape codes."""

    def __init__(self) -> None:
        self._width = 0

    def draw(self, text: str) -> None:
        if text or self._width:
            _write_stderr("\r" + text.ljust(self._width) + ("" if text else "\r"))
        self._width = len(text)

    def erase(self) -> None:
        self.draw("")


_progress_line = _ProgressLine()


def write_stdout(result: str | bytes) -> None:
    """Write to standard output. A reader that has left, such as `head`, is no error."""
    try:
        _write(sys.stdout, result)
    except OSError as error:
        text = f"Cannot write the result: {error.strerror}. Send it somewhere else."
        raise InputError(text, code="stdout-not-writable") from None


def say(text: str) -> None:
    """Write a line to standard error, with the control characters of users' text made visible."""
    _progress_line.erase()
    _write_stderr(escape_controls(text) + "\n")


def escape_controls(text: str) -> str:
    """Spell out the characters that could control a terminal, but for the line break."""
    return "".join(each if each.isprintable() or each == "\n" else ascii(each)[1:-1] for each in text)


def is_terminal(stream: TextIO | None) -> bool:
    """Whether a stream goes to a terminal, and not to a pipe or a file."""
    return stream is not None and stream.isatty()


def measure_width() -> int:
    """Return the terminal's width in characters."""
    return shutil.get_terminal_size().columns


@contextmanager
def show_notices() -> Iterator[None]:
    """Print each note and warning that is given within the block as a plain line, once."""
    said: set[str] = set()

    def show(message: Warning | str, *_: Any, **__: Any) -> None:
        if str(message) not in said:
            said.add(str(message))
            level = message.notice.level if isinstance(message, DuelineWarning) else "note"
            say(f"{level.capitalize()}: {message}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", DuelineWarning)
        warnings.showwarning = show
        yield


def _describe_cost(progress: Progress) -> str:
    cost = "no plan yet" if progress.cost is None else f"cost {progress.cost:,.8g}"
    return f"{cost}, bound {progress.lower_bound:,.8g}"


@contextmanager
def show_progress(describe: Callable[[Progress], str] = _describe_cost) -> Iterator[Callable[[Progress], None]]:
    """Give a callback for a search that keeps one line of a terminal up to date, and erase it at the end."""
    next_drawing = _QUIET_SECONDS
    has_compiled, next_note = False, _NOTE_SECONDS

    def draw(line: str) -> None:
        _progress_line.draw(f"{line}. Ctrl-C stops here."[: measure_width() - 1])

    def show(progress: Progress) -> None:
        nonlocal next_drawing, has_compiled, next_note
        if progress.stage == "compiling":
            if not has_compiled:
                has_compiled = True
                say("Note: compiling the solver for this computer. Later runs start at once.")
            if _can_redraw():
                draw(f"{progress.elapsed:.0f} s: compiling")
            elif progress.elapsed >= next_note:
                next_note = progress.elapsed + _NOTE_SECONDS
                say(f"Note: still compiling, after {progress.elapsed:.0f} s.")
        elif progress.elapsed >= next_drawing and _can_redraw():
            next_drawing = progress.elapsed + _REDRAW_SECONDS
            draw(f"{progress.elapsed:.1f} s: {describe(progress)}")

    try:
        yield show
    finally:
        _progress_line.erase()


def _can_redraw() -> bool:
    return is_terminal(sys.stderr) and os.environ.get("TERM") != "dumb"


def _write_stderr(text: str) -> None:
    """Write to standard error. A message that cannot be shown must not cost the plan."""
    with suppress(OSError):
        _write(sys.stderr, text)


def _is_closed_pipe(error: OSError) -> bool:
    # Windows reports a closed pipe as an invalid argument.
    return isinstance(error, BrokenPipeError) or (error.errno == errno.EINVAL and sys.platform == "win32")


def _write(stream: TextIO | None, content: str | bytes) -> None:
    if stream is None:
        return
    if isinstance(content, str):
        # Pipes and files get UTF-8 whatever the locale; a terminal gets what it can show.
        content = content.encode(stream.encoding if stream.isatty() else "utf-8", "backslashreplace")
    try:
        stream.buffer.write(content)
        stream.buffer.flush()
    except OSError as error:
        # Python flushes once more as it exits, and would complain then.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        if not _is_closed_pipe(error):
            raise
