"""Exchanging a cycle's legs may break a tour into several. This joins them again, the smallest first."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver._compile import inlined, outlined
from solver._legs import leg
from solver._memetic.support.records import Index, Indices, Records, record
from solver._memetic.tour.edits import Edits, relink
from solver._memetic.tour.tours import Tours, onward

# A stretch of the recipient that the cycle left whole. It runs from after the previous one's `last` position.
_STRETCH = record(last=np.int64, subtour=np.int64)
_SUBTOUR = record(size=np.int64, place=Index)
_UNSEEN = -1


class Subtours(NamedTuple):
    stretches: Records
    subtours: Records
    stretch_at: Indices
    """For the places at the ends of stretches."""
    in_hand: NDArray[np.bool_]
    """For each place, whether it is on the subtour that is being joined."""
    members: Indices


def new_subtours(places: int) -> Subtours:
    stretch_at, members = np.zeros((2, places), Index)
    return Subtours(np.zeros(places, _STRETCH), np.zeros(places, _SUBTOUR), stretch_at, np.zeros(places, bool), members)


@outlined
def join_subtours(tours: Tours, mates: Indices, cycle: Indices, work: Subtours, edits: Edits) -> float:
    """`mates` are those of the tour in hand, after the exchange. Returns the length added, or infinity on failure."""
    stretches = _find_stretches(tours, cycle, work)
    count, added = _find_subtours(tours, mates, work, stretches), 0.0
    for _ in range(count - 1):
        smallest = 0
        for number in range(count):
            if work.subtours[number].size < work.subtours[smallest].size:
                smallest = number
        detour, inner, inner_mate, outer, outer_mate = _cheapest_joint(tours, mates, work, smallest)
        if detour == math.inf:
            return detour
        relink(mates, edits, inner, inner_mate, outer)
        relink(mates, edits, outer, outer_mate, inner)
        relink(mates, edits, inner_mate, inner, outer_mate)
        relink(mates, edits, outer_mate, outer, inner_mate)
        added += detour
        _merge(work, stretches, smallest, tours.position[outer])
    return added


@inlined
def _find_stretches(tours: Tours, cycle: Indices, work: Subtours) -> int:
    count = len(cycle) // 2
    for number in range(count):
        one, other = tours.position[cycle[2 * number]], tours.position[cycle[2 * number + 1]]
        last = min(one, other) if abs(one - other) == 1 else max(one, other)
        # Cycles are short, so sorting by insertion will do.
        index = number
        while index and work.stretches[index - 1].last > last:
            work.stretches[index].last = work.stretches[index - 1].last
            index -= 1
        work.stretches[index].last, work.stretches[number].subtour = last, _UNSEEN
    for number in range(count):
        first, last_place, _ = _span(tours, work, count, number)
        work.stretch_at[first] = work.stretch_at[last_place] = number
    return count


@inlined
def _span(tours: Tours, work: Subtours, stretches: int, number: int) -> tuple[int, int, int]:
    """A stretch's first and last places, and how many it has."""
    places, last = len(tours.order), work.stretches[number].last
    before = work.stretches[number - 1].last if number else work.stretches[stretches - 1].last - places
    return tours.order[before + 1], tours.order[last], last - before


@inlined
def _find_subtours(tours: Tours, mates: Indices, work: Subtours, stretches: int) -> int:
    count = 0
    for start in range(stretches):
        if work.stretches[start].subtour != _UNSEEN:
            continue
        subtour, number = work.subtours[count], start
        subtour.size, subtour.place = 0, _span(tours, work, stretches, start)[0]
        place, previous = subtour.place, mates[subtour.place, 0]
        while work.stretches[number].subtour == _UNSEEN:
            first, last, size = _span(tours, work, stretches, number)
            work.stretches[number].subtour = count
            subtour.size += size
            if size > 1:
                inside = tours.position[last] - 1 if place == first else (tours.position[first] + 1) % len(mates)
                previous, place = tours.order[inside], last if place == first else first
            previous, place = place, onward(mates, previous, place)
            number = work.stretch_at[place]
        count += 1
    return count


@inlined
def _cheapest_joint(tours: Tours, mates: Indices, work: Subtours, number: int) -> tuple[float, int, int, int, int]:
    """The least detour, and the legs that give way to it: one of the subtour, and one at a neighbour outside it."""
    size, place, legs = work.subtours[number].size, work.subtours[number].place, tours.legs
    previous = mates[place, 0]
    for index in range(size):
        work.members[index], work.in_hand[place] = place, True
        previous, place = place, onward(mates, previous, place)
    cheapest = (math.inf, place, place, place, place)
    for index in range(size):
        inner = work.members[index]
        inner_lengths = leg(legs, inner, mates[inner, 0]), leg(legs, inner, mates[inner, 1])
        for rank in range(tours.neighbours.shape[1]):
            outer, across = tours.neighbours[inner, rank], tours.neighbour_lengths[inner, rank]
            # Of a joint's two new legs, one at least adds no more than half the detour to the leg that it replaces.
            if across - max(inner_lengths) >= cheapest[0] / 2:
                break
            if work.in_hand[outer]:
                continue
            for outer_side in range(2):
                outer_mate = mates[outer, outer_side]
                opened = across - leg(legs, outer, outer_mate)
                for side in range(2):
                    detour = opened - inner_lengths[side] + leg(legs, mates[inner, side], outer_mate)
                    if detour < cheapest[0]:
                        cheapest = (detour, inner, mates[inner, side], outer, outer_mate)
    for index in range(size):
        work.in_hand[work.members[index]] = False
    return cheapest


@inlined
def _merge(work: Subtours, stretches: int, joined: int, position: int) -> None:
    """Make a subtour part of the one that has the place at a position."""
    holder = 0
    for number in range(stretches):
        holder += work.stretches[number].last < position
    target = work.stretches[holder % stretches].subtour
    for number in range(stretches):
        if work.stretches[number].subtour == joined:
            work.stretches[number].subtour = target
    work.subtours[target].size += work.subtours[joined].size
    work.subtours[joined].size = len(work.members)
