"""Compile the solvers ahead of their first use."""

from collections.abc import Callable
from typing import Literal

import dueline
from dueline.model.errors import InputError


def compile_solvers(on_progress: "Callable[[dueline.Progress], object]") -> Literal["cached", "compiled", "unsaved"]:
    """Compile every solver that is not yet in the cache on disk, and save it there.

    Returns:
        "cached" if none was missing, "compiled" if all are saved, and "unsaved" if saving failed, as a note has said.

    Raises:
        InputError: No folder for the cache can be written.
    """
    from dueline.solvers.core.cache import can_save, list_folders
    from dueline.solvers.core.kernel import list_kernels, load
    from dueline.solvers.core.limits import Progress, count_cores

    missing = [kernel for kernel in list_kernels() if not kernel._cache.is_saved()]
    if not missing:
        return "cached"
    if not can_save():
        raise InputError(
            f"The compiled solvers cannot be saved in {list_folders()[-1]}. "
            "Make room there, or set NUMBA_CACHE_DIR to a folder that can be written.",
            code="cache-not-writable",
        )
    load(
        *missing, threads=count_cores(), announce=lambda seconds: on_progress(Progress("compiling", None, 0.0, seconds))
    )
    return "compiled" if all(kernel._cache.is_saved() for kernel in missing) else "unsaved"
