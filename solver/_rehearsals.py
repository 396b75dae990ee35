"""Compiling kernels ahead of their use, on all cores.

A rehearsal is a small job that uses some kernels. numba compiles on one thread, so other processes do the rehearsals
first, and leave the machine code in the cache for this one to load.
"""

import gc
import hashlib
import importlib
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout
from numba.core.registry import cpu_target

from solver._compile import cache_directory, digest_of

_POLL_S = 0.05
# The background gives way to a search.
_NICENESS = 10
_DONE: set[Callable[[], None]] = set()


class Rehearsal(NamedTuple):
    run: Callable[[], None]
    """A function at the top of its module."""
    seconds: float
    """Roughly how long its kernels take to compile."""
    sources: Path = Path(__file__).parent
    """The folder with those kernels."""

    @property
    def name(self) -> str:
        return f"{self.run.__module__}:{self.run.__name__}"


def rehearse(rehearsals: Sequence[Rehearsal], on_compiling: Callable[[float], None] | None = None) -> None:
    """Load their kernels. While any have to be compiled first, `on_compiling` is told often what share is done."""
    if missing := _missing(rehearsals):
        on_compiling = on_compiling or (lambda _: None)
        on_compiling(0.0)
        if cache_directory():
            _wait_for_helpers(missing, on_compiling)
    # This also compiles whatever the helpers could not.
    for rehearsal in rehearsals:
        _run_once(rehearsal.run)


def compiled_among(rehearsals: Sequence[Rehearsal]) -> list[Rehearsal]:
    """All of them if there is no cache, since nothing can then be left to the background."""
    missing = _missing(rehearsals) if cache_directory() else []
    return [rehearsal for rehearsal in rehearsals if rehearsal not in missing]


@cache
def rehearse_in_background(rehearsals: tuple[Rehearsal, ...]) -> None:
    """Compile what is missing in a process of its own, which ends when it is done, even if this one ends first."""
    if cache_directory() and (missing := _missing(rehearsals)):
        with suppress(OSError):
            _start_helper(missing, detached=True).wait()


def _run_once(run: Callable[[], None]) -> None:
    if run not in _DONE:
        run()
        _DONE.add(run)


def _missing(rehearsals: Sequence[Rehearsal]) -> list[Rehearsal]:
    """The longest first, so that the cores finish together."""
    unready = [
        each for each in rehearsals if each.run not in _DONE and not (cache_directory() and _marker(each).exists())
    ]
    return sorted(unready, key=lambda rehearsal: -rehearsal.seconds)


def _marker(rehearsal: Rehearsal) -> Path:
    """It says that the kernels are cached. Like numba's own key, it depends on the processor."""
    key = f"{rehearsal.name} {digest_of(rehearsal.sources)} {cpu_target.target_context.codegen().magic_tuple()}"
    return Path(str(cache_directory()), f"{hashlib.sha256(key.encode()).hexdigest()[:16]}.complete")


def _wait_for_helpers(missing: list[Rehearsal], on_compiling: Callable[[float], None]) -> None:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    helpers: list[subprocess.Popen[bytes]] = []
    try:
        with suppress(OSError):
            helpers.extend(_start_helper(missing, detached=False) for _ in range(min(cores, len(missing))))
        began = time.monotonic()
        expected_s = max(sum(each.seconds for each in missing) / max(len(helpers), 1), missing[0].seconds)
        while _missing(missing) and any(helper.poll() is None for helper in helpers):
            # The compiler gives no sign of progress. So this goes by the clock, ever more slowly once that is wrong.
            spent = (time.monotonic() - began) / expected_s
            on_compiling(spent / (1 + spent**4) ** 0.25)
            time.sleep(_POLL_S)
    finally:
        for helper in helpers:
            helper.kill()
            helper.communicate()


def _start_helper(rehearsals: list[Rehearsal], *, detached: bool) -> "subprocess.Popen[bytes]":
    # A detached helper is forked off at once, so that this process has no child to wait for.
    detach = f"import os; os.fork() and os._exit(0); os.nice({_NICENESS}); " if detached else ""
    program = f"{detach}import sys; from {__name__} import _help; _help(sys.argv[1:], {detached})"
    jobs = [word for rehearsal in rehearsals for word in (rehearsal.name, str(_marker(rehearsal)))]
    roots = dict.fromkeys([str(Path(__file__).parents[1]), *filter(None, sys.path)])
    return subprocess.Popen(
        [sys.executable, "-P", "-c", program, *jobs],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(roots)},
        stdin=subprocess.DEVNULL if detached else subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=detached,
    )


def _help(jobs: list[str], detached: bool) -> None:
    """Do each rehearsal that no other helper is doing, and then wait for the others, in case one has died."""
    # The compiler can swallow a KeyboardInterrupt. It makes a great many objects, and little garbage.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.disable()
    if not detached:
        threading.Thread(target=_end_with_parent, daemon=True).start()
    for timeout_s in (0, -1):
        for name, marker in zip(jobs[::2], map(Path, jobs[1::2]), strict=True):
            with suppress(Timeout), FileLock(marker.with_suffix(".lock"), timeout=timeout_s):
                if not marker.exists():
                    module, function = name.split(":")
                    getattr(importlib.import_module(module), function)()
                    marker.touch()


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)
