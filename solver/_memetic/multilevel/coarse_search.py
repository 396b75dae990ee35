"""A mutation for long routes, which decides anew which sortie takes which area, and in what order.

Education moves a few stops at a time, so it seldom gets a long route out of the wrong area. With super-nodes it can.
"""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np

from solver._memetic.education.annealer import Annealer
from solver._memetic.education.cooling import CoolingSchedule, coarse_cooling, refinement_cooling
from solver._memetic.education.education import Education, EducationTask
from solver._memetic.education.scale import Scale
from solver._memetic.model.individual import Genome, Individual
from solver._memetic.model.instance import Instance, SideConstraints
from solver._memetic.multilevel.coarsen import CoarseInstance
from solver._memetic.multilevel.split import split_giant_tour
from solver._memetic.rules.shortcuts import COARSENING, is_plain
from solver._random import new_rng

# Between these, at random. With fewer, sorties cannot be filled well; with more, they are hard to move again.
_SUPER_NODES_A_ROUTE = (6, 12)
# A tour needs some to have a shape at all, and a coarse instance has a table of all its legs.
_FEWEST_SUPER_NODES, _MOST_SUPER_NODES = 50, 1_000
# The least on average, and the most if the mutant has this many steps for each super-node.
_STOPS_A_SUPER_NODE, _STEPS_A_SUPER_NODE = (3, 10), 600
# Coarse routes fly straight between super-nodes, so nearly all legs have to be allowed.
_MOST_FORBIDDEN = 0.1
# Annealing seldom does away with a sortie, and a split often does.
_SPLIT_SHARE = 0.8
# Coarse routes come out a little shorter than they can be flown, so they get between these shares of a battery.
_COARSE_BATTERY = (0.92, 1.0)
# Where super-nodes met, a plan is rough at first. Held to its limits then, it would fall apart into more sorties.
_REFINEMENT_BATTERY = 1.5


@dataclass
class CoarseSearch:
    instance: Instance
    rules: SideConstraints
    scale: Scale
    executor: Executor

    def suits(self, parent: Individual) -> bool:
        most = min(len(parent.genome.stops) / _STOPS_A_SUPER_NODE[0], _MOST_SUPER_NODES)
        return (
            not parent.unserved and self._super_nodes(parent, fmean(_SUPER_NODES_A_ROUTE)) <= most and self._can_coarsen
        )

    @cached_property
    def _can_coarsen(self) -> bool:
        matrix = self.instance.legs.matrix
        return self.scale.features <= COARSENING and np.isinf(matrix).sum() <= _MOST_FORBIDDEN * matrix.size

    @cached_property
    def _plain(self) -> bool:
        return is_plain(self.instance, self.scale.features)

    def child(
        self,
        parent: Individual,
        makespan_bound: float,
        steps: float,
        random: np.random.Generator,
        may_go_on: Callable[[], bool],
        most_routes: int | None = None,
    ) -> Genome:
        """A rough plan, which is due for an education of `steps`. Held to `most_routes`, it may pass its limits."""

        def educated(instance: Instance, rules: SideConstraints, genome: Genome, cooling: CoolingSchedule) -> Genome:
            """It is no plan of the mission itself, so it has an annealer of its own, whose progress is not reported."""
            annealer = Annealer(instance, None if self._plain else rules, cooling.scale.leg, new_rng(random))
            education = Education(
                instance, instance.locations, [annealer], self.executor, random, lambda _: may_go_on()
            )
            best = education.educate(EducationTask(genome, instance.locations, cooling))
            if best:
                return best.genome
            return annealer.current().genome if most_routes else genome

        super_nodes = min(self._super_nodes(parent, random.uniform(*_SUPER_NODES_A_ROUTE), steps), _MOST_SUPER_NODES)
        coarse = CoarseInstance(self.instance, self.rules, self.scale.features, parent.genome, super_nodes, random)
        contracted, start = _with_battery(coarse.instance, random.uniform(*_COARSE_BATTERY)), coarse.genome
        # Filling each sortie to the brim suits only the cheapest plan, not an early one.
        if len(start.routes) > 1 and makespan_bound == math.inf and random.random() < _SPLIT_SHARE:
            start = split_giant_tour(contracted, coarse.rules, start, random)
        cooling = coarse_cooling(coarse.scale, parent, makespan_bound, steps, all_fit=not contracted.shared_aircraft)
        if most_routes:
            cooling = cooling.limited_to(most_routes)
            start = start.only_routes((-start.routes["size"]).argsort().argsort() < most_routes)
        child = coarse.uncoarsened(educated(contracted, coarse.rules, start, cooling))
        if not may_go_on():
            return parent.genome
        if self._plain or most_routes:
            return child
        lenient = _with_battery(self.instance, _REFINEMENT_BATTERY)
        return educated(lenient, self.rules, child, refinement_cooling(self.scale, parent, makespan_bound, steps))

    def _super_nodes(self, parent: Individual, each_route: float, steps: float = math.inf) -> float:
        affordable = min(self.scale.locations / _STOPS_A_SUPER_NODE[1], steps / _STEPS_A_SUPER_NODE, _MOST_SUPER_NODES)
        return max(each_route * len(parent.genome.routes), affordable, _FEWEST_SUPER_NODES)


def _with_battery(instance: Instance, factor: float) -> Instance:
    """A longer battery gets a longer shift too. An airborne sortie keeps its own, which may only just get it home."""
    kinds = instance.kinds.copy()
    factors = np.where(kinds["airborne_route"], 1.0, factor)
    kinds["endurance_s"] *= factors
    kinds["range"] *= factors
    shift_s = kinds["last_landing_s"] - kinds["first_launch_s"]
    kinds["last_landing_s"] = np.maximum(kinds["last_landing_s"], kinds["first_launch_s"] + shift_s * factors)
    return instance._replace(kinds=kinds)
