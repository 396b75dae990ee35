"""Screening that misjudged steps would break no rule. It would only make the search quietly worse."""

import math

import numba
import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

from solver import Airborne, Kind, Problem
from solver._memetic.lns.detour_table import new_table
from solver._memetic.lns.load_store import load_and_repair
from solver._memetic.lns.screening import apply, screen
from solver._memetic.lns.string_removal import choose_strings, remove_strings
from solver._memetic.rules.preparation import prepare
from solver._memetic.rules.shortcuts import is_plain
from solver._memetic.savings import savings
from solver._memetic.state.route_update import update_changed_routes
from solver._memetic.state.transaction import NO_OVERLOAD, begin, delta_cost, roll_back
from solver._memetic.state.unassigned import NO_TRADING, random_unassigned, recall_unassigned
from solver._memetic.state.working_solution import new_solution
from solver._memetic.support.simd import LANES
from solver._problem import features_of
from solver._random import new_rng

pytestmark = pytest.mark.slow

RANDOM = np.random.default_rng(3)
PLACES = 120
POINTS = RANDOM.uniform(0, 1_000, (PLACES, 2))
LENGTHS = np.linalg.norm(POINTS[:, None] - POINTS, axis=2)
# About 60 km across, on a globe.
ANGLES = POINTS / 1e5 + 0.7
ON_EARTH = 6.37e6 * np.column_stack(
    [np.cos(ANGLES[:, 0]) * np.cos(ANGLES[:, 1]), np.cos(ANGLES[:, 0]) * np.sin(ANGLES[:, 1]), np.sin(ANGLES[:, 0])]
)
OPENS_S = RANDOM.uniform(800, 4_000, PLACES)
WINDOWS = {
    "coordinates": POINTS,
    "time_window_s": np.column_stack([OPENS_S, OPENS_S + RANDOM.uniform(200, 2_000, PLACES)]),
    "service_s": RANDOM.uniform(0, 50, PLACES),
}
CASES = {
    "windows": WINDOWS,
    "windows and a shift": WINDOWS | {"fleet": [Kind(capacity=90, speed=2, shift_s=(500, 4_600), takeoff_s=30)]},
    "windows on a one-way matrix": WINDOWS
    | {"distances": shortest_path(LENGTHS * RANDOM.uniform(1, 2, LENGTHS.shape))},
    "stated times": {
        "coordinates": POINTS,
        "objective": "flight_time",
        "fleet": [Kind(capacity=1e6, durations_s=LENGTHS / 2, endurance_s=1_400)],
    },
    "preferred kinds": {
        "coordinates": POINTS,
        "fleet": [Kind(capacity=50)] * 2,
        "preferred_kind": RANDOM.integers(-1, 2, PLACES),
        "switch_cost": 70,
    },
    "skills": {
        "coordinates": POINTS,
        "fleet": [Kind(capacity=50, skills={"zoom"}), Kind(capacity=30, unit_cost=0.2)],
        "needs": [["zoom"] * (place % 3 == 0) for place in range(PLACES)],
    },
    "trading": {
        "coordinates": POINTS,
        "priority": RANDOM.integers(1, 6, PLACES),
        "fleet": [Kind(capacity=1e6, range=2_000, count=3, max_sorties=1)],
    },
    "plane": {"coordinates": POINTS},
    "far from the origin": {"coordinates": POINTS + 5e9},
    "rounded": {"coordinates": POINTS.round(), "round_distances": True},
    "earth": {"coordinates": ON_EARTH},
    "matrix": {"distances": LENGTHS},
    "one-way matrix": {"distances": shortest_path(LENGTHS * RANDOM.uniform(1, 2, LENGTHS.shape))},
    "one long route": {"coordinates": POINTS, "fleet": [Kind(capacity=1e6)]},
    "range": {"coordinates": POINTS, "fleet": [Kind(capacity=1e6, range=2_700)]},
    "endurance": {
        "coordinates": POINTS,
        "service_s": RANDOM.uniform(0, 50, PLACES),
        "objective": "flight_time",
        "fleet": [Kind(capacity=1e6, speed=2, endurance_s=1_500)],
    },
    "overload": {"coordinates": POINTS},
    "overload of range": {"coordinates": POINTS, "fleet": [Kind(capacity=90, range=2_700)]},
    "overload of endurance": {
        "coordinates": POINTS,
        "service_s": RANDOM.uniform(0, 50, PLACES),
        "fleet": [Kind(capacity=90, speed=2, endurance_s=1_500)],
    },
    "overtime": {"coordinates": POINTS, "objective": "makespan"},
    "no payload": {"coordinates": POINTS, "demand": np.zeros(PLACES), "fleet": [Kind(capacity=1, range=2_700)]},
    "costs": {"coordinates": POINTS, "fleet": [Kind(capacity=15, fixed_cost=400, unit_cost=1.7)]},
    "airborne": {
        "coordinates": POINTS,
        "depots": 2,
        "fleet": [Kind(capacity=50), Kind(capacity=50, count=1, airborne=Airborne(place=1, capacity=50))],
    },
}


@numba.njit(_nrt=False)
def screen_and_apply(instance, solution, rules, table, rng, centre, threshold):
    """The true cost of the step, infinite if it breaks a rule, and NaN if it was screened out. It is taken back."""
    begin(solution)
    if solution.totals[0].unserved:
        recall_unassigned(instance, solution, random_unassigned(solution, rng), centre)
    choose_strings(instance, solution, rng, centre, LANES)
    if not screen(instance, solution, rules, table, rng, centre, threshold):
        return math.nan
    remove_strings(instance, solution, rules)
    apply(instance, solution, rules, table)
    true_delta = delta_cost(solution, rules) if update_changed_routes(instance, solution, rules) else math.inf
    roll_back(instance, solution, rules)
    return true_delta


@pytest.mark.parametrize("case", CASES)
def test_screening_passes_a_step_just_when_its_true_cost_is_within_the_threshold(case):
    problem = Problem(**{"demand": np.arange(PLACES) % 9 + 1, "fleet": [Kind(capacity=50)]} | CASES[case])
    instance, rules = prepare(problem)
    leg = 4_000 if case == "earth" else 60
    solution = new_solution(instance, leg)
    prices, is_soft = solution.prices[0], case.startswith("overload")
    prices["overload"] = 15 if is_soft else NO_OVERLOAD
    prices["load_per_length"], prices["load_per_s"] = (0.05, 0.1) if is_soft else (math.inf, math.inf)
    prices["overtime"], prices["horizon_s"] = 3, 1_200 if case == "overtime" else math.inf
    prices["most_routes"], prices["steepness"] = math.inf, 0.002
    prices["unserved"] = 40 if case == "trading" else NO_TRADING
    genome = savings(instance, rules, features_of(problem))
    rules = None if is_plain(instance, features_of(problem)) else rules
    if case == "airborne":
        genome.routes["kind"][0] = len(problem.fleet)
    load_and_repair(instance, solution, rules, genome, instance.locations)
    table = new_table(instance, solution)

    def step(seed, threshold):
        centre = int(instance.locations[seed % len(instance.locations)])
        rng = new_rng(np.random.default_rng(seed))
        return screen_and_apply(instance, solution, rules, table, rng, centre, float(threshold))

    rises = {seed: found for seed in range(400) if not math.isnan(found := step(seed, 20 * leg))}
    assert len(rises) > 30
    assert max(rises.values()) < 20.1 * leg
    assert all(math.isnan(step(seed, found - 0.02 * leg)) for seed, found in rises.items())
    assert not any(math.isnan(step(seed, found + 0.02 * leg)) for seed, found in rises.items())
