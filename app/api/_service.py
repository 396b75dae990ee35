"""What the routes share, and how they come by it."""

import time
from collections import Counter
from typing import Annotated

from fastapi import Depends, Request

from app.api._heavy_work import HeavyWork
from app.api._news import News
from app.api._problems import ProblemError
from app.api._shared_reads import SharedReads
from app.runtime import Limits, Settings
from app.store import Job, Store


class Service:
    def __init__(self, settings: Settings, store: Store) -> None:
        self.heavy_work = HeavyWork()
        self.settings = settings
        self.limits = Limits.model_validate(settings.model_dump())
        self.store = store
        self.news = News(store)
        self.owner_of = SharedReads(store.keys.owner_of)
        self.open_streams: Counter[str] = Counter()
        self._read_job = SharedReads(store.job)

    async def owner_behind(self, request: Request) -> str:
        """A request that lasts asks again and again, so that it does not outlast its key."""
        owner = await self.owner_of(request.state.key)
        if owner is None:
            how = "Send an API key, as `Authorization: Bearer <key>`."
            detail = "The key is unknown or revoked." if request.state.key else how
            raise ProblemError(401, detail, {"WWW-Authenticate": "Bearer"})
        return owner

    async def job(self, owner: str, job_id: str) -> Job:
        """Another owner's job is as unknown as one that never was."""
        job = await self._read_job(job_id) if job_id.isascii() and job_id.isalnum() else None
        if job is None or job.owner != owner:
            raise no_such_job()
        return job

    async def job_once_ended(self, request: Request, owner: str, job_id: str, patience_s: float) -> Job:
        """The job as soon as it has ended, or as it is when patience runs out."""
        deadline = time.monotonic() + patience_s
        with self.news.about(job_id, improvements=False) as sleep:
            while True:
                job = await self.job(owner, job_id)
                left_s = deadline - time.monotonic()
                if job.status.ended or left_s <= 0 or self.news.closed or await request.is_disconnected():
                    return job
                await sleep(left_s)
                owner = await self.owner_behind(request)


def no_such_job() -> ProblemError:
    return ProblemError(404, "There is no job with this id.")


async def _service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


TheService = Annotated[Service, Depends(_service_of)]
