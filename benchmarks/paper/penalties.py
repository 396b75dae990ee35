"""Experiment 1: the same GA with a static penalty in the place of repair.

The paper's equation 4 multiplies a penalty for overload by one for having too few routes. Their sum is tried too.
"""

import math
from collections import deque
from itertools import product

import numpy as np

from benchmarks import instances
from benchmarks.paper.published import PENALTY_WEIGHTS, TABLE_1
from benchmarks.paper.trials import SEEDS, Budget, compiled
from benchmarks.peers.sortie import problem_of
from benchmarks.tables import table
from solver import Problem
from solver._classic._generation import Individuals, Rates, Workspace, conceive
from solver._classic._individual import Genes, copy, route_end
from solver._classic._population import Population
from solver._classic._rules import Rules, fly_through

_INSTANCE = "A-n32-k5"

Penalty = tuple[int, int, bool]
"""The weight of overload, the weight of a missing route, and whether the two terms are multiplied."""


def penalties(budget: Budget) -> str:
    problem = problem_of(instances.load(_INSTANCE))
    # A sweep's share of so short a run would end before the penalty has had its effect.
    generations = max(budget.generations(_INSTANCE, budget.sweeps), budget.generations(_INSTANCE) // 10)
    rows = []
    for name, multiplied in [("Product (equation 4)", True), ("Sum", False)]:
        grid = list(product(PENALTY_WEIGHTS, repeat=2))
        ends = [_final_cost(problem, (load, routes, multiplied), generations) for load, routes in grid]
        feasible = [cost for cost in ends if cost is not None]
        figures = (f"{min(feasible):.0f}", f"{np.mean(feasible):.0f}") if feasible else ("-", "-")
        rows.append((name, f"{len(feasible)} of {len(grid)}", *figures))
    heading = f"{_INSTANCE}, {generations:,} generations, a run for each pair of weights."
    return f"{heading}\n\n" + table(["Penalty", "Runs that end feasible", "Best of those", "Mean of those"], rows)


def _final_cost(problem: Problem, penalty: Penalty, generations: int) -> float | None:
    """The length of the fittest individual at the end, or None if it is overloaded."""
    population = Population(problem, TABLE_1[_INSTANCE].settings, SEEDS[0])
    # The first individuals are feasible, so their fitness holds under any penalty.
    deque(population.initialise())
    rules, parents = population.rules, population.individuals
    children = Individuals(parents.genes.copy(), parents.sizes.copy(), parents.fitness.copy())
    fewest_routes = math.ceil(problem.demand.sum() / problem.fleet[0].capacity)
    for _ in range(generations):
        _breed(rules, population.rates, parents, children, population.work, penalty, fewest_routes)
        parents, children = children, parents
    fittest = parents.fitness.argmin()
    length, overload, _ = _measure(rules, parents.genes[fittest, : parents.sizes[fittest]])
    return None if overload else length


@compiled
def _breed(
    rules: Rules,
    rates: Rates,
    parents: Individuals,
    children: Individuals,
    work: Workspace,
    penalty: Penalty,
    fewest_routes: int,
) -> None:
    overload_weight, route_weight, multiplied = penalty
    elite = 0
    for index in range(len(parents.sizes)):
        if parents.fitness[index] < parents.fitness[elite]:
            elite = index
    for index in range(len(children.sizes)):
        child = children.genes[index]
        if index == 0:
            size = copy(parents.genes[elite, : parents.sizes[elite]], child)
        else:
            size = conceive(rules, rates, parents, child, work)
        length, overload, routes = _measure(rules, child[:size])
        for_load, for_routes = overload_weight * overload, route_weight * max(0, fewest_routes - routes)
        children.sizes[index] = size
        children.fitness[index] = length + (for_load * for_routes if multiplied else for_load + for_routes)


@compiled
def _measure(rules: Rules, genes: Genes) -> tuple[float, float, int]:
    """An individual's length, overload and number of routes."""
    length, overload, routes, start = 0.0, 0.0, 0, 0
    while start < len(genes):
        end = route_end(genes, start)
        used = fly_through(rules, rules.depot, genes[start:end], rules.depot)
        length += used.length
        overload += max(0.0, used.load - rules.limit.load)
        routes, start = routes + 1, end + 1
    return length, overload, routes
