from django.db import models
from django.utils import timezone


class Receipt(models.Model):
    """What a request made, so that its retry makes nothing; see `blowerlab.api.retries`."""

    key = models.CharField(primary_key=True, max_length=64)  # a hash of what names the request
    fingerprint = models.CharField(max_length=64, blank=True)  # a hash of its content
    record_ids = models.JSONField(default=list)
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.key
