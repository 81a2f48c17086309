from celery import shared_task

from blowerlab.live.samples import prune_samples


@shared_task
def prune() -> None:
    prune_samples()
