"""Who may ask, and whose jobs they see."""

from ipaddress import ip_address
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, Path, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from starlette.types import ASGIApp, Receive, Scope, Send

from app.api._problems import ProblemError, reply_to
from app.api._service import Service, TheService
from app.runtime import Settings
from app.store import KEYLESS, DatabaseAwayError, Job

_BEARER = HTTPBearer(
    scheme_name="key", description="A key from `sortie keys create`. Not needed while there are none.", auto_error=False
)
# An orchestrator calls these by any name, and they tell nothing about missions.
_PROBES = ("/healthz", "/readyz")

Credentials = Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)]


async def authenticate(request: Request, service: TheService, bearer: Credentials) -> str:
    request.state.key = bearer.credentials if bearer else ""
    return await service.owner_behind(request)


Owner = Annotated[str, Depends(authenticate)]
JobId = Annotated[str, Path(alias="id", description="The job's `id`.", examples=["065e8f1c2a9b40d1c3a75e90b2f4d688"])]


async def _owned_job(service: TheService, owner: Owner, job_id: JobId) -> Job:
    return await service.job(owner, job_id)


OwnedJob = Annotated[Job, Depends(_owned_job)]


class KeylessGate:
    """While there are no keys, turns away other machines, and other sites' pages in a browser on this one."""

    def __init__(self, app: ASGIApp, service: Service) -> None:
        self._app = app
        self._service = service

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if scope["type"] == "http" and scope["path"] not in _PROBES:
            request = Request(scope)
            try:
                objection = _objection(request, self._service.settings)
                if objection and await self._service.owner_of("") == KEYLESS:
                    app = reply_to(request, ProblemError(403, f"The service has no API keys, so {objection}"))
            except DatabaseAwayError as error:
                app = reply_to(request, error)
        await app(scope, receive, send)


def _objection(request: Request, settings: Settings) -> str | None:
    if not settings.allow_anonymous and not (request.client and _is_loopback(request.client.host)):
        return "it serves only its own machine. Make a key with `sortie keys create`."
    host = request.headers.get("host", "").lower()
    name = _host_name(host)
    # A hostile site can point its own name at this machine, but it cannot make a browser send a bare address.
    known = name == "localhost" or _is_loopback(name) or (settings.allow_anonymous and _is_address(name))
    if not known and name not in settings.allowed_hosts:
        return "it does not answer to this Host. Add the name to SORTIE_ALLOWED_HOSTS, or make a key."
    origin = request.headers.get("origin")
    if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
        return "it does not serve pages from another Origin."
    return None


def _host_name(host: str) -> str:
    try:
        return "" if "@" in host else urlsplit(f"//{host}").hostname or ""
    except ValueError:
        return ""


def _is_address(name: str) -> bool:
    try:
        ip_address(name)
    except ValueError:
        return False
    return True


def _is_loopback(name: str) -> bool:
    name = name.removeprefix("::ffff:")
    return _is_address(name) and ip_address(name).is_loopback
