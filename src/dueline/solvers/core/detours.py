"""Setups for bounds, which must hold even where going by way of a third family is quicker than a direct change."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def shorten_by_detours(setups: NDArray[Any], shortest: NDArray[Any]) -> NDArray[Any]:
    """Return the least time between two families, with other jobs between them or not (Floyd and Warshall).

    Args:
        setups: Shape (..., families before, families after). A further row may stand for a machine's first job.
        shortest: Each family's shortest duration, shape (families after,).
    """
    for via in np.flatnonzero(shortest < setups.max(initial=0)):
        setups = np.minimum(setups, setups[..., via, None] + shortest[via] + setups[..., None, via, :])
    return setups
