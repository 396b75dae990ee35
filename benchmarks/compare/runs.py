"""One solver on one instance, and how many such runs share the cores."""

import importlib
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from queue import SimpleQueue

from benchmarks import instances
from benchmarks.isolation import RunFailedError, available_cores, peak_memory_mb, run_isolated
from benchmarks.model import Trip
from benchmarks.peers import Attempt, UnsupportedError
from benchmarks.recount import InfeasibleError, recount

# A run is given up after this many times its limit, plus a fixed allowance for imports and dense matrices.
_PATIENCE = 3
_ALLOWANCE_S = 180
_COMPILE_S = 1800


@dataclass(frozen=True)
class Run:
    solver: str
    instance: str
    limit_s: float
    seed: int
    threads: int = 1
    stagnation: bool = False


@dataclass
class Outcome:
    run: Run
    failure: str | None = None
    """Why there is no cost."""
    cost: float | None = None
    gap: float | None = None
    elapsed_s: float | None = None
    first_plan_s: float | None = None
    peak_memory_mb: float | None = None
    trace: list[tuple[float, float]] = field(default_factory=list)
    """Seconds and gap of each better plan, on the solver's own word."""
    trips: list[Trip] = field(default_factory=list)


def measure_all(runs: Sequence[Run], jobs: int) -> Iterator[Outcome]:
    """Outcomes as they come. Each of the `jobs` at a time has cores that no other uses."""
    cores, share = available_cores(), max(run.threads for run in runs)
    if jobs * share > len(cores):
        raise SystemExit(f"{jobs} jobs of {share} threads need {jobs * share} cores, and there are {len(cores)}.")
    # Any compiling happens here, so that it is in no run's peak memory.
    for solver in dict.fromkeys(run.solver for run in runs):
        run_isolated(_warm_up, solver, cores=cores, timeout_s=_COMPILE_S)
    free: SimpleQueue[list[int]] = SimpleQueue()
    for job in range(jobs):
        free.put(cores[job * share : (job + 1) * share])

    def measure_on_free_cores(run: Run) -> Outcome:
        own = free.get()
        try:
            timeout_s = _PATIENCE * run.limit_s + _ALLOWANCE_S
            return run_isolated(measure, run, cores=own[: run.threads], timeout_s=timeout_s)
        except RunFailedError as error:
            return Outcome(run, failure=str(error))
        finally:
            free.put(own)

    pool = ThreadPoolExecutor(jobs)
    try:
        for future in as_completed([pool.submit(measure_on_free_cores, run) for run in runs]):
            yield future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def measure(run: Run) -> Outcome:
    """The clock runs from an instance in memory to routes in memory."""
    _warm_up(run.solver)
    solve = importlib.import_module(f"benchmarks.peers.{run.solver}").solve
    instance = instances.load(run.instance)
    attempt = Attempt(run.limit_s, run.seed, run.threads, run.stagnation)
    try:
        trips = solve(instance, attempt)
    except UnsupportedError as error:
        return Outcome(run, failure=f"cannot plan {error}")
    outcome = Outcome(run, elapsed_s=attempt.elapsed_s, peak_memory_mb=peak_memory_mb(), trips=trips)
    try:
        outcome.cost = recount(instance, trips)
    except InfeasibleError as error:
        outcome.failure = f"infeasible: {error}"
        return outcome
    outcome.gap = instance.gap(outcome.cost)
    for seconds, result in attempt.trace:
        if not outcome.trace or instance.gap(result) < outcome.trace[-1][1]:
            outcome.trace.append((seconds, instance.gap(result)))
    outcome.first_plan_s = attempt.trace[0][0] if attempt.trace else None
    return outcome


def _warm_up(solver: str) -> None:
    module = importlib.import_module(f"benchmarks.peers.{solver}")
    if hasattr(module, "warm_up"):
        module.warm_up()
