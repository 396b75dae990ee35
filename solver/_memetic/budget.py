"""How much work each generation gets. It grows, so that good plans come early and better ones later."""

import math
import time
from typing import NamedTuple

from solver._watch import Watch

# Effort is steps for each location.
_FIRST_EFFORT = 10
# The last generation then has at least three quarters of the time.
_GROWTH = 4
# Beyond this, more generations gain more than longer ones. A small mission gets there sooner.
_MOST_EFFORT = 2_500
_MOST_EFFORT_PER_LOCATION = 4
_LEAST_SIZE = 50
# From this share of the most effort on, a sibling adds more than a second thread would add to one mutant.
_AMPLE = 0.2
# Steps a second, until a generation has been timed.
_ASSUMED_PACE = 100_000


class Allowance(NamedTuple):
    steps: float
    seconds: float | None
    """Only for the last generation, which is made to end at the time limit. `steps` is then a guess."""
    mature: bool
    """Whether generations have stopped growing, so that the population's members are a match for each other."""

    def part(self, share: float) -> "Allowance":
        return self._replace(steps=self.steps * share, seconds=None if self.seconds is None else self.seconds * share)

    def deadline(self) -> float:
        return math.inf if self.seconds is None else time.monotonic() + self.seconds

    def lasts(self, steps_made: int, deadline: float) -> bool:
        return steps_made < self.steps if self.seconds is None else time.monotonic() < deadline


class Budget:
    def __init__(self, locations: int, threads: int, watch: Watch) -> None:
        self._threads, self._watch = threads, watch
        size = max(locations, _LEAST_SIZE)
        self._steps = size * _FIRST_EFFORT
        self._most_steps = threads * size * min(_MOST_EFFORT, _MOST_EFFORT_PER_LOCATION * size)
        self._previous: tuple[int, float] | None = None

    def next(self) -> Allowance:
        steps, now = self._steps, time.monotonic()
        self._steps = min(steps * _GROWTH, self._most_steps)
        pace = self._previous[0] / (now - self._previous[1]) if self._previous else _ASSUMED_PACE
        mature = self._previous is not None and self._previous[0] == self._most_steps
        self._previous = steps, now
        remaining_s = self._watch.remaining_s
        steps_with_next = steps + (self._steps if self._watch.generations_left > 1 else 0)
        if steps_with_next > pace * remaining_s:
            return Allowance(max(pace * remaining_s, 1), remaining_s, mature)
        return Allowance(steps, None, mature)

    def for_each_mutant(self, allowance: Allowance) -> list[Allowance]:
        """There is one mutant for each thread, or one that they share."""
        mutants = self._threads if allowance.steps >= _AMPLE * self._most_steps else 1
        return [allowance._replace(steps=allowance.steps / mutants)] * mutants
