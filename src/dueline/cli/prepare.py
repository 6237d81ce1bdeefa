"""`dueline prepare`."""

import time

from dueline.app.compiling import compile_solvers
from dueline.cli.console import say, show_progress

EXAMPLES = """\
Examples:
  dueline prepare
  NUMBA_CACHE_DIR=/opt/cache dueline prepare

Run it after installing or upgrading, or while an image is built. Without it, each
solver is compiled when a problem first needs it.
"""


def prepare() -> int:
    """Compile every solver now, so that no later run has to."""
    began = time.perf_counter()
    with show_progress() as show:
        outcome = compile_solvers(show)
    if outcome == "unsaved":
        return 2
    seconds = time.perf_counter() - began
    say("Every solver is compiled already." if outcome == "cached" else f"Compiled every solver in {seconds:.0f} s.")
    return 0
