"""The plan as a pandas or Polars frame."""

import sys
from importlib import metadata
from importlib.util import find_spec
from typing import Any, Literal

import narwhals.stable.v1 as nw
import numpy as np

from dueline.analysis.timetable import Timetable
from dueline.files.plans.plan_table import build_plan_table
from dueline.model.errors import InputError, require
from dueline.model.result import Result
from dueline.model.text import enquote


def _is_chosen(library: str) -> bool:
    """Whether the program has imported it, or the user asked for it by name when installing."""
    installed = metadata.distributions(name=library)
    return library in sys.modules or any(each.read_text("REQUESTED") is not None for each in installed)


def to_frame(result: Result, backend: Literal["pandas", "polars"] | None = None) -> Any:
    """Return a plan as a data frame.

    Args:
        result: What `solve` or `replan` returned.
        backend: "pandas" or "polars". By default it is pandas, unless only Polars was imported or installed by name.

    Returns:
        A frame with a row for each job, in input order. It always has the columns `name`, `machine`, `position`,
        `start`, `end`, `duration`, `due`, `earliness`, `tardiness` and `cost`, with times as numbers. With a clock,
        `start_at`, `end_at` and `due_at` hold the dates. Promises, other fields in use and the input's own
        columns follow.

    Raises:
        InputError: The result has no plan, or the backend is unknown.
        ImportError: The library is not installed.
    """
    require(result, Result, "to_frame")
    if backend not in (None, "pandas", "polars"):
        raise InputError(f'backend: {enquote(backend)} is not a choice. Use "pandas" or "polars".', code="bad-option")
    # OR-Tools brings pandas along, which must not change the frames of a user who has chosen Polars alone.
    if backend is None and _is_chosen("polars") and not _is_chosen("pandas"):
        backend = "polars"
    wanted = [backend] if backend else ["pandas", "polars"]
    library: Any = next((name for name in wanted if find_spec(name)), None)
    if library is None:
        raise ImportError(f"to_frame needs {' or '.join(wanted)}. Install it with: pip install {wanted[0]}")
    table = build_plan_table(Timetable(result), utc=True)
    columns = table.own | table.extra
    frame = nw.from_dict(
        {name: np.asarray(each) if isinstance(each, np.ndarray) else list(each) for name, each in columns.items()},
        backend=library,
    )
    # Polars tells a missing number from NaN.
    for name, each in columns.items():
        if library == "polars" and isinstance(each, np.ndarray) and each.dtype.kind == "f" and np.isnan(each).any():
            frame = frame.with_columns(nw.when(~nw.col(name).is_nan()).then(nw.col(name)))
    clock = result.problem.clock
    if clock is not None and clock.zone is not None:
        # Polars takes named zones only, so a fixed offset stays in UTC.
        zone = getattr(clock.zone, "key", "UTC")
        dated = [name for name, each in columns.items() if isinstance(each, np.ndarray) and each.dtype.kind == "M"]
        frame = frame.with_columns(nw.col(*dated).dt.replace_time_zone("UTC").dt.convert_time_zone(zone))
    return frame.to_native()
