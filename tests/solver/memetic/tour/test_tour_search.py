import math
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import Kind, Problem, Settings, solve
from solver._legs import legs_of, lengths
from solver._memetic.genetic import mutation
from solver._memetic.tour.edge_assembly import cross, new_assembly
from solver._memetic.tour.first_tour import draw_tour
from solver._memetic.tour.tour_search import shortest_tour
from solver._memetic.tour.tours import new_tours, take_in_hand
from solver._random import new_rng
from tests.solver.problems import assert_sound, seeds

GRID = [(x, y) for x in range(14) for y in range(14)]


def legs_between(points=None, **more):
    places = len(more.get("distances", points))
    return legs_of(Problem(demand=np.zeros(places), coordinates=points, fleet=[Kind(capacity=1)], **more))


def random_legs(random, layout):
    points = random.uniform(0, 100, (random.integers(5, 150), 2))
    if layout == "no triangle inequality":
        one_way = random.uniform(0, 50, (len(points),) * 2)
        return legs_between(distances=one_way + one_way.T)
    islands = points.round(-2) * 100 + points
    return legs_between({"even": points, "islands": islands, "few spots": points // 40}[layout])


def length_of(legs, order):
    return lengths(legs, order, np.roll(order, 1)).sum()


@given(seeds, st.sampled_from(["even", "islands", "few spots", "no triangle inequality"]))
def test_every_child_is_one_whole_tour_of_the_length_counted_and_shorter_than_its_recipient(seed, layout):
    random = np.random.default_rng(seed)
    legs, rng = random_legs(random, layout), new_rng(random)
    tours = new_tours(legs, 6)
    for number in range(6):
        draw_tour(tours, number, rng)
    work = new_assembly(tours)
    for _ in range(8):
        before, order = tours.lengths.copy(), random.permutation(6)
        assert cross(tours, work, order, np.roll(order, 1), rng) == (tours.lengths < before).sum()
        for number in range(6):
            take_in_hand(tours, number)
            assert sorted(tours.order) == list(range(len(legs.points)))
            assert length_of(legs, tours.order) == pytest.approx(tours.lengths[number])
    assert (work.all_mates == new_assembly(tours).all_mates).all()


@pytest.mark.parametrize("seed", range(5))
def test_the_shortest_tour_of_eight_places_is_found(seed):
    random = np.random.default_rng(seed)
    legs = legs_between(random.uniform(0, 100, (8, 2)))
    order = shortest_tour(legs, 20, None, random, lambda: True)
    assert order[0] == 0
    assert length_of(legs, order) == pytest.approx(min(length_of(legs, (0, *way)) for way in permutations(range(1, 8))))


def test_a_population_out_of_time_gives_its_best_tour_and_a_halted_one_none():
    legs, random = legs_between(GRID), np.random.default_rng(0)
    assert sorted(shortest_tour(legs, 20, 1e-9, random, lambda: True)) == list(range(len(GRID)))
    assert shortest_tour(legs, 20, None, random, lambda: False) is None


def test_one_aircraft_flies_a_grid_without_a_diagonal():
    problem = Problem(demand=np.zeros(len(GRID)), coordinates=GRID, fleet=[Kind(capacity=1)])
    best = solve(problem, Settings(time_limit_s=None, max_generations=2)).best
    assert_sound(problem, best)
    assert best.cost == len(GRID)


@pytest.mark.parametrize(
    "more",
    [
        {"objective": "makespan"},
        {"time_window_s": [(0, 1e4)] * len(GRID)},
        {"distances": np.random.default_rng(0).uniform(1, 2, (len(GRID),) * 2)},
        {"distances": np.where(np.fliplr(np.eye(len(GRID))), math.inf, 1)},
    ],
    ids=["makespan", "windows", "one-way legs", "forbidden legs"],
)
def test_a_route_is_not_taken_for_a_tour_where_more_than_its_length_counts(more, monkeypatch):
    monkeypatch.setattr(mutation, "reordered", lambda *_: pytest.fail("it was reordered"))
    problem = Problem(demand=np.zeros(len(GRID)), coordinates=GRID, fleet=[Kind(capacity=1, count=1)], **more)
    assert_sound(problem, solve(problem, Settings(time_limit_s=None, max_generations=2)).best)
