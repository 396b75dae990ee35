import math
from dataclasses import replace

import numpy as np
import pytest
import vrplib

from benchmarks import instances
from benchmarks.model import Instance, Trip, Vehicles
from benchmarks.recount import InfeasibleError, recount

# A depot and two locations on a 3-4-5 triangle.
TRIANGLE = Instance(
    name="triangle",
    best_known=12,
    rounding="exact",
    depots=1,
    coordinates=np.array([(0.0, 0), (3, 0), (3, 4)]),
    demand=np.array([0.0, 1, 1]),
    service=np.array([0.0, 1, 1]),
    windows=np.array([(0, math.inf)] * 3),
    fleet=(Vehicles(2),),
)
ROUND_TRIP = [Trip(0, [1, 2])]


@pytest.mark.parametrize(("rounding", "cost"), [("exact", 12.96), ("round", 12), ("truncate-1", 12.9)])
def test_each_leg_is_rounded_by_the_instances_rule(rounding, cost):
    instance = replace(TRIANGLE, rounding=rounding, coordinates=TRIANGLE.coordinates * 1.08)
    assert recount(instance, ROUND_TRIP) == pytest.approx(cost)


@pytest.mark.parametrize(
    ("changes", "trips", "cause"),
    [
        ({}, [Trip(0, [1])], "1 locations unserved"),
        ({}, [Trip(0, [1, 2]), Trip(0, [2])], "more than once"),
        ({"fleet": (Vehicles(1),)}, ROUND_TRIP, "overloaded"),
        ({"fleet": (Vehicles(2, count=1),)}, [Trip(0, [1]), Trip(0, [2])], "2 trips by 1"),
        ({"fleet": (Vehicles(2, max_duration=13.9),)}, ROUND_TRIP, "too long"),
        ({"windows": np.array([(0, 99), (0, 99), (0, 7.9)])}, ROUND_TRIP, "window"),
        ({"windows": np.array([(0, 13.9), (0, 99), (0, 99)])}, ROUND_TRIP, "window"),
    ],
)
def test_a_broken_rule_is_named(changes, trips, cause):
    with pytest.raises(InfeasibleError, match=cause):
        recount(replace(TRIANGLE, **changes), trips)


def test_only_waiting_that_a_later_start_cannot_save_counts_against_the_cap():
    # Leaving at 7 is as late as the first window allows. The trip then ends at 26.
    instance = replace(TRIANGLE, windows=np.array([(0, 99), (0, 10), (20, 99)]))
    assert recount(replace(instance, fleet=(Vehicles(2, max_duration=19),)), ROUND_TRIP) == 12
    with pytest.raises(InfeasibleError, match="too long"):
        recount(replace(instance, fleet=(Vehicles(2, max_duration=18.9),)), ROUND_TRIP)


@pytest.mark.parametrize("name", ["x", "large", "rich"])
def test_published_solutions_recount_to_their_published_costs(name, public_data):
    for instance in map(instances.load, instances.names_in(name)):
        routes = vrplib.read_solution(instances.path_of(instance.name).with_suffix(".sol"))["routes"]
        # A solution lists a limited fleet's vehicles in order, idle ones included.
        fleet = [index for index, kind in enumerate(instance.fleet) for _ in range(kind.count or len(routes))]
        trips = [Trip(index, stops) for index, stops in zip(fleet, routes, strict=False) if stops]
        # Costs with exact legs were published from legs rounded to three decimals.
        tolerance = 5e-6 if instance.rounding == "exact" else 1e-12
        assert recount(instance, trips) == pytest.approx(instance.best_known, rel=tolerance), instance.name
