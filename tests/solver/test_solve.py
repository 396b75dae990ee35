import math
import threading
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings

from solver import Kind, Problem, Route, Settings, Stagnation, solve
from tests.solver.problems import assert_sound, plain_problem, problem_with_rules, seeds

UNTIMED = Settings(time_limit_s=None)
# By then a small problem has had several generations with crossover.
CROSSED = 7


def generations(count, **others):
    return Settings(time_limit_s=None, max_generations=count, **others)


def on_a_line(*xs, demand=1, **fields):
    return Problem(demand=[0, *[demand] * len(xs)], coordinates=[(x, 0) for x in (0, *xs)], **fields)


@settings(max_examples=40)
@given(seeds)
def test_every_reported_solution_keeps_the_rules(seed):
    problem, reported = problem_with_rules(seed), {}
    result = solve(
        problem, generations(CROSSED), on_progress=lambda progress: reported.update({id(progress.best): progress.best})
    )
    assert id(result.best) in reported
    for solution in reported.values():
        assert_sound(problem, solution)


def test_the_reported_cost_never_rises():
    costs = []
    solve(plain_problem(1, 150, 40), generations(3), on_progress=lambda progress: costs.append(progress.best.cost))
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] < costs[0]


@pytest.mark.parametrize(
    ("threads", "locations"), [(1, 120), (2, 120), (2, 400)], ids=["one thread", "a mutant each", "one shared mutant"]
)
@pytest.mark.parametrize(
    "fleet",
    [Kind(capacity=30), Kind(capacity=30, range=260), Kind(capacity=30, count=9, max_sorties=5)],
    ids=["plain", "divided", "raced"],
)
def test_a_seed_gives_the_same_sound_result(fleet, threads, locations):
    shape = plain_problem(2, locations)
    problem = Problem(demand=shape.demand, coordinates=shape.coordinates, fleet=[fleet])
    first, second = (solve(problem, generations(CROSSED, seed=7, threads=threads)).best for _ in range(2))
    assert first == second
    assert_sound(problem, first)


def test_an_error_in_a_callback_ends_every_thread_and_reaches_the_caller():
    def fail(progress):
        if progress.generation == 4:
            raise KeyboardInterrupt

    threads = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        solve(plain_problem(5, 60, 40), Settings(time_limit_s=None, max_generations=9, threads=2), on_progress=fail)
    assert threading.active_count() == threads


def test_points_on_a_circle_are_flown_round_it():
    angles = np.random.default_rng(0).permutation(400) * 2 * np.pi / 400
    problem = Problem(
        demand=np.zeros(400), coordinates=np.column_stack([np.cos(angles), np.sin(angles)]), fleet=[Kind(capacity=1)]
    )
    assert solve(problem, generations(2)).best.cost == pytest.approx(800 * math.sin(math.pi / 400))


@pytest.mark.parametrize("locations", [1, 900])
def test_locations_on_one_spot_need_no_generation(locations):
    result = solve(on_a_line(*[5] * locations, fleet=[Kind(capacity=100)]), UNTIMED)
    assert (result.best.cost, result.generations) == (10 * math.ceil(locations / 100), 0)


@pytest.mark.parametrize("seed", range(3))
def test_a_near_area_is_given_up_for_a_richer_one_far_off(seed):
    """The single most important location is near, so that greed starts there. A battery reaches only one area."""
    areas = np.repeat([(-40, 0), (100, 0)], 15, axis=0)
    points = [(0, 0), *np.random.default_rng(seed).uniform(areas - 2, areas + 2)]
    fleet = [Kind(capacity=1, range=230, count=1, max_sorties=1)]
    problem = Problem(demand=[0] * 31, coordinates=points, priority=[1, 9, *[2] * 14, *[3] * 15], fleet=fleet)
    best = solve(problem, Settings(time_limit_s=None, stagnation=None, max_generations=12, seed=seed)).best
    assert best.unserved == tuple(range(1, 16))


def test_a_location_that_fits_is_served_however_little_it_is_worth_beside_its_detour():
    points = [(0, 0), *np.random.default_rng(0).uniform(0, 1, (40, 2)), (900, 0)]
    fleet = [Kind(capacity=30, count=1, max_sorties=1)]
    problem = Problem(demand=[0, *[1] * 40, 0], coordinates=points, priority=[1, *[50] * 40, 1], fleet=fleet)
    best = solve(problem, Settings(time_limit_s=None, max_generations=8)).best
    assert (len(best.unserved), 41 in best.routes[0].stops) == (10, True)


def test_many_aircraft_land_together_under_a_makespan_even_from_a_corner():
    points = [(0, 0), *np.random.default_rng(0).uniform(0, 100, (600, 2))]
    problem = Problem(demand=[0] * 601, coordinates=points, objective="makespan", fleet=[Kind(capacity=1, count=6)])
    best = solve(problem, Settings(time_limit_s=None, max_generations=3)).best
    assert best.makespan_s < 1.01 * best.cost / 6


def test_a_problem_with_no_locations_has_an_empty_solution():
    assert solve(on_a_line(fleet=[Kind(capacity=1)]), UNTIMED).best.routes == ()


