"""A population of closed tours through the same places, which are numbered from 0."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver._compile import inlined, kernel
from solver._legs import Legs, lengths
from solver._memetic.model.neighbours import nearest_neighbours
from solver._memetic.support.records import Index, Indices
from solver._problem import Floats

_NEIGHBOURS = 10
# As a share of a usual leg, a smaller saving is rounding.
_ROUNDING = 1e-7


class Tours(NamedTuple):
    legs: Legs
    neighbours: Indices
    neighbour_lengths: Floats
    least_saving: float
    mates: Indices
    """For each tour and place, the two places beside it, in either order."""
    lengths: Floats
    order: Indices
    position: NDArray[np.int32]
    """The places of the tour in hand, and where each stands among them."""


def new_tours(legs: Legs, count: int) -> Tours:
    """They have yet to be drawn."""
    places = len(legs.points)
    neighbours = np.ascontiguousarray(nearest_neighbours(legs, depots=0)[0][:, :_NEIGHBOURS])
    near = lengths(legs, np.arange(places)[:, None], neighbours)
    mates, order, position = np.zeros((count, places, 2), Index), np.zeros(places, Index), np.zeros(places, np.int32)
    return Tours(legs, neighbours, near, _ROUNDING * float(near.mean()), mates, np.full(count, np.inf), order, position)


@inlined
def onward(mates: Indices, previous: int, place: int) -> int:
    following: int = Index(mates[place, 0] ^ mates[place, 1] ^ previous)
    return following


@kernel
def take_in_hand(tours: Tours, number: int) -> None:
    mates = tours.mates[number]
    previous, place = mates[0, 0], Index(0)
    for position in range(len(mates)):
        tours.order[position], tours.position[place] = place, position
        previous, place = place, onward(mates, previous, place)
