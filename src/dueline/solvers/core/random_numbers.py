"""Random numbers for kernels. The state is an array, so each search has its own and can be repeated."""

import numpy as np
from numpy.typing import NDArray

from dueline.solvers.core.kernel import inline

Rng = NDArray[np.uint64]


def create_rng(seed: int, stream: int) -> Rng:
    """Make a generator's state. Each `stream` of one `seed` gives other numbers."""
    # The padding keeps two threads' states out of one cache line.
    rng: Rng = np.random.SeedSequence([seed, stream]).generate_state(16, np.uint64) | np.uint64(1)
    return rng


@inline
def draw_uniform(rng: Rng) -> float:
    """Draw a number from 0 up to 1, by xorshift64*."""
    state = rng[0]
    state ^= state >> np.uint64(12)
    state ^= state << np.uint64(25)
    state ^= state >> np.uint64(27)
    rng[0] = state
    return float(np.int64((state * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11))) * 2.0**-53


@inline
def draw_below(rng: Rng, count: int) -> int:
    """Draw a whole number from 0 up to, but not including, `count`."""
    return int(draw_uniform(rng) * count)
