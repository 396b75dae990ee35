import numpy as np
import pytest

from solver import Airborne, Kind, Problem, Settings, solve
from solver._memetic.education.annealer import Annealer
from solver._memetic.genetic import mutation
from solver._memetic.genetic.fleet_minimisation import is_bound_by_battery, with_fewest_sorties
from solver._memetic.rules.preparation import prepare
from tests.solver.memetic.genomes import of_routes, routes_of
from tests.solver.problems import assert_sound

ROUTES = ((1, 2), (3,), (4, 5))


def plan_using(*shares):
    genome = of_routes(*ROUTES)
    genome.routes["battery_used"] = shares
    return genome


def starts(genome, capacity=9, **kind):
    problem = Problem(demand=[0, 1, 1, 1, 1, 1], coordinates=np.eye(6, 2), fleet=[Kind(capacity=capacity, **kind)])
    instance, random = prepare(problem)[0], np.random.default_rng(0)
    return {frozenset(routes_of(with_fewest_sorties(instance, genome, random))) for _ in range(30)}


def test_the_emptiest_sortie_is_sometimes_dropped():
    assert starts(plan_using(0.95, 0.3, 0.9)) == {frozenset(ROUTES), frozenset({(1, 2), (4, 5)})}


def test_none_is_dropped_if_the_others_lack_the_battery_or_the_capacity():
    assert starts(plan_using(0.95, 0.85, 0.95)) == {frozenset(ROUTES)}
    assert starts(plan_using(0.95, 0.3, 0.9), capacity=2) == {frozenset(ROUTES)}


def test_a_sortie_in_the_air_is_never_dropped():
    genome = plan_using(0.95, 0.3, 0.9)
    genome.routes["kind"][1] = 1
    assert all((3,) in routes for routes in starts(genome, count=1, airborne=Airborne(place=0, capacity=9)))


def test_an_ample_battery_does_not_set_the_number_of_sorties():
    assert is_bound_by_battery(plan_using(0.95, 0.3, 0.2))
    assert not is_bound_by_battery(plan_using(0.7, 0.3, 0.2))


@pytest.mark.parametrize("battery", [{"range": 3_000}, {"endurance_s": 1_500, "speed": 2}], ids=["range", "endurance"])
def test_a_mutant_keeps_to_its_number_of_sorties(battery, monkeypatch):
    spare_routes, run = [], Annealer.run

    def note(annealer, *limits):
        steps = run(annealer, *limits)
        spare_routes.append(annealer.prices["most_routes"] - len(annealer.current().genome.routes))
        return steps

    monkeypatch.setattr(Annealer, "run", note)
    monkeypatch.setattr(mutation, "_MINIMISING_SHARE", 1)
    points = np.random.default_rng(1).uniform(0, 1_000, (80, 2))
    problem = Problem(demand=np.zeros(80), coordinates=points, fleet=[Kind(capacity=1, **battery)])
    assert_sound(problem, solve(problem, Settings(time_limit_s=None, max_generations=7, stagnation=None)).best)
    assert min(spare_routes) == 0
