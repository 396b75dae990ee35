"""A matrix of lengths as screening reads it: in 32 bits, and with near places together, so that it stays in cache."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver._legs import Legs
from solver._memetic.support.records import Index, Indices


class CompactLegs(NamedTuple):
    matrix: NDArray[np.float32]
    slots: Indices
    """Each place's row and column."""


def compacted(legs: Legs, locations: Indices) -> CompactLegs:
    """Empty unless only a matrix gives the lengths."""
    if legs.straight or not len(legs.matrix):
        return CompactLegs(np.empty((0, 0), np.float32), np.empty(0, Index))
    order = np.concatenate([np.setdiff1d(np.arange(len(legs.matrix)), locations), locations])
    matrix = np.empty(legs.matrix.shape, np.float32)
    with np.errstate(over="ignore"):
        for row, place in zip(matrix, order, strict=True):
            row[:] = legs.matrix[place, order]
    return CompactLegs(matrix, order.argsort().astype(Index))
