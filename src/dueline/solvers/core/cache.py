"""Keeps compiled kernels on disk. Whatever goes wrong with that costs time, and nothing else.

Numba's own cache watches only the file that a kernel stands in, trusts what it reads, and skips a read-only folder.
"""

import hashlib
import logging
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
import numpy as np
import platformdirs

_PACKAGE = Path(__file__).parents[2]
_SOURCES = ("__init__.py", "model/**/*.py", "solvers/**/*.py")
_DIGEST_BYTES = 32

_redirecting = threading.Lock()


def is_plain_forced() -> bool:
    """Tell whether the environment variable `DUELINE_PLAIN_NUMBA` rules out the kernel compiler."""
    return os.environ.get("DUELINE_PLAIN_NUMBA", "") not in ("", "0")


@cache
def hash_sources() -> bytes:
    """Return a hash of all that kernels are made from: our sources, and the versions of what compiles them."""
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {np.__version__}".encode())
    for path in sorted(path for pattern in _SOURCES for path in _PACKAGE.glob(pattern)):
        digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.digest()


def list_folders() -> list[Path]:
    """Return the cache's folders. Kernels are read from any of them, and written to the first that takes them."""
    installation = "dueline-" + hashlib.sha256(os.fsencode(_PACKAGE)).hexdigest()[:12]
    with _redirecting:
        if numba.config.CACHE_DIR:
            return [Path(numba.config.CACHE_DIR, installation)]
    return [_PACKAGE / "solvers" / "__pycache__", platformdirs.user_cache_path("numba", appauthor=False) / installation]


@contextmanager
def redirect_numba_cache(folder: str) -> Iterator[None]:
    """Have the functions that are given to Numba meanwhile cached in `folder`."""
    with _redirecting:
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
        try:
            yield
        finally:
            numba.config.CACHE_DIR = usual


class KernelCache:
    """The file that keeps one kernel: a checksum over the fingerprint and the code, and then the code."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__.removeprefix('dueline.solvers.')}.{function.__name__}"

    def _list_paths(self) -> list[Path]:
        tag = f"{sys.implementation.cache_tag}-{_hash_processor()}{'-plain' * is_plain_forced()}"
        return [folder / f"{self._name}.{tag}.kernel" for folder in list_folders()]

    def read(self) -> bytes | None:
        """Return the saved code, or None if it is missing, damaged or out of date."""
        for path in self._list_paths():
            try:
                content = path.read_bytes()
            except OSError:
                continue
            checksum, code = content[:_DIGEST_BYTES], content[_DIGEST_BYTES:]
            if checksum == _hash_code(code):
                return code
        return None

    def is_saved(self) -> bool:
        """Tell whether there is code to read."""
        return self.read() is not None

    def write(self, code: bytes) -> None:
        """Save code in the first folder that takes it, or log a note if none does."""
        for path in self._list_paths():
            # Whole or not at all, since another process may be reading.
            with suppress(OSError), _write_draft(path.parent, _hash_code(code) + code) as draft:
                draft.replace(path)
                return
        _log_failure(list_folders()[-1])


def can_save() -> bool:
    """Tell whether any of the cache's folders can be written."""
    for folder in list_folders():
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
def _hash_processor() -> str:
    """Computers of different makes may share a folder."""
    marks = [llvm.get_process_triple(), llvm.get_host_cpu_name()]
    marks += [getattr(numba.config, setting, None) for setting in ("CPU_NAME", "CPU_FEATURES", "ENABLE_AVX")]
    with suppress(RuntimeError):
        marks.append(llvm.get_host_cpu_features().flatten())
    return hashlib.sha256(repr(marks).encode()).hexdigest()[:8]


def _hash_code(code: bytes) -> bytes:
    return hashlib.sha256(hash_sources() + code).digest()


@cache
def _log_failure(folder: Path) -> None:
    # Not a warning, which a program may have turned into an error.
    logging.getLogger("dueline").warning(
        "Note: the compiled solver cannot be saved in %s, so the next run compiles again. "
        "Make room there, or set NUMBA_CACHE_DIR to a folder that can be written.",
        folder,
    )
