"""Coarsening: each run of a plan's stops is contracted into one super-node."""

import numpy as np
from numpy.typing import NDArray

from solver._legs import Legs, lengths
from solver._memetic.education.scale import measure
from solver._memetic.model.compact_legs import compacted
from solver._memetic.model.individual import Genome
from solver._memetic.model.instance import Instance, SideConstraints
from solver._memetic.model.neighbours import neighbours_in_matrix
from solver._memetic.rules.recount import recount_genes
from solver._memetic.support.records import Index, Indices
from solver._problem import Feature, Floats


class CoarseInstance:
    """`instance`, `rules`, `scale` and `genome` are the coarse ones. A super-node lies at its middle stop."""

    def __init__(
        self,
        instance: Instance,
        rules: SideConstraints,
        features: frozenset[Feature],
        genome: Genome,
        super_nodes: float,
        random: np.random.Generator,
    ) -> None:
        """The plan must have stops. It gets about as many super-nodes as asked for."""
        self._whole, self._genome = instance, genome
        self._depots = depots = 1 + int(max(instance.kinds["start"].max(), instance.kinds["end"].max()))
        route_of_stops = genome.route_of_stops()
        opens_route = np.diff(route_of_stops, prepend=-1) > 0
        inner_legs = np.where(opens_route, 0.0, lengths(instance.legs, np.roll(genome.stops, 1), genome.stops))
        self._firsts = np.flatnonzero(opens_route | _opens_super_node(inner_legs, super_nodes, random))
        self._lasts = np.append(self._firsts[1:], len(genome.stops)) - 1
        middles = (self._firsts + self._lasts) // 2
        self._places = places = np.concatenate([np.arange(depots), genome.stops[middles]])

        self.genome = Genome(np.arange(depots, len(places), dtype=Index), genome.routes.copy())
        self.genome.routes["size"] = np.bincount(route_of_stops[middles], minlength=len(genome.routes))
        direct = lengths(instance.legs, places[:, None], places)
        self.instance = self._contracted(direct)
        direct_s = _among(places, rules.durations_s)
        rules = rules._replace(waypoints=rules.waypoints[places])
        self.scale = measure(self.instance, rules._replace(durations_s=direct_s), features, self.genome)

        # From middle to middle is a short cut. Each super-node makes up for its share on the way in and out.
        cut_off = np.diff(inner_legs.cumsum()[middles]) - direct.diagonal(1)[depots:]
        cut_off = np.where(opens_route[self._firsts[1:]], 0.0, cut_off.clip(min=0))
        detour = (np.pad(cut_off, (depots, 1)) + np.pad(cut_off, (depots + 1, 0))) / 4
        matrix = direct + (detour[:, None] + detour) * (1 - np.eye(len(places)))
        longer = np.divide(matrix, direct, out=np.ones_like(direct), where=(direct > 0) & (direct < np.inf))
        legs = self.instance.legs._replace(matrix=matrix)
        self.instance = self.instance._replace(legs=legs, compact_legs=compacted(legs, self.genome.stops))
        self.rules = rules._replace(durations_s=np.ascontiguousarray(direct_s * longer))
        if features & {Feature.DYNAMICS, Feature.DURATION_TABLES}:
            self._add_time_lost_at_stops()

    def _add_time_lost_at_stops(self) -> None:
        """Fewer and longer legs lose less time to braking. Service time makes up for that."""
        coarse = self.genome._replace(routes=self.genome.routes.copy())
        recount_genes(self.instance, self.rules, coarse)
        lost_s = self._genome.routes["duration_s"].sum() - coarse.routes["duration_s"].sum()
        if lost_s > 0:
            for field in ("service_s", "screened_s"):
                self.instance.sites[field][self._depots :] += (
                    lost_s * (self._lasts - self._firsts + 1) / len(self._genome.stops)
                )

    def _contracted(self, matrix: Floats) -> Instance:
        whole, sites = self._whole, self._whole.sites[self._places]
        for field in ("demand", "service_s", "priority"):
            sites[field][self._depots :] = np.add.reduceat(whole.sites[field][self._genome.stops], self._firsts)
        sites["screened_s"] += sites["service_s"] - whole.sites["service_s"][self._places]
        sites["entry"] = sites["exit"] = np.arange(len(sites))
        legs = Legs(matrix, np.zeros((len(sites), 3)), False, False, straight=False, symmetric=whole.legs.symmetric)
        neighbours = neighbours_in_matrix(matrix, self._depots)
        return whole._replace(legs=legs, sites=sites, neighbours=neighbours, locations=self.genome.stops)

    def uncoarsened(self, genome: Genome) -> Genome:
        """A plan of the mission for a coarse one. Each super-node is flown whichever way round fits better."""
        stops, legs, routes = self._genome.stops, self._whole.legs, genome.route_of_stops()
        firsts, lasts = self._firsts[genome.stops - self._depots], self._lasts[genome.stops - self._depots]
        kinds, middles = self._whole.kinds[genome.routes["kind"][routes]], self._places[genome.stops]
        before = np.where(np.diff(routes, prepend=-1), kinds["start"], np.roll(middles, 1))
        after = np.where(np.diff(routes, append=-1), kinds["end"], np.roll(middles, -1))
        forwards = lengths(legs, before, stops[firsts]) + lengths(legs, stops[lasts], after)
        backwards = lengths(legs, before, stops[lasts]) + lengths(legs, stops[firsts], after)
        ways = np.where(legs.symmetric & (backwards < forwards), -1, 1)
        runs = [stops[first : last + 1][::way] for first, last, way in zip(firsts, lasts, ways, strict=True)]
        genes = genome.routes.copy()
        genes["size"], genes["load_penalty"] = np.bincount(routes, lasts - firsts + 1, len(genes)), 0.0
        return Genome(np.concatenate([stops[:0], *runs]), genes)


def _opens_super_node(legs: Floats, super_nodes: float, random: np.random.Generator) -> NDArray[np.bool_]:
    """Half the cuts fall by length and half by count, so that no super-node holds a long leg or a great many stops."""
    shares = (legs / (legs.sum() or 1.0) + 1 / len(legs)) / 2
    numbers: Indices = (super_nodes * shares.cumsum() + random.random()).astype(int)
    return np.diff(numbers, prepend=-1) > 0


def _among(places: Indices, tables: Floats) -> Floats:
    return tables[:, places[:, None], places] if len(tables) else np.empty((0, len(places), len(places)))
