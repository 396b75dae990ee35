"""The start of a mutant that has to do without a sortie, or at least without a further one.

Annealing alone seldom ends with full batteries. A hot plan is longer, so it opens a sortie, which then stays.
"""

import numpy as np

from solver._memetic.model.individual import Genome
from solver._memetic.model.instance import Instance

# With no sortie using this much of its battery, something else sets their number.
_BINDING = 0.9
# In batteries. Less than a whole one will do, since a take-off, a way out and a way home are saved.
_LEAST_SPARE = 0.3
_DROPPING_SHARE = 0.6


def is_bound_by_battery(genome: Genome) -> bool:
    return len(genome.routes) > 1 and bool((genome.routes["battery_used"] >= _BINDING).any())


def with_fewest_sorties(instance: Instance, genome: Genome, random: np.random.Generator) -> Genome:
    """The plan as it is or, if it seems that the others could take over, often without its emptiest sortie."""
    kinds, used = instance.kinds[genome.routes["kind"]], genome.routes["battery_used"]
    kept = np.arange(len(used)) != np.where(kinds["airborne_route"], np.inf, used).argmin()
    kept |= kinds["airborne_route"] > 0
    has_capacity = kinds["capacity"][kept].sum() >= instance.sites["demand"][genome.stops].sum()
    if has_capacity and (1 - used).sum() >= _LEAST_SPARE and random.random() < _DROPPING_SHARE:
        return genome.only_routes(kept)
    return genome
