"""Outcomes on disk, and their averages."""

import json
import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import asdict
from pathlib import Path
from statistics import fmean, variance
from typing import TypeVar

from benchmarks.compare.runs import Outcome, Run
from benchmarks.peers import SOLVERS

Key = TypeVar("Key", bound=Hashable)


def append(path: Path, outcome: Outcome) -> None:
    with path.open("a") as file:
        print(json.dumps(asdict(outcome)), file=file)


def read(path: Path) -> list[Outcome]:
    records = map(json.loads, path.read_text().splitlines())
    return [Outcome(**{**record, "run": Run(**record["run"])}) for record in records]


def label_of(outcome: Outcome) -> str:
    run = outcome.run
    threads = f", {run.threads} threads" if run.threads > 1 else ""
    return SOLVERS[run.solver].label + threads + (", stagnation on" if run.stagnation else "")


def grouped(outcomes: Iterable[Outcome], key: Callable[[Outcome], Key]) -> dict[Key, list[Outcome]]:
    groups: dict[Key, list[Outcome]] = {}
    for outcome in outcomes:
        groups.setdefault(key(outcome), []).append(outcome)
    return groups


def mean_gap(outcomes: Sequence[Outcome]) -> float | None:
    """None unless every run gave a plan: a mean of the others would flatter a solver that fails the hard ones."""
    gaps = [outcome.gap for outcome in outcomes if outcome.gap is not None]
    return fmean(gaps) if gaps and len(gaps) == len(outcomes) else None


def standard_error(outcomes: Sequence[Outcome]) -> float | None:
    """Of `mean_gap`, from how each instance's seeds differ."""
    groups = grouped(outcomes, lambda outcome: outcome.run.instance).values()
    if mean_gap(outcomes) is None or min(map(len, groups)) < 2:
        return None
    return math.sqrt(sum(len(own) * variance(each.gap or 0.0 for each in own) for own in groups)) / len(outcomes)


def percent(gap: float | None) -> str:
    # Best-known costs are published rounded, so a gap can fall a hair below zero.
    return "-" if gap is None else f"{gap:z.2f}%"
