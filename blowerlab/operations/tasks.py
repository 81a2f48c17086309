"""The workers' sign of life. Celery imports this module in every worker."""

import logging
import math
import time
from typing import Any

from celery import Task
from celery.signals import task_prerun
from django.db import DatabaseError
from django.utils import timezone

from blowerlab.operations.models import Heartbeat

logger = logging.getLogger(__name__)

INTERVAL = 15  # seconds
_last_written = -math.inf


@task_prerun.connect
def note_heartbeat(task: Task, **kwargs: Any) -> None:
    """The scheduler's sweep keeps this going, so it vouches for scheduler and broker too."""
    global _last_written
    if task.request.is_eager or time.monotonic() - _last_written < INTERVAL:
        return
    try:
        Heartbeat.objects.update_or_create(pk=1, defaults={"seen_at": timezone.now()})
    except DatabaseError as error:
        logger.warning("The worker's heartbeat was not recorded: %s", error)
    else:
        _last_written = time.monotonic()
