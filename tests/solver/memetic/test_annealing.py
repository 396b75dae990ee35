"""The kernels keep their figures by adding differences. After any number of steps those must equal a recount."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver._memetic.instance import is_plain, prepare
from solver._memetic.pupil import Pupil
from solver._memetic.roster import solution_of
from solver._memetic.savings import savings
from solver._memetic.scale import measure
from solver._memetic.syllabus import Syllabus
from solver._random import new_rng
from tests.solver.problems import assert_sound, length_of, plain_problem, problem_with_rules, seeds


def annealed(problem, seed, steps, *, may_overload=False, slice_steps=math.inf):
    instance, rules = prepare(problem)
    timed = not is_plain(instance, rules)
    genome = savings(instance, rules)
    scale = measure(instance, rules, genome)
    pupil = Pupil(instance, rules if timed else None, scale.leg, new_rng(np.random.default_rng(seed)))
    goal = 0.0 if problem.objective == "makespan" else math.inf
    hot = Syllabus(
        scale=scale, steps=steps, seconds=None, temperature=5, acceptable_makespan_s=goal, may_overload=may_overload
    )
    hot.enrol(pupil)
    pupil.take_up(genome, instance.locations, instance.locations)
    hot.set_conditions(pupil, 0.0, pupil.current().makespan_s)
    while steps and len(instance.locations):
        steps -= pupil.study(min(steps, slice_steps), math.inf)
    return pupil, lambda individual: solution_of(problem, instance, individual, timed=timed)


@given(seeds, st.integers(0, 2_000))
def test_steps_on_a_plain_problem_keep_every_location_and_the_true_cost(seed, steps):
    problem = plain_problem(seed)
    pupil, as_solution = annealed(problem, seed, steps)
    assert_sound(problem, as_solution(pupil.current()))
    assert as_solution(pupil.current()).unserved == ()


@settings(max_examples=300)
@given(seeds, st.integers(0, 1_000))
def test_steps_keep_every_rule_and_the_true_cost(seed, steps):
    problem = problem_with_rules(seed)
    pupil, as_solution = annealed(problem, seed, steps)
    assert_sound(problem, as_solution(pupil.current()))


@given(seeds, st.integers(1, 2_000))
def test_overload_is_counted_truly_and_never_recorded_as_best(seed, steps):
    problem = plain_problem(seed, capacity=25)
    pupil, as_solution = annealed(problem, seed, steps, may_overload=True)
    assert_sound(problem, as_solution(pupil.best()))
    current = pupil.current()
    routes = as_solution(current).routes
    length = sum(
        length_of(problem, *leg) for route in routes for leg in zip((0, *route.stops), (*route.stops, 0), strict=True)
    )
    loads = np.bincount(current.genome.route_of_stops(), problem.demand[current.genome.stops])
    penalty = current.genome.routes["overload_price"] @ np.maximum(loads - 25, 0)
    assert pupil.standing() == pytest.approx((0, length + penalty))


@settings(max_examples=20)
@given(seeds, st.integers(1, 50))
def test_how_steps_are_sliced_changes_nothing(seed, slice_steps):
    problem = problem_with_rules(seed)
    whole, as_solution = annealed(problem, seed, 500)
    sliced, _ = annealed(problem, seed, 500, slice_steps=slice_steps)
    assert as_solution(sliced.current()) == as_solution(whole.current())
