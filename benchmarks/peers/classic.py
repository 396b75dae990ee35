"""Sortie's `classic` algorithm, with the paper's settings."""

from benchmarks.model import Instance, Trip
from benchmarks.peers import Attempt, UnsupportedError, sortie
from solver import Settings

warm_up = sortie.warm_up


def solve(instance: Instance, attempt: Attempt) -> list[Trip]:
    if instance.has_windows or instance.fleet[0].count:
        raise UnsupportedError("time windows and limited fleets")
    return sortie.solve(instance, attempt, Settings(algorithm="classic"))
