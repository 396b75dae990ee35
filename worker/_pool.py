"""A worker: loads the kernels once, forks the job processes, replaces those that end, and runs recovery."""

import gc
import multiprocessing
import os
import secrets
import signal
import socket
import time
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess

from app.mission import parse_mission, plan_mission
from app.mission._solving.warm_up import warm_up_for_any_mission
from app.runtime import STOP_SIGNALS, Settings, StopRequest, log
from app.store import DatabaseAwayError, RedisAwayError, Store
from worker._job_process import take_jobs
from worker._recovery import Recovery

_ROUND_S = 0.5
# Docker waits 10 s after SIGTERM.
_GRACE_S = 7
_REHEARSAL = {
    "depot": {"lat": 0, "lon": 0},
    "locations": [{"lat": 0.01, "lon": 0}, {"lat": 0, "lon": 0.01}],
    "fleet": [{"capacity": 1}],
    "search": {"max_generations": 1},
}


@dataclass(frozen=True)
class _JobProcess:
    holder: str
    replans_only: bool
    process: BaseProcess


def run_pool(settings: Settings, store: Store) -> None:
    """Returns after SIGTERM or SIGINT, with every job handed back."""
    # The compiler can swallow a KeyboardInterrupt, and there is nothing to clean up yet.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    shares = [0.75, 0.5, 0.25, 0.0]

    def on_compiling(share: float) -> None:
        if shares and share >= shares[-1]:
            log.info("compiling the search kernels, only once", done=f"{shares.pop():.0%}")

    warm_up_for_any_mission(on_compiling)
    plan_mission(parse_mission(_REHEARSAL))
    # The collector would otherwise touch, and so copy, every page that the forks share.
    gc.freeze()
    _Pool(settings, store).run()


class _Pool:
    def __init__(self, settings: Settings, store: Store) -> None:
        self._settings = settings
        self._store = store
        self._name = f"{socket.gethostname()}-{secrets.token_hex(4)}"
        self._recovery = Recovery(store, settings.lease_s)
        self._stopping = StopRequest()
        self._members = [self._fork(False) for _ in range(settings.workers)]
        self._members += [self._fork(True) for _ in range(settings.reserved_workers)]

    def run(self) -> None:
        log.info("worker ready", workers=self._settings.workers, reserved_workers=self._settings.reserved_workers)
        while not self._stopping:
            self._members = [self._replace_if_ended(member) for member in self._members]
            self._report(self._settings.workers, self._settings.reserved_workers)
            self._recovery.sweep()
            wait([member.process.sentinel for member in self._members], _ROUND_S)
        self._shut_down()

    def _fork(self, replans_only: bool) -> _JobProcess:
        holder = f"{self._name}-{secrets.token_hex(4)}"
        arguments = (self._store, holder, replans_only, self._settings.lease_s, os.getpid())
        process = multiprocessing.get_context("fork").Process(target=take_jobs, args=arguments, daemon=True)
        self._store.database.disconnect()
        # Signals wait until the child has its own handlers.
        signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
        process.start()
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
        return _JobProcess(holder, replans_only, process)

    def _replace_if_ended(self, member: _JobProcess) -> _JobProcess:
        code = member.process.exitcode
        if code is None:
            return member
        if code != 0:
            log.error("job process died", cause=_cause_of(code))
        self._release(member, crashed=True)
        return self._fork(member.replans_only)

    def _release(self, member: _JobProcess, *, crashed: bool) -> None:
        """If this fails, the lease runs out instead."""
        cause = _cause_of(member.process.exitcode or 0)
        with suppress(DatabaseAwayError):
            self._recovery.announce(self._store.leases.release_held_by(member.holder, cause, crashed=crashed), cause)

    def _report(self, workers: int, reserved_workers: int) -> None:
        with suppress(RedisAwayError):
            self._store.live.report_workers(self._name, workers, reserved_workers)

    def _shut_down(self) -> None:
        for member in self._members:
            member.process.terminate()
        deadline = time.monotonic() + _GRACE_S
        self._report(0, 0)
        for member in self._members:
            member.process.join(max(deadline - time.monotonic(), 0))
            if member.process.exitcode != 0:
                member.process.kill()
                member.process.join()
                self._release(member, crashed=False)
        log.info("worker stopped")


def _cause_of(exit_code: int) -> str:
    if exit_code == -signal.SIGKILL:
        return "its process was killed by SIGKILL, perhaps for lack of memory"
    if exit_code == -signal.SIGALRM:
        return "its search ran far past the time limit"
    if exit_code < 0:
        return f"its process was ended by signal {-exit_code} ({signal.strsignal(-exit_code)})"
    return f"its process exited with status {exit_code}"
