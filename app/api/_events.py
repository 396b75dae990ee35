"""A job's progress as server-sent events."""

import asyncio
import math
from collections.abc import AsyncIterator
from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Depends, Header, Request
from fastapi.sse import EventSourceResponse, ServerSentEvent

from app.api._access import OwnedJob, Owner
from app.api._documents import job_json
from app.api._problems import RETRY_SOON, ProblemError, documented
from app.api._service import TheService
from app.store import DatabaseAwayError, Status

router = APIRouter(prefix="/missions", tags=["Missions"])

# No display needs plans more often than this.
_LEAST_PAUSE_S = 0.05


async def _hold_a_stream(service: TheService, owner: Owner) -> AsyncIterator[None]:
    if service.open_streams[owner] >= service.limits.max_streams:
        detail = f"You already have {service.limits.max_streams:,} streams open, which is the limit."
        raise ProblemError(429, detail, RETRY_SOON)
    service.open_streams[owner] += 1
    try:
        yield
    finally:
        service.open_streams[owner] -= 1


@router.get(
    "/{id}/events",
    response_class=EventSourceResponse,
    response_description="The stream of events.",
    responses=documented(404, 429),
    dependencies=[Depends(_hold_a_stream)],
)
async def stream_events(
    request: Request,
    service: TheService,
    job: OwnedJob,
    last_event_id: Annotated[
        int,
        Header(alias="Last-Event-ID", ge=0, le=10**15, description="The id of the last event received, to resume."),
    ] = 0,
) -> AsyncIterator[ServerSentEvent]:
    """Watch a job: `improved` for each better plan, then one of `finished`, `failed` and `cancelled`.

    Each event's data is the whole job. A reader who is slow, or comes late, skips to the best plan so far.
    """
    seen = last_event_id
    with service.news.about(job.id, improvements=True) as sleep:
        while not service.news.closed:
            try:
                if await service.owner_of(request.state.key) != job.owner:
                    return
                job = await service.job(job.owner, job.id)
            except DatabaseAwayError:
                await sleep(math.inf)
                continue
            except ProblemError:
                # It was deleted.
                job = replace(job, status=Status.CANCELLED, best=None)
            if job.best is not None and job.best.revision > seen:
                seen = job.best.revision
                yield ServerSentEvent(event="improved", id=str(seen), raw_data=job_json(job))
            if job.status.ended:
                last = job.best.revision if job.best else seen
                yield ServerSentEvent(event=job.status, id=str(last + 1), raw_data=job_json(job))
                return
            await asyncio.sleep(_LEAST_PAUSE_S)
            await sleep(math.inf)
