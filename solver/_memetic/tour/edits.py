"""Changes to a tour's legs, written down so that they can be taken back, or made again."""

from typing import NamedTuple

import numpy as np

from solver._compile import inlined
from solver._memetic.support.records import Index, Indices, Records, record

_EDIT = record(place=Index, old=Index, new=Index)


class Edits(NamedTuple):
    entries: Records
    used: Indices
    """One number: how many of them."""


def new_edits(places: int) -> Edits:
    """A cycle changes each place's two mates at most, and each of its subtours takes four more to join."""
    return Edits(np.zeros(4 * places, _EDIT), np.zeros(1, Index))


@inlined
def relink(mates: Indices, edits: Edits, place: int, old: int, new: int) -> None:
    entry = edits.entries[edits.used[0]]
    entry.place, entry.old, entry.new = place, old, new
    edits.used[0] += 1
    replace_mate(mates, place, old, new)


@inlined
def replace_mate(mates: Indices, place: int, old: int, new: int) -> None:
    mates[place, Index(mates[place, 0] != old)] = new


@inlined
def undo(mates: Indices, edits: Edits) -> None:
    for number in range(int(edits.used[0]) - 1, -1, -1):
        entry = edits.entries[number]
        replace_mate(mates, entry.place, entry.new, entry.old)


@inlined
def copy_edits(source: Edits, target: Edits) -> None:
    target.used[0] = source.used[0]
    for number in range(source.used[0]):
        target.entries[number] = source.entries[number]
