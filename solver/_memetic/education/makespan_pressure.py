"""The last landing alone gives a search no slope. So every aircraft pays for flying past a horizon before it.

The price grows with the square of the overtime. Work then flows from each aircraft to any that lands earlier, and so
across the whole mission.
"""

import numpy as np

from solver._memetic.education.annealer import Annealer
from solver._memetic.education.scale import Scale

# The horizon's lead on the last landing shrinks from this share of it to a typical leg.
_FIRST_LEAD = 0.1
# How many seconds of flight a second of overtime is worth: at first, and at last. It is about twice that at the last
# landing, and `_STEEPNESS` times less at the horizon.
_URGENCIES = (2.0, 8.0)
_STEEPNESS = 10
# Near the end overtime has to outweigh any cost, as the objective says. The urgency and the lead change by these.
_LAST_URGENCY, _LAST_LEAD, _SUDDENNESS = 1e4, 0.01, 20
# From here on the horizon is the best makespan itself, and only cost is left to gain.
_PRESSURE_ENDS = 0.93
_UNSURPASSABLE = 1e9
_ROUNDING = 1 + 1e-11


def press_for_time(
    annealer: Annealer, scale: Scale, progress: float, best_makespan_s: float, acceptable_s: float
) -> float:
    """Set the prices. Returns how many times as much as usual a change now costs, on the average aircraft."""
    prices, second = annealer.prices, (scale.leg_cost + scale.fixed_cost * progress) / scale.leg_s
    if progress >= _PRESSURE_ENDS:
        prices["horizon_s"] = max(best_makespan_s, acceptable_s) * _ROUNDING
        prices["overtime"], prices["steepness"] = _UNSURPASSABLE * second, 0.0
        return 1.0
    way, landings_s = progress / _PRESSURE_ENDS, annealer.landings_s()
    last_s, ending = landings_s.max(initial=0.0), way**_SUDDENNESS
    lead_s = scale.leg_s * max(_FIRST_LEAD * last_s / scale.leg_s, 1) ** (1 - way) * _LAST_LEAD**ending
    # A plan that leaves aircraft idle has further to go.
    lead_s = max(lead_s, (last_s - landings_s.sum() / scale.aircraft) * (1 - way))
    horizon_s = max(last_s - lead_s, min(scale.least_makespan_s, last_s), acceptable_s) * _ROUNDING
    urgency = _URGENCIES[0] * (_URGENCIES[1] / _URGENCIES[0]) ** way / _STEEPNESS
    prices["horizon_s"], prices["steepness"] = horizon_s, _STEEPNESS / lead_s
    prices["overtime"] = urgency * _LAST_URGENCY**ending * second
    late_s = landings_s[landings_s > horizon_s] - horizon_s
    return 1 + float(urgency * np.sum(1 + 2 * prices["steepness"] * late_s)) / max(len(landings_s), 1)
