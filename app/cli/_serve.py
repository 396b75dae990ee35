"""`sortie serve`: the API, a worker and, unless there is a Redis, Valkey, each kept running until Ctrl-C."""

import json
import os
import shlex
import signal
import socket
import sys
import time
from contextlib import ExitStack, closing, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path

import typer

from app.cli._setup import listen, migrated_database
from app.cli._supervised import Supervised
from app.cli._valkey import embedded_valkey
from app.runtime import Settings, SetupError, StopRequest, log
from app.store import Keys

_ROUND_S = 0.1
_GRACE_S = 9
_ROOT = Path(__file__).parents[2]
_INSTALLED_EXAMPLES = _ROOT / "app" / "mission" / "_example_files"
_IS_CHECKOUT = not _INSTALLED_EXAMPLES.exists()
_EXAMPLE = "harbour-survey.json"


def run_everything(settings: Settings) -> None:
    stopping = StopRequest()
    if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:
        signal.signal(signal.SIGHUP, stopping.make)
    database = migrated_database(settings)
    with ExitStack() as stack:
        listener = stack.enter_context(listen(settings, database))
        needs_key = Keys(database).required()
        database.disconnect()
        log.info(f"starting on {database}")
        children = []
        if settings.redis_url is None:
            valkey, url = stack.enter_context(embedded_valkey())
            settings = settings.model_copy(update={"redis_url": url})
            children.append(valkey)
        # The port is held here, so requests wait rather than fail while the API is being started again.
        roles = [_start("api", settings, listener), _start("worker", settings)]
        stack.callback(_end, roles)
        children += roles

        host, port = listener.getsockname()[:2]
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        while not stopping and not _is_ready(host, port, has_workers=settings.workers > 0):
            if ended := [child for child in children if child.exit_code is not None]:
                raise SetupError(f"The {ended[0].role} process could not start. The lines above say why.")
            time.sleep(_ROUND_S)
        if not stopping:
            typer.echo(_welcome(f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}", needs_key))
        while not stopping:
            for child in children:
                child.restart_if_ended()
            time.sleep(_ROUND_S)


def _start(role: str, settings: Settings, listener: socket.socket | None = None) -> Supervised:
    given = settings.model_dump(exclude_none=True) | {"allowed_hosts": ",".join(settings.allowed_hosts)}
    env = os.environ | {f"SORTIE_{name.upper()}": str(value) for name, value in given.items()}
    # -P keeps a folder named `app` or `worker`, where the user happens to stand, from being taken for ours.
    command = [sys.executable, "-P", "-m", "app.cli", role]
    if _IS_CHECKOUT:
        env["PYTHONPATH"] = os.pathsep.join(filter(None, [str(_ROOT), env.get("PYTHONPATH")]))
    if listener is None:
        return Supervised(role, command, env)
    return Supervised(role, [*command, "--inherited-socket", str(listener.fileno())], env, [listener.fileno()])


def _end(roles: list[Supervised]) -> None:
    for role in roles:
        role.ask_to_end()
    for role in roles:
        role.end(_GRACE_S)


def _is_ready(host: str, port: int, *, has_workers: bool) -> bool:
    with (
        suppress(OSError, HTTPException, ValueError, KeyError),
        closing(HTTPConnection(host, port, timeout=1)) as connection,
    ):
        connection.request("GET", "/readyz")
        down = json.load(connection.getresponse())["down"]
        return not down or (down == ["workers"] and not has_workers)
    return False


def _welcome(url: str, needs_key: bool) -> str:
    example = (_ROOT / "examples" if _IS_CHECKOUT else _INSTALLED_EXAMPLES) / _EXAMPLE
    key = ' -H "Authorization: Bearer $SORTIE_KEY"' if needs_key else ""
    target, body = shlex.quote(f"{url}/v1/missions?wait=60"), shlex.quote(f"@{example}")
    return (
        f"\nSortie is ready at {url} (the map), and {url}/docs describes the API. Ctrl-C stops it.\n"
        f"Plan an example:\n\n  curl {target}{key} -H 'Content-Type: application/json' --data-binary {body}\n"
    )
