"""Raises a bound by moving the prices along its subgradient, averaged with the last direction."""

import math

import numpy as np

from dueline.model.columns import Floats

_LONGER, _SHORTER = 1.03, 0.9
_MOMENTUM = 0.8


class Ascent:
    """Try `prices`, then `learn` from the bound that they gave and from how often each job ran.

    The stride shrinks after every `patience` trials that gain nothing, until it is below `finest`.
    """

    def __init__(self, prices: Floats, durations: Floats, *, stride: float, finest: float, patience: int) -> None:
        self._scale = np.sqrt(durations + 1.0)  # a longer job's price has further to go
        self.prices = self.best_prices = prices
        self.best = -math.inf
        self._stride, self._finest, self._patience = stride, finest, patience
        self._direction, self._length, self._failures = np.zeros(len(prices)), 0.0, 0

    @property
    def settled(self) -> bool:
        """Whether the stride has become too short to be worth another trial."""
        return self._stride < self._finest

    def learn(self, bound: float, runs: Floats, goal: float) -> None:
        """Move `prices`, given their bound, how often each job ran, and a `goal` that no bound can pass."""
        if bound - self.best > 1e-6 * (goal - bound):
            self._stride, self._failures = min(self._stride * _LONGER, 2.0), 0
        else:
            self._failures += 1
            self._stride *= _SHORTER if self._failures % self._patience == 0 else 1.0
        if bound > self.best:
            self.best, self.best_prices = bound, self.prices
        slope = (1 - runs) * self._scale
        self._direction *= _measure_length(slope) / self._length if self._length else 0.0
        self._direction += slope
        self._length = _measure_length(self._direction)
        if self._length > 1e-6:
            self.prices = (
                self.prices + self._stride * (goal - self.best) / self._length**2 * self._direction * self._scale
            )


class AveragedAscent:
    """For thousands of jobs, where the bound is too noisy to steer by: strides shrink on a fixed schedule.

    `stride` is the first, for a job of mean duration. The last of the `trials` tries the average of the recent prices.
    """

    def __init__(self, prices: Floats, durations: Floats, *, stride: float, trials: int) -> None:
        self._scale = np.sqrt((durations + 1) / (durations + 1).mean())
        self.prices = self.best_prices = self._average = prices
        self.best = -math.inf
        self._strides, self._weight = np.geomspace(stride / 10, stride, trials).tolist(), min(10 / trials, 1)
        self._direction = np.zeros(len(prices))

    @property
    def settled(self) -> bool:
        """Whether all trials are used up."""
        return not self._strides

    def learn(self, bound: float, runs: Floats, _goal: float) -> None:
        """Move `prices` by the next stride, given their bound and how often each job ran."""
        if bound > self.best:
            self.best, self.best_prices = bound, self.prices
        self._direction += (1 - _MOMENTUM) * (1 - runs - self._direction)
        self.prices = np.maximum(self.prices + self._strides.pop() * self._scale * self._direction, 0)
        self._average = self._average + self._weight * (self.prices - self._average)
        if len(self._strides) == 1:
            self.prices = self._average


def _measure_length(vector: Floats) -> float:
    return math.sqrt(np.square(vector).sum())


def bound_rounding(prices: Floats) -> float:
    """Return what a bound at these prices must give way, to be safe from rounding."""
    return 1e-15 * (16 + len(prices)) * float(np.abs(prices).sum())
