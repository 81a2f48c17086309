from django.db import models


class Heartbeat(models.Model):
    """When a worker last took a task. The table has one row at most."""

    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"A worker was seen at {self.seen_at}"
