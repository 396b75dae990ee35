import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings

from solver import Kind, Problem, Settings, solve
from solver._memetic.multilevel.coarse_search import CoarseSearch
from solver._memetic.multilevel.coarsen import CoarseInstance
from solver._memetic.multilevel.split import split_giant_tour
from solver._memetic.rules.preparation import prepare
from solver._problem import features_of
from tests.solver.memetic.genomes import of_routes, routes_of
from tests.solver.problems import assert_sound, length_of, plain_problem, problem_with_long_routes, seeds


def generations(count, **others):
    return Settings(time_limit_s=None, stagnation=None, max_generations=count, **others)


def in_a_row(locations, **limits):
    points = [(x, 0) for x in range(locations + 1)]
    return Problem(demand=[0, *[1] * locations], coordinates=points, fleet=[Kind(**limits)])


def coarsened(problem, plan, super_nodes, seed=0):
    return CoarseInstance(*prepare(problem), features_of(problem), plan, super_nodes, np.random.default_rng(seed))


@given(seeds)
def test_a_coarse_instance_carries_the_whole_load_and_any_plan_of_it_serves_every_location_once(seed):
    random, problem = np.random.default_rng(seed), plain_problem(seed, 100, 1000)
    plan = of_routes(*np.split(random.permutation(100) + 1, [0, 1, 40]))
    coarse = coarsened(problem, plan, 20, seed)
    assert 20 <= len(coarse.genome.stops) <= 24
    assert coarse.instance.sites["demand"][1:].sum() == problem.demand[1:].sum()
    shuffled = coarse.genome._replace(stops=random.permutation(coarse.genome.stops))
    assert sorted(coarse.uncoarsened(shuffled).stops) == list(range(1, 101))
    assert {frozenset(route) for route in routes_of(coarse.uncoarsened(coarse.genome))} == {
        frozenset(route) for route in routes_of(plan)
    }


def test_a_winding_route_is_about_as_long_when_coarsened():
    zigzag = [(0, 0), *((x, 3 * (x % 2)) for x in range(1, 201))]
    problem = Problem(demand=np.zeros(201), coordinates=zigzag, fleet=[Kind(capacity=1)])
    coarse = coarsened(problem, of_routes(range(1, 201)), 25)
    coarse_length = sum(coarse.instance.legs.matrix[leg] for leg in pairwise([0, *coarse.genome.stops, 0]))
    assert coarse_length == pytest.approx(sum(length_of(problem, *leg) for leg in pairwise([*range(201), 0])), rel=0.03)


def test_super_nodes_are_turned_round_with_their_route():
    coarse = coarsened(in_a_row(60, capacity=60), of_routes(range(1, 61)), 10)
    backwards = coarse.uncoarsened(coarse.genome._replace(stops=coarse.genome.stops[::-1].copy()))
    assert (np.diff(backwards.stops[10:-10].astype(int)) == -1).all()


@pytest.mark.parametrize("seed", range(5))
def test_a_split_fills_each_sortie_and_so_saves_one(seed):
    plan = of_routes([1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12])
    child = split_giant_tour(*prepare(in_a_row(12, capacity=7)), plan, np.random.default_rng(seed))
    assert child.routes["size"].tolist() == [7, 5, 0]
    assert sorted(child.stops) == list(range(1, 13))


@pytest.mark.parametrize("limit", [{"range": 13}, {"endurance_s": 13}, {"shift_s": (5, 18)}], ids=str)
def test_a_split_leaves_out_what_is_beyond_reach(limit):
    prepared, plan = prepare(in_a_row(8, capacity=8, **limit)), of_routes([1, 2, 3, 4], [5, 6, 7, 8])
    reached = {
        stop for seed in range(20) for stop in split_giant_tour(*prepared, plan, np.random.default_rng(seed)).stops
    }
    assert reached == {1, 2, 3, 4, 5, 6}


def test_a_split_keeps_one_way_routes_the_right_way_round():
    downhill = np.where(np.arange(9)[:, None] < np.arange(9), 1.0, 2.0)
    prepared = prepare(Problem(demand=[0, *[1] * 8], distances=downhill, fleet=[Kind(capacity=8)]))
    for seed in range(10):
        child = split_giant_tour(*prepared, of_routes([1, 2, 3, 4], [5, 6, 7, 8]), np.random.default_rng(seed))
        assert set(np.diff(child.stops.astype(int)) % 8) == {1}


@pytest.mark.parametrize(("reach", "is_coarsened"), [(20, False), (200, True)])
def test_a_mission_whose_long_legs_are_forbidden_is_not_coarsened(reach, is_coarsened, monkeypatch):
    children = []
    monkeypatch.setattr(CoarseSearch, "child", lambda _, parent, *__: children.append(parent) or parent.genome)
    distances = np.abs(np.arange(200.0)[:, None] - np.arange(200))
    distances[1:, 1:][distances[1:, 1:] > reach] = math.inf
    solve(Problem(demand=np.zeros(200), distances=distances, fleet=[Kind(capacity=1)]), generations(1))
    assert bool(children) == is_coarsened


@pytest.mark.parametrize("seed", range(3))
def test_it_takes_coarsening_to_get_round_far_apart_areas_in_one_tour(seed, monkeypatch):
    random = np.random.default_rng(seed)
    angles = np.linspace(0, 2 * math.pi, 8, endpoint=False)
    areas = 1000 * np.column_stack([np.cos(angles), np.sin(angles)])
    points = np.vstack([areas[0], np.repeat(areas[1:], 80, axis=0) + random.uniform(-20, 20, (560, 2))])
    problem = Problem(demand=np.zeros(561), coordinates=points, fleet=[Kind(capacity=1)])

    def goes_round():
        routes = solve(problem, generations(3, seed=seed)).best.routes
        visits = [list(dict.fromkeys((stop - 1) // 80 for stop in route.stops)) for route in routes]
        return visits in ([[0, 1, 2, 3, 4, 5, 6]], [[6, 5, 4, 3, 2, 1, 0]])

    assert goes_round()
    monkeypatch.setattr(CoarseSearch, "suits", lambda *_: False)
    assert not goes_round()


@settings(max_examples=12)
@given(seeds)
def test_long_routes_keep_every_rule(seed):
    problem = problem_with_long_routes(seed)
    assert_sound(problem, solve(problem, generations(4)).best)


@pytest.mark.parametrize("fleet", [Kind(capacity=1000), Kind(capacity=300, range=500)], ids=["one tour", "several"])
def test_a_seed_gives_the_same_long_routes_on_two_threads(fleet):
    shape = plain_problem(3, 180)
    problem = Problem(demand=shape.demand, coordinates=shape.coordinates, fleet=[fleet])
    first, second = (solve(problem, generations(6, seed=7, threads=2)).best for _ in range(2))
    assert first == second
    assert_sound(problem, first)
