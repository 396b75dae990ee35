import signal
import socket

import pytest

from tests.backends import REDIS_URL, OwnRedis, eventually
from tests.missions import endless, quick
from tests.stack import Stack, is_alive, kill


def test_the_printed_line_plans_an_example_and_ctrl_c_leaves_no_process(tmp_path):
    awkward = tmp_path / "my plans? 100% Ä" / ("long-" * 30)
    (awkward / "tmp").mkdir(parents=True)
    with Stack(awkward, env={"TMPDIR": awkward / "tmp"}) as stack:
        assert stack.url.startswith("http://127.0.0.1:")
        assert stack.url in stack.printed
        job = stack.follow_printed_line()
        assert stack.job(job["id"], wait=170)["plan"]["complete"]

        running = stack.job_when(stack.submit(endless())["id"], lambda job: job["plan"])
        processes = stack.processes()
        with stack.client.stream("GET", f"/v1/missions/{running['id']}/events"):
            stack.process.send_signal(signal.SIGINT)
            assert stack.process.wait(120) == 0
        assert not any(map(is_alive, processes))
        assert stack.events("job handed back", mission_id=running["id"])
        assert "Traceback" not in (stack.folder / "log").read_text()


@pytest.mark.slow
def test_sigkill_leaves_no_process_and_plans_survive_the_restart(tmp_path):
    with Stack(tmp_path) as stack:
        job = stack.plan(quick())
        stack.job_when(stack.submit(endless())["id"], lambda job: job["plan"])
        processes = stack.processes()
        stack.process.kill()
        eventually(lambda: not any(map(is_alive, processes)))
        stack.start()
        assert stack.job(job["id"]) == job


@pytest.mark.slow
def test_each_part_that_dies_is_started_again(tmp_path):
    with Stack(tmp_path) as stack:
        for role in ["api", "worker"] if REDIS_URL else ["api", "worker", "valkey"]:
            kill(stack.child(role))
            assert stack.plan(quick())["plan"]["complete"]


@pytest.mark.slow
def test_workers_reserved_for_replans_do_not_make_the_service_ready(tmp_path):
    with Stack(tmp_path, env={"SORTIE_WORKERS": 0, "SORTIE_RESERVED_WORKERS": 1}) as stack:
        eventually(lambda: stack.metrics()["sortie_workers"] == 1, 900)
        assert stack.client.get("/readyz").json() == {"status": "down", "down": ["workers"]}


@pytest.mark.slow
def test_the_roles_run_apart_and_a_reserved_worker_takes_only_replans(tmp_path):
    with OwnRedis() as redis, Stack(tmp_path, role="api", env={"SORTIE_REDIS_URL": redis.url}) as stack:
        assert stack.client.get("/readyz").json() == {"status": "down", "down": ["workers"]}
        ordinary = stack.spawn("worker")
        parent = stack.plan(quick())
        ordinary.terminate()
        assert ordinary.wait(120) == 0
        waiting = stack.submit(quick())
        stack.spawn("worker", "--workers", "0", "--reserved-workers", "1")
        assert stack.client.post(f"/v1/missions/{parent['id']}/replan?wait=170", json={"at_s": 1}).status_code == 200
        assert stack.job(waiting["id"], wait=1)["status"] == "queued"


def refusal(tmp_path, *arguments, **env):
    done = Stack(tmp_path, env=env).run(*arguments)
    assert done.returncode == 1
    assert "Traceback" not in done.stderr
    return done.stderr


def test_a_port_that_is_taken_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        assert f"{port}: Address already in use" in refusal(tmp_path, "serve", "--port", port)


def test_a_bad_setting_is_named(tmp_path):
    assert "SORTIE_MAX_LOCATIONS" in refusal(tmp_path, "serve", SORTIE_MAX_LOCATIONS="many")


@pytest.mark.slow
def test_a_role_without_redis_and_a_part_that_cannot_start_say_why(tmp_path):
    assert "SORTIE_REDIS_URL" in refusal(tmp_path, "worker")
    assert "SORTIE_TILE_URL" in refusal(tmp_path, "serve", SORTIE_TILE_URL="tiles")
