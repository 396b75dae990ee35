"""Where two tours differ, as cycles whose legs belong to the two in turn."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver._compile import inlined, outlined
from solver._memetic.support.records import Index, Indices, Records, record
from solver._random import Rng, below

_RECIPIENT, _DONOR = 0, 1
_NONE = -1

# For each parent: a place's mates along legs that are not traced yet, their number, and where on the path it is left.
_ENDS = record(mates=(Index, 2), count=Index, passed=np.int32)


class Cycles(NamedTuple):
    places: Indices
    """One cycle after another. Each begins with a leg of the recipient's."""
    ends: NDArray[np.int64]
    """Cycle i lies between entries i and i + 1."""
    untraced: Records
    differing: Indices
    path: Indices


def new_cycles(places: int, most: int) -> Cycles:
    traced, differing, path = np.zeros((3, 2 * places + 1), Index)
    return Cycles(traced, np.zeros(most + 1, np.int64), np.zeros((places, 2), _ENDS), differing, path)


@outlined
def trace(recipient: Indices, donor: Indices, cycles: Cycles, rng: Rng) -> int:
    """Wander along unshared legs, and cut off a cycle wherever the path meets itself. Returns how many there are."""
    count, differing = 0, _list_differences(recipient, donor, cycles)
    while differing and count < len(cycles.ends) - 1:
        pick = below(rng, differing)
        place, length = cycles.differing[pick], 0
        if cycles.untraced[place, _RECIPIENT].count == 0:
            differing -= 1
            cycles.differing[pick] = cycles.differing[differing]
            continue
        while count < len(cycles.ends) - 1:
            ends = cycles.untraced[place, length % 2]
            following = ends.mates[below(rng, ends.count)]
            _set_aside(cycles, place, following, length % 2)
            _set_aside(cycles, following, place, length % 2)
            cycles.path[length], ends.passed = place, length
            place, length = following, length + 1
            met = cycles.untraced[place, length % 2].passed
            if met != _NONE:
                _cut_off(cycles, met, length, count)
                count, length = count + 1, met
                if length == 0:
                    break
    return count


@inlined
def _list_differences(recipient: Indices, donor: Indices, cycles: Cycles) -> int:
    count = 0
    for place in range(len(recipient)):
        own, other = recipient[place], donor[place]
        cycles.differing[Index(count)] = place
        count += (own[0] + own[1] != other[0] + other[1]) | ((own[0] != other[0]) & (own[0] != other[1]))
    for index in range(count):
        place = cycles.differing[index]
        _list_unshared(cycles.untraced[place, _RECIPIENT], recipient[place], donor[place])
        _list_unshared(cycles.untraced[place, _DONOR], donor[place], recipient[place])
    return count


@inlined
def _list_unshared(ends: Records, own: Indices, other: Indices) -> None:
    ends.count, ends.passed = 0, _NONE
    for side in range(2):
        ends.mates[ends.count] = own[side]
        ends.count += (own[side] != other[0]) & (own[side] != other[1])


@inlined
def _set_aside(cycles: Cycles, place: int, mate: int, parent: int) -> None:
    ends = cycles.untraced[place, parent]
    ends.count -= 1
    if ends.mates[0] == mate:
        ends.mates[0] = ends.mates[1]


@inlined
def _cut_off(cycles: Cycles, first: int, last: int, number: int) -> None:
    start, length = cycles.ends[number], last - first
    for index in range(first, last):
        cycles.untraced[cycles.path[index], index % 2].passed = _NONE
        cycles.places[start + (index - first + first % 2) % length] = cycles.path[index]
    cycles.ends[number + 1] = start + length