def test_what_no_aircraft_can_carry_is_unserved():
    assert solve(on_a_line(1, 2, demand=3, fleet=[Kind(capacity=2)]), UNTIMED).best.unserved == (1, 2)


def test_a_location_goes_to_a_kind_with_all_the_skills_that_it_needs_or_to_none():
    fleet = [Kind(capacity=9, skills={"zoom"}), Kind(capacity=9, skills={"zoom", "thermal"}, unit_cost=2)]
    needs = [(), ["zoom"], ["zoom", "thermal"], ["lidar"]]
    best = solve(on_a_line(-5, 5, 6, fleet=fleet, needs=needs), UNTIMED).best
    assert ([(route.kind, route.stops) for route in best.routes], best.unserved) == ([(0, (1,)), (1, (2,))], (3,))


def test_unreachable_legs_are_never_flown():
    inf = math.inf
    distances = [[0, inf, 1, inf, inf], [inf, 0, inf, 2, inf], [1, inf, 0, inf, inf], [inf, 2, inf, 0, inf], [inf] * 5]
    problem = Problem(
        demand=[0] * 5, depots=2, distances=distances, fleet=[Kind(capacity=1), Kind(capacity=1, depot=1)]
    )
    best = solve(problem, UNTIMED).best
    assert (best.cost, best.unserved) == (6, (4,))


@pytest.mark.parametrize("forbidden", [1e9, 9e11, 1e12, 1e18, 1e300])
def test_a_huge_length_that_stands_for_a_forbidden_leg_leaves_the_cost_true(forbidden):
    random = np.random.default_rng(1)
    distances = np.where(random.random((60, 60)) < 0.3, forbidden, random.uniform(1, 9, (60, 60)))
    distances[0] = distances[:, 0] = 20
    problem = Problem(demand=np.ones(60), distances=distances, fleet=[Kind(capacity=8)])
    best = solve(problem, generations(4, seed=1)).best
    legs = [leg for route in best.routes for leg in pairwise((0, *route.stops, 0))]
    assert best.cost == pytest.approx(sum(distances[leg] for leg in legs), rel=1e-6)
    assert best.cost < 1_000


def test_sorties_are_spread_over_the_fleet_even_when_only_distance_counts():
    best = solve(on_a_line(10, 10, 10, 10, fleet=[Kind(capacity=1, count=2, turnaround_s=5)]), UNTIMED).best
    assert [(route.aircraft, route.launch_s) for route in best.routes] == [(0, 0), (0, 25), (1, 0), (1, 25)]


def test_an_aircraft_launches_late_rather_than_waiting_aloft():
    problem = on_a_line(10, fleet=[Kind(capacity=1, endurance_s=20)], time_window_s=[(0, 0), (100, 200)])
    assert solve(problem, UNTIMED).best.routes == (Route(stops=(1,), launch_s=90),)


@pytest.mark.parametrize("seed", range(4))
def test_alternatives_run_from_cheapest_to_earliest(seed):
    problem = problem_with_rules(seed, "tradeoff")
    result = solve(problem, generations(CROSSED))
    assert result.best == result.alternatives[0]
    assert len(result.alternatives) <= 8
    for solution in result.alternatives:
        assert_sound(problem, solution)
    for cheaper, earlier in pairwise(result.alternatives):
        assert cheaper.cost < earlier.cost
        assert cheaper.makespan_s > earlier.makespan_s


def test_a_search_starts_no_worse_than_the_routes_it_is_given():
    problem = plain_problem(3, 100, 40)
    good = solve(problem, generations(3)).best
    assert solve(problem, generations(0)).best.cost > good.cost
    assert solve(problem, generations(0), start=good.routes).best.cost == pytest.approx(good.cost)


@pytest.mark.parametrize("algorithm", ["memetic", "classic"])
@pytest.mark.parametrize(
    ("route", "cause"),
    [(Route(stops=(0,)), "no location"), (Route(stops=(1, 1)), "twice"), (Route(stops=(1,), kind=1), "kind")],
)
def test_a_start_from_another_problem_is_refused(algorithm, route, cause):
    with pytest.raises(ValueError, match=cause):
        solve(plain_problem(0, 5), Settings(algorithm=algorithm), start=[route])


@pytest.mark.parametrize(
    ("limits", "stop", "reason"),
    [
        (UNTIMED, False, "stagnation"),
        (generations(2), False, "generation_limit"),
        (Settings(time_limit_s=0), False, "time_limit"),
        (Settings(time_limit_s=0.2, stagnation=None), False, "time_limit"),
        (Settings(time_limit_s=None, stagnation=None), True, "stopped"),
    ],
)
def test_each_limit_ends_the_search_with_a_whole_solution(limits, stop, reason):
    problem = plain_problem(4, 20, 25)
    result = solve(problem, limits, should_stop=lambda: stop)
    assert result.stop_reason == reason
    assert_sound(problem, result.best)


def test_a_gain_below_epsilon_is_stagnation():
    limits = Settings(time_limit_s=None, stagnation=Stagnation(generations=2, epsilon=0.9))
    assert solve(plain_problem(5, 60, 25), limits).generations == 3
