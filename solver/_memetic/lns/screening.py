"""Screening a step on the detour table. Nine steps in ten come to nothing, and those then never touch the plan.

Screening only estimates. A step that passes is applied to the plan, where every rule and price is checked again.
"""

from solver._compile import inlined
from solver._memetic.lns.detour_table import (
    UNAFFORDABLE,
    DetourTable,
    find_least_detours,
    lengths_from,
    random_lanes,
    split_leg,
)
from solver._memetic.lns.insertion import put_after
from solver._memetic.lns.surroundings import add_surroundings
from solver._memetic.lns.timetable import retime
from solver._memetic.model.instance import Instance, SideConstraints
from solver._memetic.rules.evaluate import launch_cost, penalties, running_cost, slack
from solver._memetic.rules.segment import of_task, segment_in
from solver._memetic.state.penalties import added_load_penalty
from solver._memetic.state.trip_schedule import overtime_s, spare_s
from solver._memetic.state.unassigned import is_trading
from solver._memetic.state.working_solution import NO_NODE, NO_ROUTE, WorkingSolution
from solver._memetic.support.records import Index, Record
from solver._memetic.support.simd import (
    Lanes,
    filled,
    greater,
    highest_among,
    lane,
    lesser,
    load,
    store,
    tag_of,
    tagged,
)
from solver._random import Rng, below, uniform

# Going by regret finds more that is acceptable, but it has no chance in it and so often rebuilds what was there.
_REGRET_RATE = 0.5
# While locations are traded, most steps go by worth over price. A price counts as this many typical legs more.
_WORTH_RATE, _LEAST_PRICE = 0.7, 0.3
# In typical legs. A smaller change, with every location back on its route, is taken for none.
_NOISE = 1e-3


@inlined
def screen(
    instance: Instance,
    solution: WorkingSolution,
    rules: SideConstraints | None,
    table: DetourTable,
    rng: Rng,
    centre: int,
    threshold: float,
) -> bool:
    """Reinsert the cut locations in the table. True if that changes the plan, and seems to be within the threshold."""
    counts = solution.counts[0]
    if counts.gaps == 0:
        return False
    add_surroundings(instance, solution, rules, table, rng, centre)
    delta_cost = _price_rows(instance, solution, rules, table)
    by_regret, urgency = uniform(rng) < _REGRET_RATE, _urgency(instance, solution, table, rng)
    by_worth = rules is not None and is_trading(solution) and uniform(rng) < _WORTH_RATE
    if by_worth:
        urgency = load(table.pending[0].worth) * (1 + random_lanes(table, rng))
    waiting, moved, noise = (1 << counts.pending) - 1, False, _NOISE * solution.typical_leg
    for turn in range(counts.pending):
        least, second = _two_least_prices(table)
        # A location's regret is what it stands to lose if its best route fills up.
        wanted = second - least if by_regret else urgency
        if by_worth:
            wanted = urgency / (greater(least, 0.0) + _LEAST_PRICE * solution.typical_leg)
        index = highest_among(wanted, waiting)
        waiting -= 1 << index
        price, location, insertion = lane(least, index), solution.pending[index], table.insertions[turn]
        is_left_out = rules is not None and price > table.pending[0].worth[index]
        delta_cost += solution.prices[0].unserved * instance.sites[location].priority if is_left_out else price
        if not delta_cost <= threshold + noise:
            return False
        insertion.index, insertion.after, route = index, NO_NODE, NO_ROUTE
        if not is_left_out:
            insertion.after = _insert(instance, solution, rules, table, tag_of(price), index)
            route = table.rows[tag_of(price)].route
        moved |= route != solution.nodes[location].route
    return moved or abs(delta_cost) > noise


@inlined
def _price_rows(
    instance: Instance, solution: WorkingSolution, rules: SideConstraints | None, table: DetourTable
) -> float:
    """Returns what the step has added to the cost, with all the pending locations free of charge."""
    delta_cost = 0.0
    if rules is not None:
        delta_cost = solution.prices[0].unserved * (solution.totals[0].unserved - solution.undo.totals[0].unserved)
    for number in range(table.open_rows[0]):
        if rules is not None and rules.is_choosy:
            delta_cost -= _set_surcharges(instance, solution, rules, table.rows[number])
        delta_cost += _delta_cost_of(instance, solution, rules, table.rows[number])
        _price(instance, solution, rules, table, Index(number))
    return delta_cost


@inlined
def apply(instance: Instance, solution: WorkingSolution, rules: SideConstraints | None, table: DetourTable) -> None:
    """Put the removed locations where screening did."""
    for turn in range(solution.counts[0].pending):
        location, node = solution.pending[table.insertions[turn].index], table.insertions[turn].after
        if rules is not None and node == NO_NODE:
            solution.totals[0].unserved += instance.sites[location].priority
        else:
            put_after(instance, solution, rules, location, node)


@inlined
def _insert(
    instance: Instance,
    solution: WorkingSolution,
    rules: SideConstraints | None,
    table: DetourTable,
    number: int,
    index: int,
) -> int:
    """Put the pending location with this index on a row's cheapest leg. Returns the node that it comes after."""
    split = tag_of(table.rows[number].detours[index])
    split_leg(instance, solution, table, number, split, index)
    if rules is not None and rules.has_windows:
        retime(instance, solution, table, number, split, solution.pending[index], index)
    else:
        find_least_detours(table, number)
    _price(instance, solution, rules, table, number)
    node: int = table.starts[number, split]
    return node


