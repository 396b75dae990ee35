"""GVR beside the paper's two path-based representations (PBR), at equal numbers of evaluations.

A path is one order of all the locations. PBR-1 decodes it by starting a new route at the first location that does not
fit. PBR-2 first fills the route with any later ones that do. Those are GVR's two repairs, applied to a single route.
"""

from statistics import fmean

import numpy as np
from scipy import stats

from benchmarks import instances
from benchmarks.model import Instance, Trip
from benchmarks.paper.published import LARGEST, TABLE_1
from benchmarks.paper.trials import SEEDS, Budget, compiled, trial
from benchmarks.peers.sortie import problem_of
from benchmarks.recount import recount
from benchmarks.tables import table
from solver import ClassicSettings
from solver._classic._crossover import crossover
from solver._classic._generation import Individuals, Rates, Workspace, evaluate
from solver._classic._individual import END, Genes, copy, decode, insert, random_position, random_subroute, remove
from solver._classic._mutation import inversion, swap
from solver._classic._population import Population
from solver._classic._repair import repair
from solver._classic._rules import Rules
from solver._classic._selection import tournament
from solver._random import below, uniform

# The smaller instances get this many times the share of generations that comparisons on the largest have.
_LONGER = 10 / 3


def representations(budget: Budget) -> str:
    rows = []
    for name, published in TABLE_1.items():
        instance = instances.load(name)
        generations = budget.generations(name, min(budget.comparisons * (1 if name == LARGEST else _LONGER), 1))
        gvr = [trial(name, seed, generations).cost for seed in SEEDS]
        paths = [
            [recount(instance, evolve_paths(instance, published.settings, seed, generations, tight)) for seed in SEEDS]
            for tight in (False, True)
        ]
        means = (f"{fmean(costs):.0f} ({instance.gap(fmean(costs)):.1f}%)" for costs in (gvr, *paths))
        p_values = (f"{stats.ttest_ind(gvr, costs, equal_var=False).pvalue:.3f}" for costs in paths)
        rows.append((name, f"{generations * published.settings.population:,}", *means, *p_values))
    heading = f"Mean cost and gap over {len(SEEDS)} seeds, and Welch's t-test against GVR."
    return f"{heading}\n\n" + table(["Instance", "Evaluations", "GVR", "PBR-1", "PBR-2", "p, PBR-1", "p, PBR-2"], rows)


def evolve_paths(instance: Instance, settings: ClassicSettings, seed: int, generations: int, tight: bool) -> list[Trip]:
    """The same GA, but no operator opens a route, and no decoding is written back."""
    population, random = Population(problem_of(instance), settings, seed), np.random.default_rng(seed)
    rules, work, parents = population.rules, population.work, population.individuals
    parents.sizes[:] = size = len(population.locations) + 1
    for index, genes in enumerate(parents.genes):
        genes[:size] = *random.permutation(population.locations), END
        parents.fitness[index] = evaluate(rules, tight, genes[:size], work)[1]
    children = Individuals(parents.genes.copy(), parents.sizes, parents.fitness.copy())
    for _ in range(generations):
        _breed(rules, population.rates._replace(tight=tight), parents, children, work)
        parents, children = children, parents
    decoded, _ = evaluate(rules, tight, parents.genes[parents.fitness.argmin(), :size], work)
    return [Trip(0, list(stops)) for stops in decode(work.repaired[:decoded])]


@compiled
def _breed(rules: Rules, rates: Rates, parents: Individuals, children: Individuals, work: Workspace) -> None:
    size, elite = parents.sizes[0], 0
    for index in range(len(parents.sizes)):
        if parents.fitness[index] <= parents.fitness[elite]:
            elite = index
    for index in range(len(children.sizes)):
        child = children.genes[index]
        if index == 0:
            copy(parents.genes[elite, :size], child)
        else:
            _conceive(rules, rates, parents, child, work)
        children.fitness[index] = repair(rules, rates.tight, child[:size], work.repaired, work.spare)[1]


@compiled
def _conceive(rules: Rules, rates: Rates, parents: Individuals, child: Genes, work: Workspace) -> None:
    size, rng = parents.sizes[0], work.rng
    recipient = parents.genes[tournament(parents.fitness, rates.tournament, rng), :size]
    if uniform(rng) < rates.crossover:
        donor = parents.genes[tournament(parents.fitness, rates.tournament, rng), :size]
        crossover(rules.legs, donor, recipient, child, work.donated, rng)
    else:
        copy(recipient, child)
    if uniform(rng) < rates.swap:
        swap(child, size, rng)
    if uniform(rng) < rates.inversion:
        inversion(child, size, rng)
    if uniform(rng) < rates.displacement:
        start, stop = random_subroute(child, size, rng)
        _move(child, size, start, stop, work)
    if uniform(rng) < rates.insertion:
        start = random_position(child, size, rng)
        _move(child, size, start, start + 1, work)


@compiled
def _move(path: Genes, size: int, start: int, stop: int, work: Workspace) -> None:
    moved = work.spare[: copy(path[start:stop], work.spare)]
    size = remove(path, size, start, stop)
    insert(path, size, below(work.rng, size), moved)
