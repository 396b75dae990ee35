"""The routes for whoever runs the service: liveness, readiness and metrics."""

from typing import Literal

from fastapi import APIRouter, Depends, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from app.api._access import authenticate
from app.api._documents import Document
from app.api._metrics import StoreCollector
from app.api._problems import RETRY_SOON, documented
from app.api._service import TheService
from app.store import DatabaseAwayError, RedisAwayError

router = APIRouter(tags=["Operations"])

Part = Literal["database", "redis", "workers"]


class Health(Document):
    """The API's process is alive."""

    status: Literal["ok"]
    """Always `ok`."""


class Readiness(Document):
    """Whether a mission that is submitted now will be planned."""

    status: Literal["ready", "down"]
    """`ready` if nothing is down."""
    down: list[Part]
    """What is down. Workers are counted through Redis, so they are not named while Redis is."""


@router.get("/healthz", response_description="It is alive.")
async def get_health() -> Health:
    """Liveness. It asks nothing of the database or Redis."""
    return Health(status="ok")


@router.get(
    "/readyz",
    response_description="It is ready.",
    responses={503: {"model": Readiness, "description": "Something is down."}},
)
def get_readiness(service: TheService, response: Response) -> Readiness:
    """Readiness: the database and Redis answer, and a worker that takes any mission has its kernels loaded."""
    down: list[Part] = []
    try:
        service.store.database.ping()
    except DatabaseAwayError:
        down.append("database")
    try:
        if not service.store.live.count_workers(with_reserved=False):
            down.append("workers")
    except RedisAwayError:
        down.append("redis")
    if down:
        response.status_code = 503
        response.headers.update(RETRY_SOON)
    return Readiness(status="down" if down else "ready", down=down)


@router.get(
    "/metrics",
    response_class=PlainTextResponse,
    response_description="The metrics, in Prometheus's text format.",
    responses=documented(401, 403, 503),
    dependencies=[Depends(authenticate)],
)
def get_metrics(service: TheService) -> Response:
    """Queue depth, wait and solve times and outcomes, for the whole service. Any key may read them."""
    return Response(generate_latest(StoreCollector(service.store)), media_type=CONTENT_TYPE_PLAIN_0_0_4)
