from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
import sqlalchemy as sql

from app.store import Result, Snapshot, Status
from tests.backends import OwnRedis
from tests.store.stores import add_job, new_store


@pytest.fixture
def store(tmp_path):
    with OwnRedis() as redis, new_store(tmp_path, redis) as store:
        yield store


def snapshot(revision, cost):
    return Snapshot(revision=revision, generation=1, elapsed_s=0.5, cost=cost, plan=f'{{"cost":{cost}}}', history="[]")


def result(cost):
    return Result(best=snapshot(9, cost), stop_reason="stagnation", warnings=[])


def let_leases_run_out(store):
    with store.database.writing() as connection:
        connection.execute(sql.text("UPDATE jobs SET lease_until = 0"))
    return store.leases.release_expired()


def at_once(*actions):
    with ThreadPoolExecutor(len(actions)) as pool:
        return [future.result() for future in [pool.submit(action) for action in actions]]


def test_of_many_who_claim_a_job_at_once_one_gets_it(store):
    job_id = add_job(store)
    assert sum(map(bool, at_once(*[lambda: store.leases.claim(job_id, "worker")] * 8))) == 1


def test_a_lease_that_has_not_run_out_is_left_alone(store):
    store.leases.claim(add_job(store), "worker")
    assert store.leases.release_expired() == []


def test_after_a_takeover_every_write_of_the_old_holder_is_refused(store):
    job_id = add_job(store)
    old = store.leases.claim(job_id, "old")
    store.leases.renew(old, snapshot(1, 100), with_plan=True)
    assert let_leases_run_out(store) == [job_id]
    new = store.leases.claim(job_id, "new")
    assert new.checkpoint == snapshot(1, 100)
    store.live.publish(job_id, snapshot(new.base_revision + 1, 90))

    store.live.publish(job_id, snapshot(2, 95))
    assert store.leases.renew(old, snapshot(2, 95), with_plan=True) == "lost"
    assert not store.leases.hand_back(old, snapshot(2, 95))
    assert not store.leases.fail(old, "late")
    assert not store.leases.crash(old, "late")
    assert not store.leases.finish(old, result(95))
    assert store.leases.release_held_by("old", "late") == []
    assert (store.job(job_id).status, store.job(job_id).best.cost, store.jobs.get(job_id).best.cost) == (
        "running",
        90,
        100,
    )


def test_a_job_ends_once(store):
    lease = store.leases.claim(add_job(store), "worker")
    assert [store.leases.finish(lease, result(cost)) for cost in (2, 1)] == [True, False]
    assert store.job(lease.job_id).best.cost == 2
    assert store.tallies.read()["ended"] == {"finished": 1}


def test_a_failed_job_keeps_no_unchecked_plan(store):
    lease = store.leases.claim(add_job(store), "worker")
    store.leases.renew(lease, snapshot(1, 100), with_plan=True)
    store.leases.fail(lease, "cause \0")
    assert (store.job(lease.job_id).error, store.job(lease.job_id).best) == ("cause \0", None)


def test_stopping_a_job_that_was_handed_back_keeps_its_plan(store):
    lease = store.leases.claim(add_job(store), "worker")
    store.leases.hand_back(lease, snapshot(1, 100))
    store.stop(lease.job_id)
    again = store.leases.claim(lease.job_id, "worker")
    assert (again.stop_requested, again.checkpoint.cost) == (True, 100)


def test_stopping_a_job_that_crashed_before_its_first_checkpoint_keeps_the_plan_that_polls_have_shown(store):
    lease = store.leases.claim(add_job(store), "worker")
    store.live.publish(lease.job_id, snapshot(1, 100))
    store.leases.crash(lease, "killed")
    store.stop(lease.job_id)
    job = store.job(lease.job_id)
    assert (job.status, job.best.cost) == (Status.QUEUED, 100)
    assert store.leases.claim(lease.job_id, "worker").stop_requested


def test_a_stop_that_races_with_a_claim_either_cancels_the_job_or_reaches_its_worker(store):
    for job_id in [add_job(store) for _ in range(15)]:
        _, lease = at_once(partial(store.stop, job_id), partial(store.leases.claim, job_id, "worker"))
        assert store.job(job_id).status == (Status.RUNNING if lease else Status.CANCELLED)
        assert lease is None or store.leases.renew(lease, None, with_plan=False) == "stop"


def test_a_delete_that_races_with_the_end_leaves_nothing(store):
    for lease in [store.leases.claim(add_job(store), "worker") for _ in range(15)]:
        at_once(partial(store.leases.finish, lease, result(1)), partial(store.delete, lease.job_id))
    with store.database.reading() as connection:
        for table in ("jobs", "missions", "plans"):
            assert connection.scalar(sql.text(f"SELECT count(*) FROM {table}")) == 0


def test_a_late_publish_does_not_bring_a_deleted_plan_back_into_redis(store):
    job_id = add_job(store)
    store.delete(job_id)
    store.live.publish(job_id, snapshot(1, 100))
    store.live.publish_progress(job_id, snapshot(1, 100))
    assert store.live.best(job_id) is None


def test_a_transaction_that_raises_is_rolled_back_and_holds_no_lock(store):
    job_id = add_job(store)

    def delete_and_fail():
        with store.database.writing(lock="owner owner") as connection:
            connection.execute(sql.text("DELETE FROM jobs"))
            raise KeyError

    with pytest.raises(KeyError):
        delete_and_fail()
    assert store.job(job_id) is not None
    assert all(at_once(*[lambda: add_job(store)] * 4))
