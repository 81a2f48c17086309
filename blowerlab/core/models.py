import uuid

from django.conf import settings
from django.db import models
from django.utils import timezone


class Record(models.Model):
    """A row whose identifier is stable and cannot be guessed."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False, db_index=True)

    class Meta:
        abstract = True

    def is_in_use(self) -> bool:
        """Whether a record of any app depends on this one, as a test does on its package."""
        return not self._state.adding and any(
            link.field.model._default_manager.filter(**{link.field.name: self}).exists()
            for link in self._meta.related_objects
            if link.on_delete is models.PROTECT
        )


class Event(models.Model):
    """One line of a record's history. Events are only ever added."""

    subject_id = models.UUIDField(db_index=True)
    at = models.DateTimeField(default=timezone.now)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    user_name = models.CharField(max_length=150, blank=True)  # as it was then
    token_name = models.CharField(max_length=100, blank=True)
    action = models.TextField()
    changes = models.JSONField(default=list)  # [what, before, after], as text

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.action
