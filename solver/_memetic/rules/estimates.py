"""Flight times as screening takes them: a pace for each kind, and some seconds for each visit."""

import numpy as np

from solver._legs import lengths
from solver._memetic.model.instance import Instance, SideConstraints
from solver._memetic.rules.shortcuts import has_lengths_at_hand
from solver._memetic.rules.travel import flights_s
from solver._memetic.support.records import Indices
from solver._problem import Floats

_SAMPLED_LOCATIONS = 40
_LIKELY_NEIGHBOURS, _MOST_ESTIMATED_KINDS = 3, 8
# The median error of a fitted pace, as a share. With more, times are too unlike lengths to be screened.
_MOST_ERROR = 0.2


def fit_paces(instance: Instance, rules: SideConstraints) -> bool:
    """Give each kind whose times are stated the pace that suits them best. Returns whether all suit well."""
    kinds, is_paced = instance.kinds, True
    sample = instance.locations[:: 1 + len(instance.locations) // _SAMPLED_LOCATIONS]
    profiles = kinds[["profile", "asked_profile"]].tolist()
    for profile in set(profiles) - {(-1, -1)}:
        rows = [row for row, own in enumerate(profiles) if own == profile]
        length, seconds = _both_ways(instance, rules, rows[0], sample, np.roll(sample, len(sample) // 3 + 1))
        if (usable := (length > 0) & (seconds > 0)).any():
            paces = seconds[usable] / length[usable]
            kinds["pace"][rows] = pace = np.median(paces)
            is_paced &= bool(np.median(np.abs(paces / pace - 1)) <= _MOST_ERROR)
    return is_paced


def estimate_visits(instance: Instance, rules: SideConstraints) -> None:
    """What a leg to a near neighbour takes beyond its length at the kind's pace is about what one more stop costs."""
    if not has_lengths_at_hand(instance):
        return
    kinds, locations = instance.kinds[:_MOST_ESTIMATED_KINDS], instance.locations
    near = instance.neighbours[locations, :_LIKELY_NEIGHBOURS]
    for row in np.flatnonzero(kinds["has_dynamics"] | (kinds["profile"] >= 0) | (kinds["asked_profile"] >= 0)).tolist():
        length, seconds = _both_ways(instance, rules, row, locations[:, None], near)
        extra_s = (seconds - length * kinds["pace"][row]).sum(axis=1) / max(near.shape[1], 1)
        instance.sites["screened_s"][locations] += extra_s / len(kinds)


def _both_ways(
    instance: Instance, rules: SideConstraints, row: int, one: Indices, other: Indices
) -> tuple[Floats, Floats]:
    """The mean length and time there and back, in which wind cancels out as in a detour. 0 if there is no way."""
    length = (lengths(instance.legs, one, other) + lengths(instance.legs, other, one)) / 2
    seconds = (flights_s(instance, rules, row, one, other) + flights_s(instance, rules, row, other, one)) / 2
    is_open = np.isfinite(length + seconds)
    return np.where(is_open, length, 0.0), np.where(is_open, seconds, 0.0)
