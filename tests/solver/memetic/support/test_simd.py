"""Each operation on lanes against numpy."""

import numba
import numpy as np
import pytest

from solver._memetic.support.simd import (
    LANES,
    TAGS,
    any_below,
    floor,
    greater,
    highest_among,
    lane,
    lesser,
    load,
    picked,
    root,
    store,
    tag_of,
    tagged,
)

VALUES = np.random.default_rng(0).uniform(1, 100, LANES).astype(np.float32)
OTHERS = VALUES[::-1].copy()


def test_arithmetic_works_lane_by_lane_with_numbers_on_either_side():
    @numba.njit
    def compute(one, other, result):
        first, second = load(one), load(other)
        store(result, floor(root(2 * first + second * second)) - lesser(first, second) * greater(first - 50, 0.5))

    result = np.empty(LANES, np.float32)
    compute(VALUES, OTHERS, result)
    expected = np.floor(np.sqrt(2 * VALUES + OTHERS**2)) - np.minimum(VALUES, OTHERS) * np.maximum(VALUES - 50, 0.5)
    assert result == pytest.approx(expected)


def test_a_quotient_is_below_a_limit_if_it_is_in_any_lane():
    is_below = numba.njit(lambda one, other, limit: any_below(load(one) / load(other), limit))
    least = (VALUES / OTHERS).min()
    assert [is_below(VALUES, OTHERS, limit) for limit in (least, 1.01 * least)] == [False, True]


def test_values_are_picked_from_a_row_or_a_column():
    @numba.njit
    def pick(matrix, indices, result):
        store(result[0], picked(matrix[3], indices))
        store(result[1], picked(matrix[:, 3], indices))

    matrix, indices = np.arange(900, dtype=np.float32).reshape(30, 30), np.arange(29, 9, -1, dtype=np.uint32)
    result = np.empty((2, LANES), np.float32)
    pick(matrix, indices, result)
    assert result.tolist() == [matrix[3, indices[:LANES]].tolist(), matrix[indices[:LANES], 3].tolist()]


def test_the_lesser_of_tagged_values_says_whose_it_is():
    @numba.njit
    def winner(one, other, index):
        value = lane(lesser(tagged(load(one) - 50, 7), tagged(load(other) - 50, TAGS - 1)), index)
        return value, tag_of(value)

    values, tags = zip(*(winner(VALUES, OTHERS, index) for index in range(LANES)), strict=True)
    assert values == pytest.approx(np.minimum(VALUES, OTHERS) - 50, rel=1e-4)
    assert list(tags) == np.where(VALUES < OTHERS, 7, TAGS - 1).tolist()


@pytest.mark.parametrize("values", [VALUES, np.zeros(LANES, np.float32), np.full(LANES, np.nan, np.float32)])
def test_taking_the_highest_again_and_again_visits_each_chosen_lane_once_from_the_top(values):
    highest = numba.njit(lambda values, chosen: highest_among(load(values), chosen))
    chosen, order = 0b1000_0110_1011_0001, []
    for _ in range(chosen.bit_count()):
        order.append(highest(values, chosen))
        chosen -= 1 << order[-1]
    assert sorted(order) == [0, 4, 5, 7, 9, 10, 15]
    assert not (np.diff(values[order]) > 0).any()
