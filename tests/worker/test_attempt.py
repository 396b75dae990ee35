"""How an attempt resumes, and how it ends when planning goes wrong. The store is real; the defect is put in."""

import json
import time
from dataclasses import replace

import pytest

from app.mission import parse_mission
from app.mission._solving.warm_up import warm_up
from app.store import Status
from tests.missions import endless, quick
from tests.store.stores import add_job, new_store
from worker._attempt import Attempt


@pytest.fixture
def store(tmp_path, own_redis):
    # As in a worker. An attempt that had to compile could be taken for hung, which ends its process.
    warm_up()
    with new_store(tmp_path, own_redis) as store:
        yield store


def attempt(store, job_id):
    Attempt(store, store.leases.claim(job_id, "test"), 10, stopping=False).run()
    return store.job(job_id)


@pytest.fixture
def job_id(store):
    return add_job(store, parse_mission(quick()).model_dump_json())


def test_a_plan_that_fails_the_checker_is_a_failed_job_and_never_a_result(store, job_id, monkeypatch):
    monkeypatch.setattr("app.mission._solving.plan_mission.Checker.violations", lambda *_: ["route 1 is overloaded"])
    job = attempt(store, job_id)
    assert (job.status, job.best) == (Status.FAILED, None)
    assert "route 1 is overloaded" in job.error


def test_an_unexpected_error_is_tried_three_times_and_then_named(store, job_id, monkeypatch):
    monkeypatch.setattr("worker._attempt.plan_mission", lambda *_, **__: 1 / 0)
    jobs = [attempt(store, job_id) for _ in range(3)]
    assert [job.status for job in jobs] == [Status.QUEUED, Status.QUEUED, Status.FAILED]
    assert "ZeroDivisionError" in jobs[-1].error


def test_a_resumed_job_has_only_the_rest_of_its_time(store):
    mission = parse_mission(endless(30))
    job_id, limit_s = add_job(store, mission.model_dump_json()), mission.search.time_limit_s
    Attempt(store, store.leases.claim(job_id, "test"), 10, stopping=True).run()
    lease = store.leases.claim(job_id, "test")
    store.leases.hand_back(lease, replace(lease.checkpoint, revision=lease.base_revision + 1, elapsed_s=limit_s))

    job = attempt(store, job_id)
    assert job.stop_reason == "time_limit"
    assert job.best.elapsed_s >= limit_s > job.ended_at - job.started_at
    assert job.best.cost <= lease.checkpoint.cost
    assert json.loads(job.best.history)[0] == json.loads(lease.checkpoint.history)[0]


@pytest.mark.parametrize("action", ["stop", "delete"])
def test_set_up_shows_its_progress_and_can_be_interrupted(store, job_id, monkeypatch, action):
    seen = []

    def endless_set_up(mission, terrain, on_progress):
        while not seen:
            on_progress(0.5)
            if 0.2 < (store.job(job_id).setup or 0) < 0.5:
                seen.append(getattr(store, action)(job_id))
        while True:
            on_progress(0.6)
            time.sleep(0.01)

    monkeypatch.setattr("app.mission._solving.plan_mission.PreparedMission", endless_set_up)
    job = attempt(store, job_id)
    assert seen
    assert job is None if action == "delete" else (job.status, job.best, job.setup) == (Status.CANCELLED, None, None)
