"""The Prometheus metrics. They are read from the store, so every API process reports the same."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import accumulate

from prometheus_client import Metric
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily

from app.store import BUCKETS_S, DURATIONS, RedisAwayError, Status, Store


class StoreCollector:
    def __init__(self, store: Store) -> None:
        self._store = store

    def collect(self) -> Iterator[Metric]:
        under_way = self._store.jobs.under_way()
        for name, status in [("queue_depth", Status.QUEUED), ("running_jobs", Status.RUNNING)]:
            gauge = GaugeMetricFamily(f"sortie_{name}", f"Jobs that are {status}.", labels=["queue"])
            gauge.add_metric(["missions"], under_way[status, False])
            gauge.add_metric(["replans"], under_way[status, True])
            yield gauge

        totals = self._store.tallies.read()
        ended = CounterMetricFamily("sortie_jobs_ended", "Jobs that have ended.", labels=["outcome"])
        for outcome in (Status.FINISHED, Status.FAILED, Status.CANCELLED):
            ended.add_metric([outcome], totals["ended"][outcome])
        yield ended
        requeued = CounterMetricFamily("sortie_jobs_requeued", "Running jobs put back in the queue.", labels=["cause"])
        for cause in ("crashed", "handed_back"):
            requeued.add_metric([cause], totals["requeued"][cause])
        yield requeued
        for name, meaning in DURATIONS.items():
            yield _histogram(f"sortie_job_{name}_seconds", meaning, totals[name])

        with suppress(RedisAwayError):
            alive = self._store.live.count_workers(with_reserved=True)
            yield GaugeMetricFamily("sortie_workers", "Job processes alive.", alive)


def _histogram(name: str, meaning: str, totals: Mapping[str, float]) -> Metric:
    bounds = [str(float(bound)).replace("inf", "+Inf") for bound in BUCKETS_S]
    counts = accumulate(totals[str(bound)] for bound in BUCKETS_S)
    return HistogramMetricFamily(name, meaning, list(zip(bounds, counts, strict=True)), totals["sum"])
