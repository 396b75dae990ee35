"""Tables 1 and 2: the costs and the times, beside the paper's."""

from itertools import product
from statistics import fmean, median

import numpy as np

from benchmarks import instances
from benchmarks.paper.published import (
    LARGEST,
    MUTATION_RATES,
    MUTATION_RATES_OF_LARGEST,
    REPAIR_RATES,
    TABLE_1,
    TABLE_2,
)
from benchmarks.paper.trials import Budget, Trial, seeded_trials, trial
from benchmarks.tables import table
from solver import Settings
from solver._classic import DEFAULT_STAGNATION
from solver._stopping import StoppingRule

_RATES = ("repair", "swap", "inversion", "displacement", "insertion")


def costs(budget: Budget) -> str:
    rows = []
    for name, published in TABLE_1.items():
        found = [each.cost for each in seeded_trials(name, budget)]
        optimum, best = instances.load(name).best_known, min(found)
        figures = (f"{cost:.0f}" for cost in (optimum, published.cost, best, fmean(found), max(found)))
        rows.append((name, f"{budget.generations(name):,}", len(found), *figures, f"{best / published.cost - 1:+.1%}"))
    return table(
        ["Instance", "Generations", "Seeds", "Optimum", "Paper", "Best", "Mean", "Worst", "Best to paper"], rows
    )


def best_of_grid(budget: Budget) -> str:
    """As the paper made its Table 1: one run for each setting, here of a random sample, and the best of them."""
    rows = []
    for name, published in TABLE_1.items():
        rates = MUTATION_RATES_OF_LARGEST if name == LARGEST else MUTATION_RATES
        grid = list(product(REPAIR_RATES, *[rates] * 4))
        sample = [grid[index] for index in np.random.default_rng(0).choice(len(grid), budget.settings, replace=False)]
        found = [
            trial(name, seed, budget.generations(name), **dict(zip(_RATES, setting, strict=True))).cost
            for seed, setting in enumerate(sample, 1)
        ]
        best, setting = min(zip(found, sample, strict=True))
        figures = (f"{cost:.0f}" for cost in (published.cost, best, fmean(found), max(found)))
        size, its_rates = f"{len(sample)} of {len(grid):,}", ", ".join(f"{rate:g}" for rate in setting)
        rows.append((name, size, *figures, f"{best / published.cost - 1:+.1%}", its_rates))
    return table(["Instance", "Settings", "Paper", "Best", "Mean", "Worst", "Best to paper", "Rates of the best"], rows)


def times(budget: Budget) -> str:
    rows = []
    for name, (generation_s, stagnant_at, routing_s) in TABLE_2.items():
        trials = seeded_trials(name, budget)
        stops = [_stagnant_at(trial) for trial in trials]
        given_up = fmean(trial.history[stop - 1] / trial.cost - 1 for trial, stop in zip(trials, stops, strict=True))
        own_s, stop = _generation_s(trials), median(stops)
        paper = f"{1000 * generation_s:g}", f"{stagnant_at:,}", f"{routing_s:.0f}"
        rows.append((name, *paper, f"{1000 * own_s:.3f}", f"{stop:,}", f"{own_s * stop:.1f}", f"{given_up:.2%}"))
    figures = ["ms a generation", "stops at", "seconds"]
    return table(["Instance", *(f"Paper: {figure}" for figure in figures), *figures, "cost given up"], rows)


def _generation_s(trials: list[Trial]) -> float:
    return fmean(trial.processor_s / len(trial.history) for trial in trials)


def _stagnant_at(trial: Trial) -> int:
    """The generation at which the default rule would have ended the run."""
    stopping = StoppingRule(Settings(time_limit_s=None), default_stagnation=DEFAULT_STAGNATION)
    for cost in trial.history:
        stopping.end_generation(cost)
        if stopping.finished():
            break
    return stopping.generation