@inlined
def _set_surcharges(instance: Instance, solution: WorkingSolution, rules: SideConstraints, row: Record) -> float:
    """Note what each pending location costs just for being on the row's kind. Returns that of those which leave it."""
    kind, saved = instance.kinds[solution.routes[row.route].kind], 0.0
    for index in range(solution.counts[0].pending):
        location = solution.pending[index]
        sums = of_task(rules, kind, instance.sites[location]).sums
        surcharge = running_cost(rules, kind, 0.0, 0.0, sums.switches)
        row.surcharges[index] = surcharge + sums.unskilled * UNAFFORDABLE
        saved += surcharge * (solution.nodes[location].route == row.route)
    return saved


@inlined
def _two_least_prices(table: DetourTable) -> tuple[Lanes, Lanes]:
    least, second = load(table.rows[0].prices), filled(UNAFFORDABLE)
    for number in range(1, table.open_rows[0]):
        prices = load(table.rows[number].prices)
        least, second = lesser(least, prices), lesser(second, greater(least, prices))
    return least, second


@inlined
def _urgency(instance: Instance, solution: WorkingSolution, table: DetourTable, rng: Rng) -> Lanes:
    """Which locations go first: any, the heaviest or the farthest, as 2:2:1."""
    order, chances = below(rng, 5), random_lanes(table, rng)
    if order < 4:
        return chances if order < 2 else load(table.pending[0].demand) * (1 + 1e-3 * chances)
    return lengths_from(instance, solution, table, instance.kinds[0].end)


@inlined
def _delta_cost_of(instance: Instance, solution: WorkingSolution, rules: SideConstraints | None, row: Record) -> float:
    """How the row's changes so far alter what its route costs."""
    route = solution.routes[row.route]
    kind = instance.kinds[route.kind]
    added_s = row.length * kind.pace + row.service_s
    delta_cost = added_load_penalty(route, row.load) + running_cost(rules, kind, row.length, added_s, 0.0)
    if rules is not None:
        left, (length_fine, endurance_fine) = slack(kind, segment_in(route)), _battery_fines(solution, route)
        delta_cost += length_fine * max(row.length - left.length, 0.0)
        delta_cost += endurance_fine * max(added_s - left.endurance_s, 0.0)
        lands_s = solution.aircraft[route.aircraft].landing_s
        later_s = overtime_s(solution, lands_s + added_s) - overtime_s(solution, lands_s)
        delta_cost += solution.prices[0].overtime * later_s - _idle_saving(kind, route, row)
    return delta_cost


@inlined
def _battery_fines(solution: WorkingSolution, route: Record) -> tuple[float, float]:
    """What the route pays for a unit of length past its range, and for a second past its endurance."""
    rates, price = penalties(solution.prices[0]), route.load_penalty
    return min(price * rates.length, UNAFFORDABLE), min(price * rates.endurance_s, UNAFFORDABLE)


@inlined
def _idle_saving(kind: Record, route: Record, row: Record) -> float:
    """What is saved as long as the route has no stop."""
    return launch_cost(kind) if route.size + row.stops == 0 else 0.0


@inlined
def _price(
    instance: Instance, solution: WorkingSolution, rules: SideConstraints | None, table: DetourTable, number: int
) -> None:
    """Work out what each pending location would add on this row, tagged with the row's number."""
    row, pending = table.rows[number], table.pending[0]
    route, detours = solution.routes[row.route], load(row.detours)
    kind = instance.kinds[route.kind]
    seconds = detours * kind.pace + load(pending.service_s)
    prices = _excess(load(pending.demand), route.room - row.load) * min(route.load_penalty, UNAFFORDABLE)
    prices = prices + running_cost(rules, kind, detours, seconds, 0.0)
    if rules is not None:
        left, added_s = slack(kind, segment_in(route)), row.length * kind.pace + row.service_s
        length_fine, endurance_fine = _battery_fines(solution, route)
        fines = _excess(detours, left.length - row.length) * length_fine
        fines = fines + _excess(seconds, left.endurance_s - added_s) * endurance_fine
        if not rules.has_windows:
            fines = fines + _excess(seconds, spare_s(kind, route) - added_s) * UNAFFORDABLE
        if rules.is_choosy:
            fines = fines + load(row.surcharges)
        prices = prices + _idle_saving(kind, route, row) + fines
        if rules.minds_makespan:
            lands_s = solution.aircraft[route.aircraft].landing_s + added_s
            prices = prices + _added_overtime_s(solution.prices[0], lands_s, seconds) * solution.prices[0].overtime
    store(row.prices, tagged(lesser(prices, UNAFFORDABLE), number))


@inlined
def _added_overtime_s(prices: Record, lands_s: float, seconds: Lanes) -> Lanes:
    """What `overtime_s` grows by, worked out so that 32 bits are enough."""
    late_s, later_s = max(lands_s - prices.horizon_s, 0.0), _excess(seconds, prices.horizon_s - lands_s)
    return later_s * ((later_s + 2 * late_s) * prices.steepness + 1)


@inlined
def _excess(amounts: Lanes, room: float) -> Lanes:
    return greater(amounts - max(room, 0.0), 0.0)
