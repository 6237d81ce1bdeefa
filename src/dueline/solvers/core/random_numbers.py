"""Random numbers for kernels. The state is an array, so each search has its own and can be repeated."""

import numpy as np
from numpy.typing import NDArray

from dueline.solvers.core.kernel import inline

Rng = NDArray[np.uint64]


def new_rng(seed: int, stream: int) -> Rng:
    # The padding keeps two threads' states out of one cache line.
    rng: Rng = np.random.SeedSequence([seed, stream]).generate_state(16, np.uint64) | np.uint64(1)
    return rng


@inline
def uniform(rng: Rng) -> float:
    """From 0 up to 1, by xorshift64*."""
    state = rng[0]
    state ^= state >> np.uint64(12)
    state ^= state << np.uint64(25)
    state ^= state >> np.uint64(27)
    rng[0] = state
    return float(np.int64((state * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11))) * 2.0**-53


@inline
def below(rng: Rng, count: int) -> int:
    return int(uniform(rng) * count)
