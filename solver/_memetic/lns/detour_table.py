"""The detour table: the legs near a step, each with the detour that every pending location would add to it.

Pending location i has lane i, so one square root measures from a stop to all of them. The plan is only read.
"""

import math
from typing import NamedTuple

import numpy as np

from solver._compile import inlined
from solver._legs import TIGHTEST_RADIUS_M, leg
from solver._memetic.model.instance import Instance, SideConstraints
from solver._memetic.state.working_solution import NO_ROUTE, WorkingSolution, is_cut
from solver._memetic.support.records import Index, Indices, Records, aligned_zeros, record
from solver._memetic.support.simd import (
    LANES,
    TAGS,
    Lanes,
    filled,
    floor,
    lane,
    lesser,
    load,
    picked,
    root,
    store,
    tagged,
)
from solver._random import Rng, below

# One for each pending location at most, and a few for routes that pass by.
MOST_ROWS = 2 * LANES
# Above any real price, yet finite, so that it can be tagged.
UNAFFORDABLE = 1e30
_CHANCES = 512
# An odd number, or every row's first legs would compete for the same few cache lines.
_MOST_LEGS = TAGS - 1
# Each insertion adds a leg.
MOST_ADDED = _MOST_LEGS - LANES

_LANES = (np.float32, LANES)
_SPOT = record(x=np.float32, y=np.float32, z=np.float32)
# `worth` is the most that is paid to serve a location.
_PENDING = record(
    x=_LANES, y=_LANES, z=_LANES, demand=_LANES, service_s=_LANES, earliest_s=_LANES, latest_s=_LANES, worth=_LANES
)
# From the leg's start to each pending location, from each on to its end, and the detour, tagged with the leg's number.
_LEG = record(there=_LANES, onward=_LANES, detours=_LANES)
# What the table has of one route, with the least of its legs' detours.
# `surcharges` are for being served by its kind.
# `load`, `length`, `service_s` and `stops` are what the step has added to it, or taken off.
_ROUTE_ROW = record(
    detours=_LANES,
    prices=_LANES,
    surcharges=_LANES,
    load=float,
    length=float,
    service_s=float,
    stops=np.int64,
    route=Index,
    legs=Index,
)
# A leg under time windows. It starts at `node`, `busy_s` of flight and service after the launch. It cannot start before
# `ready_s`, and has to end by `due_s`.
_CLOCK = record(ready_s=float, due_s=float, busy_s=float, flight_s=float, length=float, node=Index, is_gap=bool)
# Which pending location has its turn, and after which node it is inserted, if any.
_INSERTION = record(index=Index, after=Index)


class DetourTable(NamedTuple):
    spots: Records
    """Each place's position from the middle of the mission, where 32 bits are exact enough."""
    chances: Records
    """Random numbers, of which any run serves as random lanes."""
    pending: Records
    slots: Indices
    """Those of the pending locations, in `Instance.compact_legs`."""
    rows: Records
    open_rows: Indices
    """One number: how many are in use."""
    legs: Records
    starts: Indices
    """For each row, like `legs`: the node at which each leg starts."""
    clocks: Records
    """Like `legs` too."""
    walk: Records
    """Clocks for all the legs of one route."""
    row_of: Indices
    """For each route. It counts only if that row names the route in turn."""
    added_in: Indices
    """For each node, the last step that added its leg."""
    insertions: Records


def new_table(instance: Instance, solution: WorkingSolution) -> DetourTable:
    points = instance.legs.points
    shape = (MOST_ROWS, _MOST_LEGS)
    return DetourTable(
        spots=(points - np.quantile(points, 0.5, axis=0, method="lower")).astype(np.float32).view(_SPOT).ravel(),
        chances=np.random.default_rng(0).random(_CHANCES + LANES, np.float32),
        pending=aligned_zeros(1, _PENDING),
        slots=np.zeros(LANES, Index),
        rows=aligned_zeros(MOST_ROWS, _ROUTE_ROW),
        open_rows=np.zeros(1, Index),
        legs=aligned_zeros(math.prod(shape), _LEG).reshape(shape),
        starts=np.zeros(shape, Index),
        clocks=np.zeros(shape, _CLOCK),
        walk=np.zeros(len(points), _CLOCK),
        row_of=np.zeros(len(solution.routes), Index),
        added_in=np.zeros(len(solution.nodes), np.int64),
        insertions=np.zeros(LANES, _INSERTION),
    )


@inlined
def set_up(instance: Instance, solution: WorkingSolution, rules: SideConstraints | None, table: DetourTable) -> None:
    """Give each pending location its lane, and open a row for each route that they leave."""
    pending = table.pending[0]
    table.open_rows[0] = 0
    for index in range(solution.counts[0].pending):
        location = solution.pending[index]
        site, spot = instance.sites[location], table.spots[location]
        pending.x[index], pending.y[index], pending.z[index] = spot.x, spot.y, spot.z
        pending.demand[index], pending.service_s[index] = site.demand, site.screened_s
        if not instance.legs.straight:
            table.slots[index] = instance.compact_legs.slots[location]
        if rules is not None:
            pending.earliest_s[index], pending.latest_s[index] = site.earliest_s, site.latest_s
            pending.worth[index] = min(site.priority * solution.prices[0].unserved, UNAFFORDABLE / 2)
            if solution.nodes[location].route == NO_ROUTE:
                continue
        row = table.rows[row_for(table, solution.nodes[location].route)]
        row.load -= site.demand
        row.service_s -= site.screened_s
        row.stops -= 1


