"""Keeps compiled kernels on disk. Whatever goes wrong with that costs time, and nothing else.

Numba's own cache watches only the file that a kernel stands in, trusts what it reads, and skips a read-only folder.
"""

import hashlib
import logging
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import caching, compiler, serialize
from numba.core.registry import cpu_target
from numba.misc.appdirs import AppDirs

_PACKAGE = Path(__file__).parents[2]
_SOURCES = ("__init__.py", "model/**/*.py", "solvers/**/*.py")
_DIGEST_BYTES = 32


@cache
def fingerprint(package: Path = _PACKAGE) -> bytes:
    """Of all that kernels are made from: our sources, and the libraries that compile them."""
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {np.__version__}".encode())
    for path in sorted(path for pattern in _SOURCES for path in package.glob(pattern)):
        digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.digest()


def folders() -> list[Path]:
    """Kernels are read from any of these, and written to the first that takes them."""
    installation = "dueline-" + hashlib.sha256(os.fsencode(_PACKAGE)).hexdigest()[:12]
    if numba.config.CACHE_DIR:
        return [Path(numba.config.CACHE_DIR, installation)]
    return [_PACKAGE / "solvers" / "__pycache__", Path(AppDirs("numba", appauthor=False).user_cache_dir, installation)]


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """One file for a kernel: a checksum over the fingerprint and the code, and then the code."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__.removeprefix('dueline.solvers.')}.{function.__name__}"

    def _paths(self) -> list[Path]:
        return [folder / f"{self._name}.{sys.implementation.cache_tag}-{_processor()}.kernel" for folder in folders()]

    def _code(self) -> bytes | None:
        for path in self._paths():
            try:
                content = path.read_bytes()
            except OSError:
                continue
            checksum, code = content[:_DIGEST_BYTES], content[_DIGEST_BYTES:]
            if checksum == _checksum(code):
                return code
        return None

    def is_saved(self) -> bool:
        return self._code() is not None

    def load_overload(self, _: object, context: Any) -> Any:
        code = self._code()
        return None if code is None else compiler.CompileResult._rebuild(context, *pickle.loads(code))

    def save_overload(self, _: object, compiled: Any) -> None:
        code = serialize.dumps(compiled._reduce())
        if not any(_saved(path, _checksum(code) + code) for path in self._paths()):
            _tell_of_failure(folders()[-1])


def can_save() -> bool:
    """Tell whether any of the cache's folders can be written."""
    for folder in folders():
        with suppress(OSError), _write_draft(folder, b"0"):
            return True
    return False


@contextmanager
def _write_draft(folder: Path, content: bytes) -> Iterator[Path]:
    """Write a file under a name of its own, and remove it afterwards if it is still there.

    On Windows, `tempfile` takes a folder's refusal for a name that is in use, and tries two billion others.
    """
    folder.mkdir(parents=True, exist_ok=True)
    draft = folder / f"{os.urandom(8).hex()}.draft"
    try:
        draft.write_bytes(content)
        yield draft
    finally:
        draft.unlink(missing_ok=True)


@cache
def _processor() -> str:
    """Computers of different makes may share a folder."""
    return hashlib.sha256(repr(cpu_target.target_context.codegen().magic_tuple()).encode()).hexdigest()[:8]


def _checksum(code: bytes) -> bytes:
    return hashlib.sha256(fingerprint() + code).digest()


def _saved(path: Path, content: bytes) -> bool:
    """Whole or not at all, since another process may be reading."""
    try:
        with _write_draft(path.parent, content) as draft:
            draft.replace(path)
    except OSError:
        return False
    return True


@cache
def _tell_of_failure(folder: Path) -> None:
    # Not a warning, which a program may have turned into an error.
    logging.getLogger("dueline").warning(
        "Note: the compiled solver cannot be saved in %s, so the next run compiles again. "
        "Make room there, or set NUMBA_CACHE_DIR to a folder that can be written.",
        folder,
    )
