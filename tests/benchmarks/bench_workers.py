"""Two workers against one, on a batch of reports, with PostgreSQL and Redis."""

import statistics
import time
from contextlib import ExitStack
from datetime import timedelta

from django.conf import settings
from django.utils import timezone

from blowerlab.celery import app
from reports.models import Report
from tests.benchmarks.harness import database, faster_by
from tests.services import inside
from tests.services.lab import Lab, Scheduler, Worker
from tests.services.processes import Redis, wait_until

BATCH = 12
ROUNDS = 3  # one worker and two take turns, so that a drift of the machine hits both
WARM_UP = 2  # reports that pay for the workers' imports, fonts and the lab's key


def run():
    with database() as postgresql, Redis() as redis:
        lab = Lab(settings.DATA_DIR, database_url=postgresql.url(), broker_url=redis.url)
        inside.approve(*inside.submitted_tests(2 * ROUNDS * (WARM_UP + BATCH)))
        Report.objects.update(due_at=timezone.now() + timedelta(days=1))
        rounds = [[batch_time(lab, redis, workers) for workers in (1, 2)] for _ in range(ROUNDS)]
    one, two = map(statistics.median, zip(*rounds, strict=True))
    yield faster_by(f"two workers against one, {BATCH} reports", two, one, 1.6)


def batch_time(lab, redis, workers):
    with ExitStack() as running:
        running.enter_context(Scheduler(lab))
        for _ in range(workers):
            running.enter_context(Worker(lab, scheduler=False))
        wait_until(lambda: redis.client.info()["blocked_clients"] == workers)
        issue(WARM_UP, redis)
        start = time.perf_counter()
        issue(BATCH, redis)
        return time.perf_counter() - start


def issue(count, redis):
    """Release so many of the approved reports, and wait until they are signed."""
    waiting = Report.objects.filter(state="signing")
    ids = list(waiting.values_list("pk", flat=True)[:count])
    batch = Report.objects.filter(pk__in=ids)
    batch.update(due_at=timezone.now())
    with app.connection_for_write(redis.url, transport="redis") as broker:
        for report_id in ids:
            app.send_task("reports.tasks.issue", [str(report_id)], connection=broker)
    wait_until(lambda: batch.filter(state="current").count() == count, 900, interval=0.2)
