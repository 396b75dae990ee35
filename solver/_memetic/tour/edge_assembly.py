"""The crossover. Each child takes the donor's legs of one cycle, and the best child replaces the recipient.

The best is the one that saves most length for the diversity that it costs the population, as entropy of the legs.
"""

from typing import NamedTuple

import numpy as np

from solver._compile import inlined, kernel
from solver._legs import leg
from solver._memetic.support.records import Indices
from solver._memetic.tour.ab_cycles import Cycles, new_cycles, trace
from solver._memetic.tour.edits import Edits, copy_edits, new_edits, relink, replace_mate, undo
from solver._memetic.tour.subtours import Subtours, join_subtours, new_subtours
from solver._memetic.tour.tours import Tours, take_in_hand
from solver._problem import Floats
from solver._random import Rng

_CHILDREN = 20
# A child that costs no diversity counts as costing this much.
_LEAST_ENTROPY = 1e-9


class Assembly(NamedTuple):
    cycles: Cycles
    subtours: Subtours
    child: Edits
    best_child: Edits
    all_mates: Indices
    """For each place, its mates in all the tours."""
    entropy: Floats
    """What a leg adds to the population's, by the number of tours that have it."""


def new_assembly(tours: Tours) -> Assembly:
    count, places, _ = tours.mates.shape
    shares = np.arange(count + 2) / count
    return Assembly(
        new_cycles(places, _CHILDREN),
        new_subtours(places),
        new_edits(places),
        new_edits(places),
        tours.mates.transpose(1, 0, 2).copy().reshape(places, -1),
        -shares * np.log(np.where(shares, shares, 1.0)),
    )


@kernel
def cross(tours: Tours, work: Assembly, recipients: Indices, donors: Indices, rng: Rng) -> int:
    """Returns how many recipients gave way to a child."""
    replaced = 0
    for couple in range(len(recipients)):
        number, best_merit, best_saving = recipients[couple], 0.0, 0.0
        mates = tours.mates[number]
        children = trace(mates, tours.mates[donors[couple]], work.cycles, rng)
        if children:
            take_in_hand(tours, number)
        for child in range(children):
            cycle = work.cycles.places[work.cycles.ends[child] : work.cycles.ends[child + 1]]
            saving = _exchange(tours, mates, cycle, work.child)
            saving -= join_subtours(tours, mates, cycle, work.subtours, work.child)
            undo(mates, work.child)
            merit = saving / _entropy_lost(work) if saving > tours.least_saving else 0.0
            if merit > best_merit:
                best_merit, best_saving = merit, saving
                copy_edits(work.child, work.best_child)
        if best_saving:
            _adopt_best_child(tours, work, number)
            tours.lengths[number] -= best_saving
            replaced += 1
    return replaced


@inlined
def _exchange(tours: Tours, mates: Indices, cycle: Indices, edits: Edits) -> float:
    """Returns the length saved."""
    saving, edits.used[0] = 0.0, 0
    for index in range(0, len(cycle), 2):
        before, start, end, after = cycle[index - 1], cycle[index], cycle[index + 1], cycle[(index + 2) % len(cycle)]
        relink(mates, edits, start, end, before)
        relink(mates, edits, end, start, after)
        saving += leg(tours.legs, start, end) - leg(tours.legs, end, after)
    return saving


@inlined
def _entropy_lost(work: Assembly) -> float:
    lost = 0.0
    for number in range(work.child.used[0]):
        edit = work.child.entries[number]
        # Each leg is edited at both its ends.
        if edit.place < edit.old:
            tours = _tours_with(work, edit.place, edit.old)
            lost += work.entropy[tours] - work.entropy[max(tours - 1, 0)]
        if edit.place < edit.new:
            tours = _tours_with(work, edit.place, edit.new)
            lost += work.entropy[tours] - work.entropy[tours + 1]
    return max(lost, _LEAST_ENTROPY)


@inlined
def _tours_with(work: Assembly, place: int, mate: int) -> int:
    count = 0
    for index in range(work.all_mates.shape[1]):
        count += work.all_mates[place, index] == mate
    return count


@inlined
def _adopt_best_child(tours: Tours, work: Assembly, number: int) -> None:
    mates = tours.mates[number]
    for index in range(work.best_child.used[0]):
        edit = work.best_child.entries[index]
        replace_mate(mates, edit.place, edit.old, edit.new)
        for side in range(2):
            work.all_mates[edit.place, 2 * number + side] = mates[edit.place, side]
