"""A mutation for a plan that is one long route: its stops are ordered anew, by a population that starts afresh."""

import math
import time
from collections.abc import Callable

import numpy as np

from solver._legs import Legs
from solver._memetic.education.budget import StepBudget
from solver._memetic.education.scale import Scale
from solver._memetic.model.individual import Genome, Individual
from solver._memetic.model.instance import Instance
from solver._memetic.rules.shortcuts import can_reorder
from solver._memetic.support.records import Index, Indices
from solver._memetic.tour.edge_assembly import cross, new_assembly
from solver._memetic.tour.first_tour import draw_tour
from solver._memetic.tour.tours import new_tours, take_in_hand
from solver._random import new_rng

# With fewer stops or members, annealing does as well.
FEWEST_STOPS, _FEWEST_MEMBERS = 100, 6
_MOST_MEMBERS = 300
# In steps for each stop. The first generation has fewer, and anneals, which also tries other numbers of sorties.
_LEAST_EFFORT = 20
# Until the population converges, a member takes as long as one step for each stop in so many, but no longer than so
# many steps for each stop: on a very long route those are slow too.
_STOPS_A_STEP, _MOST_MEMBER_EFFORT = 450, 7
# Generations in which no child wins.
_PATIENCE = 3
# On the clock, a population that has not converged by this share of its time shrinks, so that it does.
_SHRINKING_FROM, _SHRINKING_UNTIL = 0.7, 0.97
# A call to the kernel crosses about this many places in all, which takes some milliseconds.
_PLACES_A_SLICE = 40_000


def is_tour(instance: Instance, scale: Scale, parent: Individual, steps: float) -> bool:
    """Whether the plan is one, and the steps are enough for a population."""
    routes, stops = parent.genome.routes, len(parent.genome.stops)
    is_long = len(routes) == 1 and stops >= FEWEST_STOPS and not parent.unserved
    is_affordable = is_long and steps >= _LEAST_EFFORT * stops and _members(stops, steps) >= _FEWEST_MEMBERS
    return is_affordable and can_reorder(instance, scale.features)


def reordered(
    instance: Instance, genome: Genome, budget: StepBudget, random: np.random.Generator, may_go_on: Callable[[], bool]
) -> Genome:
    places = np.append(Index(instance.kinds["start"][genome.routes["kind"][0]]), genome.stops)
    members = _members(len(genome.stops), budget.steps)
    order = shortest_tour(_among(instance.legs, places), members, budget.seconds, random, may_go_on)
    return genome if order is None else genome._replace(stops=places[order[1:]])


def _members(stops: int, steps: float) -> int:
    effort = min(max(stops / _STOPS_A_STEP, 1), _MOST_MEMBER_EFFORT)
    return min(int(steps / (stops * effort)), _MOST_MEMBERS)


def _among(legs: Legs, places: Indices) -> Legs:
    """Numbering them along the route keeps near ones together in memory."""
    matrix = legs.matrix[places[:, None], places] if len(legs.matrix) else legs.matrix
    return legs._replace(matrix=matrix, points=legs.points[places])


def shortest_tour(
    legs: Legs, members: int, seconds: float | None, random: np.random.Generator, may_go_on: Callable[[], bool]
) -> Indices | None:
    """From place 0 on. None if the search was halted."""
    began, tours, rng = time.monotonic(), new_tours(legs, members), new_rng(random)
    for number in range(members):
        draw_tour(tours, number, rng)
        if not may_go_on():
            return None
    work, barren, couples = new_assembly(tours), 0, 1 + _PLACES_A_SLICE // len(legs.points)
    while barren < _PATIENCE:
        spent = (time.monotonic() - began) / (seconds or math.inf)
        left = min((_SHRINKING_UNTIL - spent) / (_SHRINKING_UNTIL - _SHRINKING_FROM), 1)
        if left <= 0:
            break
        recipients = random.permutation(tours.lengths.argsort()[: math.ceil(members * left**2)])
        donors = np.roll(recipients, 1) if left == 1 else random.permutation(members)[: len(recipients)]
        barren += left == 1
        for first in range(0, len(recipients), couples):
            if cross(tours, work, recipients[first : first + couples], donors[first : first + couples], rng):
                barren = 0
            if not may_go_on():
                return None
    take_in_hand(tours, int(tours.lengths.argmin()))
    return tours.order
