"""Output files: checked before the work begins, and written whole or not at all."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from dueline.files.cells.table import make_file_error
from dueline.files.formats.source import was_read
from dueline.model.errors import InputError


def check_targets(
    paths: Iterable[str | os.PathLike[str]], suffixes: Sequence[str], *, inputs: Sequence[str] = ()
) -> list[Path]:
    """Refuse any path that could not be written, or is among `inputs` or the job files read so far."""
    targets = list(dict.fromkeys(Path(os.path.expanduser(path)) for path in paths))
    for target in targets:
        if target.suffix.lower() not in suffixes:
            raise _make_error(target, f": its suffix picks the format. End it in {', '.join(suffixes)}.")
        with _refuse_os_errors(target):
            if not target.parent.is_dir():
                raise _make_error(target, f": there is no folder {target.parent}. Create it first.")
            if target.exists():
                _check_existing(target, inputs)
            with _make_draft(target) as draft:
                draft.touch(exist_ok=False)
    return targets


def save(target: Path, content: bytes) -> None:
    """Write a draft beside the target and then swap it in, so that no reader sees half a file."""
    with _refuse_os_errors(target), _make_draft(target) as draft:
        with draft.open("xb") as file:
            with suppress(FileNotFoundError):
                draft.chmod(target.stat().st_mode & 0o777)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(os.path.realpath(target))


def _check_existing(target: Path, inputs: Sequence[str]) -> None:
    if not target.is_file():
        raise _make_error(target, " is a folder or a device, not a file. Choose another name.")
    if was_read(target.stat()) or any(os.path.exists(path) and target.samefile(path) for path in inputs):
        raise _make_error(target, " is an input file, and is never overwritten. Choose another name.")
    # This fails for a read-only file, and on Windows for one that is open in Excel.
    target.open("r+b").close()


@contextmanager
def _make_draft(target: Path) -> Iterator[Path]:
    draft = Path(os.path.realpath(target)).with_name(f".dueline-{os.urandom(6).hex()}.tmp")
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _refuse_os_errors(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        text = f" cannot be written: {error.strerror}. Close it if it is open, or choose another place."
        raise _make_error(target, text) from None


def _make_error(target: Path, text: str) -> InputError:
    return make_file_error(str(target), text, code="cannot-write")
