"""Route quality through HTTP, on a running service whose one worker has one core. Every plan is recounted."""

import argparse
import os
import tempfile
import time
from collections.abc import Iterator
from dataclasses import asdict
from itertools import pairwise
from statistics import mean
from typing import Any

from benchmarks.instances import load, names_in
from benchmarks.model import Instance, Trip
from benchmarks.paper.published import LARGEST, TABLE_1
from benchmarks.recount import recount
from benchmarks.service.findings import Finding, report
from tests.stack import Stack

_SMALLER = [name for name in TABLE_1 if name != LARGEST]
_TEN_SECONDS = {"time_limit_s": 10, "stagnation": None}
_MOST_POLLS = 2_000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--classic", action="store_true", help="also run `classic` with the paper's settings (slow)")
    parser.add_argument("--only-classic", action="store_true", help="run nothing else")
    options = parser.parse_args()
    parts = [] if options.only_classic else [_defaults, _ten_seconds, _first_plan, _repeatable]
    parts += [_classic] if options.classic or options.only_classic else []
    with tempfile.TemporaryDirectory() as folder, Stack(folder) as stack:
        (job_process,) = stack.child("worker").children()
        os.sched_setaffinity(job_process.pid, {max(os.sched_getaffinity(0))})
        report(finding for part in parts for finding in part(stack))


def _defaults(stack: Stack) -> Iterator[Finding]:
    for instance in map(load, _SMALLER):
        started = time.perf_counter()
        job = stack.plan(_mission(instance))
        seconds, gap = time.perf_counter() - started, instance.gap(_cost(instance, job))
        measured = f"{job['stop_reason']} in {seconds:.1f} s, {gap:.2f}%"
        yield Finding(f"{instance.name}, default settings", measured)


def _ten_seconds(stack: Stack) -> Iterator[Finding]:
    def cost_of(instance: Instance) -> float:
        return _cost(instance, stack.plan(_mission(instance, **_TEN_SECONDS)))

    cost = cost_of(load(LARGEST))
    yield Finding(f"{LARGEST}, 10 s", f"{cost:.0f}")
    gaps = [instance.gap(cost_of(instance)) for instance in map(load, names_in("x"))]
    measured = f"{mean(gaps):.2f}% (worst {max(gaps):.2f}%)"
    yield Finding(f"Mean gap on {len(gaps)} X instances, 10 s", measured)


def _first_plan(stack: Stack) -> Iterator[Finding]:
    instance = load("X-n1001-k43")
    mission = _mission(instance, time_limit_s=3)
    started = time.perf_counter()
    job = stack.submit(mission)
    shown: list[tuple[float, float]] = []
    for _ in range(_MOST_POLLS):
        job = stack.job(job["id"])
        if job["plan"]:
            shown.append((time.perf_counter() - started, _cost(instance, job)))
        if job["ended_at"]:
            break
        time.sleep(0.01)
    first_s = shown[0][0]
    yield Finding("First feasible plan in a poll, 1,000 locations", f"{first_s:.2f} s")
    rises = sum(later > earlier for (_, earlier), (_, later) in pairwise(shown))
    yield Finding("Rises of the cost shown", f"{rises} in {len(shown)} polls")


def _repeatable(stack: Stack) -> Iterator[Finding]:
    mission = _mission(load(_SMALLER[-1]), seed=7)
    before = stack.plan(mission)
    stack.stop()
    stack.start()
    for measure, same in [
        ("A stored job after a restart", stack.job(before["id"]) == before),
        ("The plan for the same mission and seed", stack.plan(mission)["plan"] == before["plan"]),
    ]:
        yield Finding(measure, "the same" if same else "another")


def _classic(stack: Stack) -> Iterator[Finding]:
    for instance in map(load, _SMALLER):
        paper = TABLE_1[instance.name]
        search = {"algorithm": "classic", "classic": asdict(paper.settings), "max_generations": paper.generations}
        missions = [_mission(instance, **search, stagnation=None, time_limit_s=160, seed=seed) for seed in range(1, 6)]
        jobs = [stack.plan(mission) for mission in missions]
        assert all(job["stop_reason"] == "generation_limit" for job in jobs)
        best = min(_cost(instance, job) for job in jobs)
        gap = 100 * (best / paper.cost - 1)
        measure = f"{instance.name}, `classic` with the paper's settings, best of 5 seeds"
        yield Finding(measure, f"{best:.0f} ({gap:+.2f}% against the paper's {paper.cost})")


def _mission(instance: Instance, **search: object) -> dict[str, Any]:
    """A location's default id is its position from 1, which is its index in the instance."""
    depot, *places = [{"x": x, "y": y} for x, y in instance.coordinates.tolist()]
    locations = [place | {"demand": demand} for place, demand in zip(places, instance.demand[1:].tolist(), strict=True)]
    fleet = [{"capacity": instance.fleet[0].capacity}]
    return {"depot": depot, "locations": locations, "fleet": fleet, "round_distances": True, "search": search}


def _cost(instance: Instance, job: dict[str, Any]) -> float:
    trips = [Trip(0, [int(stop["id"]) for stop in route["stops"]]) for route in job["plan"]["routes"]]
    cost = recount(instance, trips)
    assert cost == job["plan"]["cost"]
    return cost


if __name__ == "__main__":
    main()
