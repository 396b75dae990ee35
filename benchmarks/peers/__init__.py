"""The solvers that are compared, Sortie among them, each behind the same interface.

A module has `solve(instance, attempt) -> list[Trip]`, which raises UnsupportedError for rules that the solver lacks.
If it has `warm_up()`, that is called before the clock starts. Only the process that runs a module imports it.
"""

import time
from dataclasses import dataclass, field
from typing import NamedTuple


class Solver(NamedTuple):
    label: str
    distribution: str | None = None
    """What to install, for those that are not Sortie's own."""


# By the name of the module.
SOLVERS = {
    "sortie": Solver("Sortie"),
    "classic": Solver("Sortie classic"),
    "without_crossover": Solver("Sortie, no SREX"),
    "without_eax": Solver("Sortie, no EAX"),
    "without_merge": Solver("Sortie, no merge"),
    "without_population": Solver("Sortie, population of one"),
    "without_coarsening": Solver("Sortie, no coarsening"),
    "without_minimisation": Solver("Sortie, no fleet minimisation"),
    "without_screening": Solver("Sortie, no screening"),
    "pyvrp": Solver("PyVRP", "pyvrp"),
    "hgs": Solver("HGS-CVRP", "hygese"),
    "ortools": Solver("OR-Tools", "ortools"),
    "vroom": Solver("VROOM", "pyvroom"),
}


class UnsupportedError(Exception):
    """The message names the rule that a solver cannot express."""


@dataclass
class Attempt:
    """What a solver is given, and a clock that starts with it. Building the solver's model is on that clock."""

    limit_s: float
    seed: int
    threads: int = 1
    stagnation: bool = False
    started: float = field(default_factory=time.monotonic)
    trace: list[tuple[float, float]] = field(default_factory=list)
    """Seconds and result of each new plan, on the solver's own word."""

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining_s(self) -> float:
        """Never zero, which some solvers take for no limit."""
        return max(self.limit_s - self.elapsed_s, 0.001)

    def found(self, result: float) -> None:
        if not self.trace or result != self.trace[-1][1]:
            self.trace.append((self.elapsed_s, result))
