import numpy as np
import pytest

from benchmarks.model import Instance, Vehicles
from benchmarks.paper.representations import evolve_paths
from benchmarks.recount import recount
from solver import ClassicSettings

RANDOM = np.random.default_rng(0)
SCATTERED = Instance(
    name="scattered",
    best_known=1,
    rounding="exact",
    depots=1,
    coordinates=RANDOM.uniform(0, 100, (25, 2)),
    demand=np.append(0, RANDOM.integers(1, 10, 24)).astype(float),
    service=np.zeros(25),
    windows=np.full((25, 2), (0, np.inf)),
    fleet=(Vehicles(20),),
)


@pytest.mark.slow
@pytest.mark.parametrize("tight", [False, True], ids=["PBR-1", "PBR-2"])
def test_paths_improve_and_each_route_is_as_full_as_its_decoding_makes_it(tight):
    first, last = (evolve_paths(SCATTERED, ClassicSettings(), 1, generations, tight) for generations in (0, 100))
    assert recount(SCATTERED, last) < 0.8 * recount(SCATTERED, first)
    for number, trip in enumerate(last[:-1], 1):
        later = [stop for other in last[number:] for stop in other.stops]
        assert SCATTERED.demand[trip.stops].sum() + SCATTERED.demand[later if tight else later[:1]].min() > 20
