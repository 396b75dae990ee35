"""Reproduce Russell and Lamont's tables, plots and experiments with `classic`, as Markdown and pictures.

Costs depend on seeds alone. Times are the processor time of this one process.
"""

import argparse
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.paper import experiments, results
from benchmarks.paper.convergence import convergence
from benchmarks.paper.penalties import penalties
from benchmarks.paper.published import LARGEST
from benchmarks.paper.representations import representations
from benchmarks.paper.trials import BUDGETS, Budget, trial
from benchmarks.tables import machine

_PARTS: dict[str, tuple[str, Callable[[Budget, Path], str]]] = {
    "costs": ("Table 1: costs", lambda budget, _: results.costs(budget)),
    "grid": ("Table 1: the best over a grid of rates", lambda budget, _: results.best_of_grid(budget)),
    "representations": ("GVR against path-based representations", lambda budget, _: representations(budget)),
    "times": ("Table 2: times", lambda budget, _: results.times(budget)),
    "convergence": ("Figure 5: convergence", lambda _, out: convergence(out / "paper-convergence.png")),
    "penalties": ("Experiment 1: static penalties", lambda budget, _: penalties(budget)),
    "repair-rates": ("Experiment 2: repair probability", lambda budget, _: experiments.repair_rates(budget)),
    "mutation-rates": (
        "Experiment 3: mutation rates",
        lambda budget, out: experiments.mutation_rates(budget, out / "paper-mutation-rates.png"),
    ),
    "repair-methods": ("Experiment 4: tight against segmenting", lambda budget, _: experiments.repair_methods(budget)),
    "restarts": ("Experiment 5: restarts", lambda budget, _: experiments.restarts(budget)),
    "polish": ("Experiment 6: the interchange polish", lambda budget, _: experiments.polishing(budget)),
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.paper", description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=_PARTS, default=list(_PARTS))
    parser.add_argument(
        "--budget",
        choices=BUDGETS,
        default="standard",
        help="quick only shows that the command works; full gives every run the paper's generations, and takes hours",
    )
    parser.add_argument("--out", type=Path, default=Path("benchmarks/results/paper"), help="the folder to write to")
    options = parser.parse_args()
    # Loading or compiling the kernels must not count towards the first run's time.
    trial(LARGEST, seed=0, generations=1, polish=True)

    options.out.mkdir(parents=True, exist_ok=True)
    with (options.out / "tables.md").open("w") as file:

        def write(text: str) -> None:
            for stream in (None, file):
                print(text, end="\n\n", file=stream, flush=True)

        for title, part in map(_PARTS.__getitem__, options.parts):
            write(f"## {title}\n\n{part(BUDGETS[options.budget], options.out)}")
        write(f"{machine()}; {options.budget} budget; {time.process_time() / 60:.1f} minutes of processor time.")


if __name__ == "__main__":
    main()
