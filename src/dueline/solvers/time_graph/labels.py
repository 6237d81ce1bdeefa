"""The best path to a point, and the best one that ends in another job: enough to keep a job from following itself."""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from dueline.solvers.core.kernel import inline, record

# Each of the two has its length, its last job and that job's end.
LABELS = record(value=float, other_value=float, job=np.int32, end=np.int32, other_job=np.int32, other_end=np.int32)
Labels = Annotated[NDArray[np.void], LABELS]
LabelTable = Annotated[NDArray[np.void], LABELS, 2]


@inline
def clear(own: Any) -> None:
    """Empty a pair of labels."""
    own.value = own.other_value = np.inf
    own.job = own.other_job = own.end = own.other_end = -2


@inline
def offer(own: Any, value: float, job: int, end: int) -> None:
    """Keep a path of length `value`, which ends with `job` at `end`, if it is better than either label."""
    if value < own.value:
        if job != own.job:
            own.other_value, own.other_job, own.other_end = own.value, own.job, own.end
        own.value, own.job, own.end = value, job, end
    elif value < own.other_value and job != own.job:
        own.other_value, own.other_job, own.other_end = value, job, end


@inline
def merge(own: Any, offered: Any) -> None:
    """Offer both paths of another pair of labels."""
    if offered.value < own.other_value:
        offer(own, offered.value, offered.job, offered.end)
        offer(own, offered.other_value, offered.other_job, offered.other_end)


@inline
def get_value_without(own: Any, job: int) -> float:
    """Return the length of the best path that does not end in `job`."""
    return float(own.other_value if own.job == job else own.value)
