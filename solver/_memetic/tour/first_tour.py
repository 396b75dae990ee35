"""A member of the first population: nearest neighbours from a random place, improved by 2-opt."""

import math

from solver._compile import inlined, kernel
from solver._legs import leg
from solver._memetic.support.records import Index
from solver._memetic.tour.tours import Tours
from solver._random import Rng, below, uniform

# A neighbour is overlooked this often, so that the tours differ all along.
_BLINK_RATE = 0.4


@kernel
def draw_tour(tours: Tours, number: int, rng: Rng) -> None:
    order, places = tours.order, len(tours.order)
    _follow_nearest(tours, rng)
    improved = True
    while improved:
        improved, offset = False, below(rng, places)
        for place in range(places):
            while _two_opt(tours, Index((place + offset) % places)):
                improved = True
    tours.lengths[number] = 0.0
    for position in range(places):
        previous, place = order[position - 1], order[position]
        tours.mates[number, place, 0], tours.mates[number, previous, 1] = previous, place
        tours.lengths[number] += leg(tours.legs, previous, place)


@inlined
def _follow_nearest(tours: Tours, rng: Rng) -> None:
    order, places = tours.order, len(tours.order)
    for place in range(places):
        order[place] = tours.position[place] = place
    _swap(tours, 0, below(rng, places))
    for done in range(1, places):
        last, chosen = order[done - 1], 0
        for neighbour in tours.neighbours[last]:
            if tours.position[neighbour] >= done:
                chosen = tours.position[neighbour]
                if uniform(rng) >= _BLINK_RATE:
                    break
        if chosen == 0:
            chosen, shortest = done, math.inf
            for position in range(done, places):
                length = leg(tours.legs, last, order[position])
                if length < shortest:
                    chosen, shortest = position, length
        _swap(tours, done, chosen)


@inlined
def _swap(tours: Tours, one: int, other: int) -> None:
    first, second = tours.order[Index(one)], tours.order[Index(other)]
    tours.order[Index(one)], tours.order[Index(other)] = second, first
    tours.position[first], tours.position[second] = other, one


@inlined
def _beside(tours: Tours, position: int, step: int) -> int:
    position, places = position + step, len(tours.order)
    return position + places * ((position < 0) - (position >= places))


@inlined
def _two_opt(tours: Tours, place: int) -> bool:
    """Link the place to a neighbour, and the two after them to each other, if that is shorter. Or the two before."""
    for step in (1, -1):
        start = _beside(tours, tours.position[place], step)
        mate = tours.order[start]
        length = leg(tours.legs, place, mate)
        for rank in range(tours.neighbours.shape[1]):
            saving, neighbour = length - tours.neighbour_lengths[place, rank], tours.neighbours[place, rank]
            if saving <= 0:
                break
            end = tours.position[neighbour]
            other = tours.order[_beside(tours, end, step)]
            if saving + leg(tours.legs, neighbour, other) - leg(tours.legs, mate, other) > tours.least_saving:
                _reverse(tours, start if step > 0 else end, end if step > 0 else start)
                return True
    return False


@inlined
def _reverse(tours: Tours, first: int, last: int) -> None:
    """Or the rest of the tour, if that is shorter. It comes to the same."""
    places = len(tours.order)
    count = (last - first) % places + 1
    if 2 * count > places:
        first, last, count = _beside(tours, last, 1), _beside(tours, first, -1), places - count
    for _ in range(count // 2):
        _swap(tours, first, last)
        first, last = _beside(tours, first, 1), _beside(tours, last, -1)
