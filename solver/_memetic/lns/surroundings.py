"""Which legs a screened step puts into the detour table."""

from solver._compile import inlined
from solver._memetic.lns.detour_table import (
    MOST_ROWS,
    DetourTable,
    add_legs,
    has_row,
    row_for,
    set_up,
)
from solver._memetic.lns.long_legs import PASSING_ROUTES
from solver._memetic.lns.timetable import add_route
from solver._memetic.model.instance import Instance, SideConstraints
from solver._memetic.state.working_solution import NO_ROUTE, WorkingSolution, depot_node, is_cut
from solver._memetic.support.records import Index
from solver._random import Rng, below

# How many legs are tabulated on either side of a cut, and of a stop on a route that is only passing by.
_REACH_OF_A_CUT = 8
_REACH_OF_A_NEARBY_ROUTE = 2
_MOST_NEARBY_ROUTES = 2
_NEARBY_AMONG = 32  # neighbours of the centre
_FULL = 1e-6  # as a share of the load, less room than this is none
# Under windows, routes that were not cut are added until they have this many stops.
_NEARBY_STOPS = 20


@inlined
def add_surroundings(
    instance: Instance,
    solution: WorkingSolution,
    rules: SideConstraints | None,
    table: DetourTable,
    rng: Rng,
    centre: int,
) -> None:
    set_up(instance, solution, rules, table)
    if rules is not None and rules.has_windows:
        _add_routes(instance, solution, rules, table, centre)
    else:
        _add_stretches(instance, solution, table, rng, centre)


@inlined
def _add_stretches(instance: Instance, solution: WorkingSolution, table: DetourTable, rng: Rng, centre: int) -> None:
    counts = solution.counts[0]
    for index in range(counts.gaps):
        add_legs(
            instance,
            solution,
            table,
            solution.gaps[index],
            _REACH_OF_A_CUT,
            _REACH_OF_A_CUT + 1 + solution.spared[index],
        )
    nearby_routes = 0
    for rank in range(min(instance.neighbours.shape[1], _NEARBY_AMONG)):
        neighbour = instance.neighbours[centre, rank]
        passed_over = (table.added_in[neighbour] == counts.step) | is_cut(solution, neighbour)
        if not passed_over and solution.nodes[neighbour].route != NO_ROUTE:
            add_legs(instance, solution, table, neighbour, _REACH_OF_A_NEARBY_ROUTE, _REACH_OF_A_NEARBY_ROUTE)
            nearby_routes += 1
            if nearby_routes == _MOST_NEARBY_ROUTES:
                break
    for _ in range(PASSING_ROUTES):
        number = Index(1 + below(rng, solution.totals[0].highest_route))
        route = solution.routes[number]
        if route.size and route.cut_in != counts.step and route.room >= route.load * _FULL:
            add_legs(instance, solution, table, depot_node(instance, number), 1, 1)


@inlined
def _add_routes(
    instance: Instance, solution: WorkingSolution, rules: SideConstraints, table: DetourTable, centre: int
) -> None:
    """Those that were cut, and then those that come nearest to the centre."""
    stops = 0
    for rank in range(instance.neighbours.shape[1]):
        number = solution.nodes[instance.neighbours[centre, rank]].route
        if stops >= _NEARBY_STOPS or table.open_rows[0] == MOST_ROWS:
            break
        if number != NO_ROUTE and not has_row(table, number):
            row_for(table, number)
            stops += solution.routes[number].size
    for number in range(table.open_rows[0]):
        add_route(instance, solution, rules, table, Index(number))
