"""How much work each generation gets. It grows, so that good plans come early and better ones later."""

import math
import time
from typing import NamedTuple

from solver._memetic.education.scale import Scale
from solver._stopping import StoppingRule

# Effort is steps for each location.
_FIRST_EFFORT = 10
# The last generation then has at least three quarters of the time.
_GROWTH = 4
# Times the root of the size. From about that effort on, a longer education gains little, and crossing can keep up.
# A larger mission gets there later, since SREX leaves more to repair there, which fails more often.
# One with long routes gets there sooner: it gains more from trying many coarse plans than from polishing one.
_MATURE_EFFORT = 22
# Even more so, if batteries set the number of those routes.
_HASTE = 2.75
# Mature generations are this much longer, to make room for crossing.
_WITH_CROSSING = 1.5
# Some plans are found only by long educations, and new mutants have to keep up with a population that improves.
_MATURE_GROWTH = 1.04
_MOST_EFFORT = 2_500
_LEAST_SIZE = 50
# From this share of the mature effort on, a sibling adds more than a second thread would add to one mutant.
_AMPLE = 0.6
# Steps a second, until a generation has been timed.
_ASSUMED_PACE = 100_000


class StepBudget(NamedTuple):
    steps: float
    seconds: float | None
    """Only for the last generation, which is made to end at the time limit. `steps` is then a guess."""
    mature: bool
    """Whether mutants are bred to be crossed. That begins when generations have all but stopped growing."""

    def part(self, share: float) -> "StepBudget":
        return self._replace(steps=self.steps * share, seconds=None if self.seconds is None else self.seconds * share)

    def deadline(self) -> float:
        return math.inf if self.seconds is None else time.monotonic() + self.seconds

    def for_one_of(self, threads: int) -> "StepBudget":
        return self._replace(steps=self.steps / threads)

    def after(self, steps_made: int, deadline: float) -> "StepBudget":
        """The rest, for a mutant. That of the last generation has no later one to be crossed in."""
        if self.seconds is None:
            return self._replace(steps=max(self.steps - steps_made, 1))
        seconds = max(deadline - time.monotonic(), 0.0)
        return self._replace(steps=self.steps * seconds / (self.seconds or math.inf), seconds=seconds, mature=False)

    def lasts(self, steps_made: int, deadline: float) -> bool:
        return steps_made < self.steps if self.seconds is None else time.monotonic() < deadline


class BudgetSchedule:
    def __init__(self, scale: Scale, threads: int, stopping: StoppingRule, *, is_hasty: bool) -> None:
        self._stopping = stopping
        size = max(scale.locations, _LEAST_SIZE)
        self._steps: float = size * _FIRST_EFFORT
        self._most_steps = threads * size * _MOST_EFFORT
        mature_effort = _MATURE_EFFORT * math.sqrt(size) / scale.lengthiness / (_HASTE if is_hasty else 1)
        self._mature_steps = min(threads * size * mature_effort, self._most_steps)
        self._grown = False
        self._previous: tuple[float, float] | None = None

    def next(self) -> StepBudget:
        mature, now = self._grown, time.monotonic()
        steps = self._steps * (_WITH_CROSSING if mature else 1)
        self._grown = self._steps >= self._mature_steps
        growing = min(self._steps * _GROWTH, self._most_steps)
        self._steps = min(growing, max(self._steps * _MATURE_GROWTH, self._mature_steps))
        next_steps = self._steps * (_WITH_CROSSING if self._grown else 1) if self._stopping.generations_left > 1 else 0
        pace = self._previous[0] / (now - self._previous[1]) if self._previous else _ASSUMED_PACE
        self._previous = steps, now
        remaining_s = self._stopping.remaining_s
        if steps + next_steps > pace * remaining_s:
            return StepBudget(max(pace * remaining_s, 1), remaining_s, mature)
        return StepBudget(steps, None, mature)

    def is_ample(self, budget: StepBudget) -> bool:
        """Whether there is enough for a mutant on each thread. Otherwise they share one."""
        return budget.mature or budget.steps >= _AMPLE * self._mature_steps
