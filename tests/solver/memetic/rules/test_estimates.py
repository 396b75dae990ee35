import numpy as np
import pytest

from solver import Kind, Problem
from solver._memetic.rules.preparation import prepare

POINTS = np.random.default_rng(0).uniform(0, 1_000, (80, 2))
LENGTHS = np.linalg.norm(POINTS[:, None] - POINTS, axis=2)


def prepared(durations_s):
    return prepare(Problem(demand=np.zeros(80), coordinates=POINTS, fleet=[Kind(capacity=1, durations_s=durations_s)]))


def test_what_wind_gives_one_way_and_takes_the_other_is_in_no_estimate():
    instance, rules = prepared(LENGTHS / 10 + (POINTS[:, None, 0] - POINTS[:, 0]) / 30)
    assert (rules.is_paced, instance.kinds["pace"][0]) == (True, pytest.approx(0.1))
    assert instance.sites["screened_s"] == pytest.approx(0, abs=1e-9)


def test_time_that_every_leg_takes_besides_is_counted_for_each_visit():
    instance, _ = prepared(LENGTHS / 10 + 4)
    assert instance.sites["screened_s"][1:].mean() == pytest.approx(4, rel=0.2)


def test_times_that_have_nothing_to_do_with_lengths_are_not_screened():
    assert not prepared(np.random.default_rng(1).uniform(1, 100, LENGTHS.shape))[1].is_paced
