"""Runs of `classic` for a set number of generations. Experiments that need the same run share it."""

import time
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple, cast

import numba

from benchmarks import instances
from benchmarks.paper.published import LARGEST, TABLE_1, TABLE_3
from benchmarks.peers.sortie import problem_of, trips_of
from benchmarks.recount import recount
from solver import ClassicSettings, Settings, Solution
from solver._classic import DEFAULT_STAGNATION, evolve
from solver._compile import Function
from solver._stopping import StoppingRule

SEEDS = (1, 2, 3, 4, 5)


class Budget(NamedTuple):
    """Shares of the paper's numbers of generations."""

    smaller: float
    largest: float
    comparisons: float
    """For the repair methods and restarts. Neither this nor `sweeps` may exceed `largest`."""
    sweeps: float
    """For the grids of rates."""
    settings: int
    """How many are drawn from the grid behind Table 1."""

    def generations(self, name: str, share: float | None = None) -> int:
        share = share or (self.largest if name == LARGEST else self.smaller)
        return round(share * TABLE_1[name].generations)


BUDGETS = {
    "quick": Budget(smaller=0.01, largest=0.002, comparisons=0.002, sweeps=0.001, settings=2),
    "standard": Budget(smaller=1, largest=0.15, comparisons=0.03, sweeps=0.02, settings=12),
    "full": Budget(smaller=1, largest=1, comparisons=1, sweeps=1, settings=64),
}


@dataclass(frozen=True)
class Trial:
    best: Solution
    cost: float
    """Recounted."""
    history: list[float]
    """The best cost after each generation."""
    processor_s: float


class _RecordingWatch(StoppingRule):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, default_stagnation=DEFAULT_STAGNATION)
        self.history: list[float] = []

    def end_generation(self, *costs: float) -> None:
        super().end_generation(*costs)
        self.history.append(costs[0])


def compiled(function: Function) -> Function:
    """Not cached, since the solver's cache would not notice a change to a benchmark."""
    return cast(Function, numba.njit(_nrt=False)(function))


def trial(name: str, seed: int, generations: int, **changes: Any) -> Trial:
    """With the settings of the paper's Table 1, but for `changes`."""
    return _trial(name, seed, generations, replace(TABLE_1[name].settings, **changes))


def seeded_trials(name: str, budget: Budget) -> list[Trial]:
    return [trial(name, seed, budget.generations(name)) for seed in (TABLE_3 if name == LARGEST else SEEDS)]


def largest_cost(seed: int, generations: int, budget: Budget, **changes: Any) -> float:
    """With no real change to the settings, this is read off Table 1's longer run."""
    if replace(TABLE_1[LARGEST].settings, **changes) == TABLE_1[LARGEST].settings:
        return trial(LARGEST, seed, budget.generations(LARGEST)).history[generations - 1]
    return trial(LARGEST, seed, generations, **changes).cost


@cache
def _trial(name: str, seed: int, generations: int, classic: ClassicSettings) -> Trial:
    return run(name, seed, generations, classic)


def run(name: str, seed: int, generations: int, classic: ClassicSettings, start: Solution | None = None) -> Trial:
    instance = instances.load(name)
    settings = Settings(
        algorithm="classic", time_limit_s=None, stagnation=None, max_generations=generations, seed=seed, classic=classic
    )
    stopping = _RecordingWatch(settings)
    began_s = time.process_time()
    evolve(problem_of(instance), settings, stopping, start.routes if start else ())
    processor_s = time.process_time() - began_s
    best = stopping.result().best
    return Trial(best, recount(instance, trips_of(best)), stopping.history, processor_s)
