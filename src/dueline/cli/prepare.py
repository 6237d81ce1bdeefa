"""`dueline prepare`."""

import time

from dueline.cli.console import progress_shown, say
from dueline.model.errors import InputError

EXAMPLES = """\
Examples:
  dueline prepare
  NUMBA_CACHE_DIR=/opt/cache dueline prepare

Run it after installing or upgrading, or while an image is built. Without it, each
solver is compiled when a problem first needs it.
"""


def prepare() -> int:
    """Compile every solver now, so that no later run has to."""
    from dueline.solvers.core.cache import can_save, folders
    from dueline.solvers.core.kernel import all_kernels, load
    from dueline.solvers.core.limits import Progress, cores

    began = time.perf_counter()
    missing = [kernel for kernel in all_kernels() if not kernel._cache.is_saved()]
    if not missing:
        say("Every solver is compiled already.")
        return 0
    if not can_save():
        raise InputError(
            f"The compiled solvers cannot be saved in {folders()[-1]}. "
            "Make room there, or set NUMBA_CACHE_DIR to a folder that can be written."
        )
    with progress_shown() as show:
        load(*missing, threads=cores(), announce=lambda seconds: show(Progress("compiling", None, 0.0, seconds)))
    if not all(kernel._cache.is_saved() for kernel in missing):
        return 2  # the cache has said why
    say(f"Compiled every solver in {time.perf_counter() - began:.0f} s.")
    return 0
