"""The detour table under time windows. Each leg knows how early it can start, and how late it may end.

Where a location fits into a route now depends on the time, so whole routes are gone through, and only the legs on
which some pending location would be in time are kept.
"""

from solver._compile import inlined
from solver._memetic.lns.detour_table import (
    MOST_ADDED,
    UNAFFORDABLE,
    DetourTable,
    leg_past_cuts,
    lengths_at,
    write_leg,
)
from solver._memetic.model.instance import Instance, SideConstraints
from solver._memetic.rules.travel import flight_s
from solver._memetic.state.working_solution import WorkingSolution, depot_node
from solver._memetic.support.records import Index, Record
from solver._memetic.support.simd import Lanes, any_below, filled, greater, lesser, load, store, tagged

# In typical legs. A leg that would add more to every pending location is left out.
_LONGEST_DETOUR = 6
# 32 bits must not make a location late that is just in time.
_SOONER = 1 - 5e-7


@inlined
def add_route(
    instance: Instance, solution: WorkingSolution, rules: SideConstraints, table: DetourTable, number: int
) -> None:
    """Give a row the legs of its route, as it is without the cut stops."""
    row = table.rows[number]
    route, depot = solution.routes[row.route], depot_node(instance, row.route)
    kind = instance.kinds[route.kind]
    count = _walk(instance, solution, rules, table, row)
    due_s = min(kind.last_landing_s, route.due_s) - kind.landing_s
    onward, added_legs, least = lengths_at(instance, solution, table, depot)[0], Index(0), load(row.detours)
    for position in range(count - 1, -1, -1):
        clock = table.walk[Index(position)]
        clock.due_s = due_s
        arriving, there = lengths_at(instance, solution, table, clock.node)
        detours = _if_in_time(table, kind, clock, there, onward)
        if (any_below(detours, _LONGEST_DETOUR * solution.typical_leg) | clock.is_gap) and added_legs < MOST_ADDED:
            write_leg(table, number, added_legs, clock.node, there, onward, clock.length)
            table.clocks[number, added_legs] = clock
            least = lesser(least, tagged(detours, added_legs))
            added_legs += Index(1)
        if position:
            site = instance.sites[clock.node]
            due_s = min(site.latest_s, due_s - clock.flight_s - site.service_s)
        onward = arriving
    row.legs = added_legs
    store(row.detours, least)


@inlined
def _walk(
    instance: Instance, solution: WorkingSolution, rules: SideConstraints, table: DetourTable, row: Record
) -> int:
    """Write the route's legs into `table.walk`, all but when they are due. Returns how many there are."""
    route = solution.routes[row.route]
    kind, depot = instance.kinds[route.kind], depot_node(instance, row.route)
    node, count, busy_s, ready_s = depot, 0, 0.0, max(kind.first_launch_s, route.ready_s) + kind.takeoff_s
    while True:
        following, length, skipped = leg_past_cuts(instance, solution, node)
        seconds = flight_s(rules, kind, solution.nodes[node].origin, solution.nodes[following].place, length)
        clock = table.walk[Index(count)]
        clock.node, clock.is_gap, clock.length = node, following != solution.nodes[node].next, length
        clock.flight_s, clock.busy_s, clock.ready_s = seconds, busy_s, ready_s
        row.length += length - skipped
        count += 1
        if following == depot:
            return count
        node, site = following, instance.sites[following]
        ready_s = max(ready_s + seconds, site.earliest_s) + site.service_s
        busy_s += seconds + site.service_s


@inlined
def _if_in_time(table: DetourTable, kind: Record, clock: Record, there: Lanes, onward: Lanes) -> Lanes:
    """Each pending location's detour on a leg. It is unaffordable if that location or a later stop would be late."""
    pending = table.pending[0]
    starts_s = greater(there * kind.pace + clock.ready_s, load(pending.earliest_s))
    latest_s = lesser(clock.due_s - onward * kind.pace - load(pending.service_s), load(pending.latest_s))
    return lesser(greater((starts_s * _SOONER - latest_s) * UNAFFORDABLE, there + onward - clock.length), UNAFFORDABLE)


@inlined
def retime(
    instance: Instance,
    solution: WorkingSolution,
    table: DetourTable,
    number: int,
    split: int,
    location: int,
    index: int,
) -> None:
    """Follow `split_leg`: the row's later legs may start later now, and its earlier ones have to end sooner."""
    row, site = table.rows[number], instance.sites[location]
    kind, last = instance.kinds[solution.routes[row.route].kind], Index(row.legs - 1)
    into, out_of = table.clocks[number, split], table.clocks[number, last]
    into.length, out_of.length = table.legs[number, split].there[index], table.legs[number, last].onward[index]
    there_s, onward_s = into.length * kind.pace, out_of.length * kind.pace
    added_s = there_s + site.screened_s + onward_s - into.flight_s
    into.flight_s, out_of.flight_s, out_of.due_s = there_s, onward_s, into.due_s
    into.due_s = min(site.latest_s, out_of.due_s - onward_s - site.screened_s)
    out_of.ready_s = max(into.ready_s + there_s, site.earliest_s) + site.screened_s
    out_of.busy_s = into.busy_s + there_s + site.screened_s
    least = filled(UNAFFORDABLE)
    for other in range(row.legs):
        clock, entry = table.clocks[number, other], table.legs[number, other]
        if other != split and other != last:
            if clock.busy_s > into.busy_s:
                clock.busy_s += added_s
                clock.ready_s = max(clock.ready_s, out_of.ready_s + clock.busy_s - out_of.busy_s)
            else:
                clock.due_s = min(clock.due_s, into.due_s - (into.busy_s + there_s - clock.busy_s - clock.flight_s))
        least = lesser(tagged(_if_in_time(table, kind, clock, load(entry.there), load(entry.onward)), other), least)
    store(row.detours, least)
