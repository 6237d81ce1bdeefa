"""The plans that a memetic search breeds from, which all its threads share."""

import math
from collections import deque
from operator import attrgetter

import numpy as np

from dueline.model.columns import Floats
from dueline.solvers.core.timing import Plan

_FIRST_EPOCH, _GROWTH = 50, 2.5
_MEMBERS_A_ROOT_OF_BIRTHS, _MOST_MEMBERS = 0.55, 60
_FIRST_DISTANCE = 0.45  # as a share of that between founders
_CHAMPION_AT = 0.6
_MOST_SUGGESTIONS = 160
_rank = attrgetter("rank")


def measure_distance(first: Plan, second: Plan) -> float:
    """Return the mean difference between the jobs' starts in two plans."""
    return float(np.abs(first.start - second.start).mean())


class Population:
    """Lives in epochs of more and more births, since a search does not know how long it will run.

    An epoch starts with fresh founders. Members must keep a distance from each other, which shrinks to nothing by its
    end. The best plan of the last epoch joins late, or all would be drawn into its valley.
    """

    def __init__(self) -> None:
        self.members: list[Plan] = []
        self.suggestions: deque[Floats] = deque(maxlen=_MOST_SUGGESTIONS)  # of starts, from the machines' prices
        self.champion: Plan | None = None
        self._births, self._epoch, self._spread = 0, float(_FIRST_EPOCH), 0.0

    @property
    def is_founded(self) -> bool:
        """Whether this epoch has all its first members, so that breeding can begin."""
        return len(self.members) >= min(_MEMBERS_A_ROOT_OF_BIRTHS * math.sqrt(self._epoch), _MOST_MEMBERS)

    def admit(self, plan: Plan) -> None:
        """Admit a plan that beats all members too near it. It replaces the worst of those, or else of all."""
        members, distances = self.members, [measure_distance(plan, other) for other in self.members]
        if not self.is_founded:
            members.append(plan)
            self._spread = sum(distances) / len(members)
            return
        self._births += 1
        least = _FIRST_DISTANCE * self._spread * max(1 - self._births / self._epoch, 0.0)
        rivals = [index for index, apart in enumerate(distances) if apart <= least]
        if all(plan.rank < members[index].rank for index in rivals):
            worst = max(rivals or range(len(members)), key=lambda index: members[index].rank)
            members[worst] = min(plan, members[worst], key=_rank)
        if self._births == int(_CHAMPION_AT * self._epoch) and self.champion is not None:
            self.admit(self.champion)
        elif self._births >= self._epoch:
            self.champion = min(members, key=_rank)
            self.members, self._births, self._epoch = [], 0, self._epoch * _GROWTH
