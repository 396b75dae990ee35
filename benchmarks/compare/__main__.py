"""Run Sortie beside other solvers, and write a table, the raw results and a plot of gap against time.

Every run is a fresh process pinned to a core. Imports, loading kernels and reading the file are off the clock; building
the solver's model is on it. Every answer is recounted. The peers come with the `peers` extra.
"""

import argparse
import sys
import time
from importlib import metadata
from itertools import product
from pathlib import Path

from benchmarks.compare import results
from benchmarks.compare.plot import plot
from benchmarks.compare.report import report
from benchmarks.compare.runs import Run, measure_all
from benchmarks.instances import SETS, catalogue, names_in
from benchmarks.peers import SOLVERS
from benchmarks.tables import machine


def main() -> None:
    options = _options()
    runs = [
        Run(*case) if SOLVERS[case[0]].distribution else Run(*case, options.threads, options.stagnation)
        for case in _interleaved(options)
    ]
    _require_installed(options.solvers)
    options.out.mkdir(parents=True, exist_ok=True)
    raw = options.out / "runs.jsonl"
    raw.touch()
    done = {outcome.run for outcome in results.read(raw)}
    if waiting := [run for run in dict.fromkeys(runs) if run not in done]:
        minutes = sum(run.limit_s for run in waiting) / options.jobs / 60
        print(f"{len(waiting)} runs, with {minutes:.1f} minutes of search, into {options.out}", file=sys.stderr)
        for outcome in measure_all(waiting, options.jobs):
            results.append(raw, outcome)
            run, result = outcome.run, outcome.failure or results.percent(outcome.gap)
            print(f"{run.solver} {run.instance} {run.limit_s:g} s, seed {run.seed}: {result}", file=sys.stderr)

    solvers, names = list(SOLVERS), list(catalogue())
    outcomes = sorted(
        results.read(raw), key=lambda o: (o.run.limit_s, solvers.index(o.run.solver), names.index(o.run.instance))
    )
    peers = dict.fromkeys(filter(None, (SOLVERS[outcome.run.solver].distribution for outcome in outcomes)))
    heading = ", ".join([machine(), *(f"{name} {metadata.version(name)}" for name in peers)])
    text = f"{heading}\n\n{report(outcomes)}"
    (options.out / "table.md").write_text(text + "\n")
    plot(outcomes, options.out / "gap.png")
    print(text)


def _interleaved(options: argparse.Namespace) -> list[tuple[str, str, float, int]]:
    """Solvers take turns, so that a drift in the machine's speed falls on all alike."""
    listed = catalogue()
    names = [name for name in names_in(*options.sets) if listed[name].held_out or not options.held_out]
    cases = product(names, options.limits, options.seeds, options.solvers)
    return [(solver, name, limit_s, seed) for name, limit_s, seed, solver in cases]


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.compare", description=__doc__)
    add = parser.add_argument
    add("--sets", nargs="+", default=["x"], help=f"any of {', '.join(SETS)}, or names of instances (default: x)")
    add("--held-out", action="store_true", help="only the instances that Sortie is never tuned on")
    add(
        "--solvers",
        nargs="+",
        choices=SOLVERS,
        default=["sortie", *(name for name in SOLVERS if SOLVERS[name].distribution)],
    )
    add("--limits", nargs="+", type=float, default=[10.0], metavar="SECONDS", help="(default: 10)")
    add("--seeds", nargs="+", type=int, default=[1, 2, 3], help="(default: 1 2 3)")
    add("--threads", type=int, default=1, help="Sortie's threads, each with a core; the peers always have one")
    add("--stagnation", action="store_true", help="let Sortie stop by its default rule, before the limit")
    add("--jobs", type=int, default=1, help="runs at a time (default: 1)")
    add(
        "--out",
        type=Path,
        default=Path("benchmarks/results", time.strftime("compare-%Y%m%d-%H%M%S")),
        help="the folder to write to; runs that it already holds are reported too, and not repeated",
    )
    options = parser.parse_args()
    if min(options.threads, options.jobs, *options.limits) <= 0 or min(options.seeds) < 0:
        parser.error("threads, jobs and limits must be positive, and seeds not negative")
    return options


def _require_installed(solvers: list[str]) -> None:
    for name in filter(None, (SOLVERS[solver].distribution for solver in solvers)):
        if not list(metadata.distributions(name=name)):
            raise SystemExit(f"{name} is not installed. Run: pip install -e '.[peers]'")


if __name__ == "__main__":
    main()