@inlined
def random_lanes(table: DetourTable, rng: Rng) -> Lanes:
    first = below(rng, _CHANCES)
    return load(table.chances[first : first + LANES])


@inlined
def has_row(table: DetourTable, route: int) -> bool:
    number = table.row_of[route]
    found: bool = number < table.open_rows[0] and table.rows[number].route == route
    return found


@inlined
def row_for(table: DetourTable, route: int) -> int:
    if has_row(table, route):
        number: int = table.row_of[route]
        return number
    opened: int = table.open_rows[0]
    table.row_of[route] = opened
    table.open_rows[0] += 1
    row = table.rows[opened]
    row.route = route
    row.load = row.length = row.service_s = row.stops = row.legs = 0
    store(row.detours, filled(math.inf))
    return opened


@inlined
def add_legs(
    instance: Instance, solution: WorkingSolution, table: DetourTable, node: int, behind: int, ahead: int
) -> None:
    """Add the legs on either side of a node, as they are without the cut stops."""
    number = row_for(table, solution.nodes[node].route)
    row, step = table.rows[number], solution.counts[0].step
    if behind + ahead <= solution.routes[row.route].size:
        for _ in range(behind):
            node = solution.nodes[node].previous
    while is_cut(solution, node):
        node = solution.nodes[node].previous
    first, added_legs, least, added = node, row.legs, load(row.detours), 0.0
    there = lengths_from(instance, solution, table, solution.nodes[node].origin)
    for _ in range(min(behind + ahead, MOST_ADDED - added_legs)):
        following, length, skipped = leg_past_cuts(instance, solution, node)
        onward, there_next = lengths_at(instance, solution, table, following)
        if table.added_in[node] != step:
            table.added_in[node] = step
            added += length - skipped
            least = lesser(least, write_leg(table, number, added_legs, node, there, onward, length))
            added_legs += Index(1)
        node, there = following, there_next
        if node == first:
            break
    row.legs = added_legs
    row.length += added
    store(row.detours, least)


@inlined
def leg_past_cuts(instance: Instance, solution: WorkingSolution, node: int) -> tuple[int, float, float]:
    """The next node that stays, the length of the leg to it, and that of the way which the route takes now."""
    following, length = solution.nodes[node].next, solution.nodes[node].leg
    if not is_cut(solution, following):
        return following, length, length
    while is_cut(solution, following):
        length += solution.nodes[following].leg
        following = solution.nodes[following].next
    return following, leg(instance.legs, solution.nodes[node].origin, solution.nodes[following].place), length


@inlined
def split_leg(
    instance: Instance, solution: WorkingSolution, table: DetourTable, number: int, split: int, index: int
) -> None:
    """Put the pending location with this index on a leg of a row. The leg's second part becomes the row's last."""
    row, location, old = table.rows[number], solution.pending[index], table.legs[number, split]
    there, onward = load(old.there), load(old.onward)
    arriving, leaving = lengths_at(instance, solution, table, location)
    write_leg(table, number, split, table.starts[number, split], there, arriving, lane(there, index))
    write_leg(table, number, row.legs, location, leaving, onward, lane(onward, index))
    row.length += row.detours[index]
    row.load += instance.sites[location].demand
    row.service_s += instance.sites[location].screened_s
    row.stops += 1
    row.legs += 1


@inlined
def find_least_detours(table: DetourTable, number: int) -> None:
    least = load(table.legs[number, 0].detours)
    for other in range(1, table.rows[number].legs):
        least = lesser(least, load(table.legs[number, other].detours))
    store(table.rows[number].detours, least)


@inlined
def write_leg(
    table: DetourTable, row: int, number: int, start: int, there: Lanes, onward: Lanes, length: float
) -> Lanes:
    detours = tagged(lesser(there + onward - length, UNAFFORDABLE), number)
    entry = table.legs[row, number]
    store(entry.there, there)
    store(entry.onward, onward)
    store(entry.detours, detours)
    table.starts[row, number] = start
    return detours


@inlined
def lengths_at(instance: Instance, solution: WorkingSolution, table: DetourTable, node: int) -> tuple[Lanes, Lanes]:
    """From each pending location to a node, and from the node on to each."""
    place, origin = solution.nodes[node].place, solution.nodes[node].origin
    leaving = lengths_from(instance, solution, table, origin)
    if not instance.legs.symmetric:
        return picked(instance.compact_legs.matrix[:, instance.compact_legs.slots[place]], table.slots), leaving
    return leaving if place == origin else lengths_from(instance, solution, table, place), leaving


@inlined
def lengths_from(instance: Instance, solution: WorkingSolution, table: DetourTable, place: int) -> Lanes:
    """`leg`, from one place to every pending location."""
    legs, pending, spot = instance.legs, table.pending[0], table.spots[place]
    if not legs.straight:
        return picked(instance.compact_legs.matrix[instance.compact_legs.slots[place]], table.slots)
    x, y = load(pending.x) - spot.x, load(pending.y) - spot.y
    squares = x * x + y * y
    if legs.on_earth:
        z = load(pending.z) - spot.z
        squares = squares + z * z
        lengths = root(squares) * (squares * (1 / (24 * TIGHTEST_RADIUS_M**2)) + 1)
    else:
        lengths = root(squares)
    return floor(lengths + 0.5) if legs.rounded else lengths
