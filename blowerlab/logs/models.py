from django.db import models
from django.urls import reverse

from blowerlab.accounts.models import User
from blowerlab.bench.models import Test
from blowerlab.core import uploads
from blowerlab.core.models import Record
from blowerlab.equipment.models import Stand


class LogFile(Record):
    """A logger's file, byte for byte as it was uploaded."""

    test = models.ForeignKey(Test, models.PROTECT, related_name="log_files")
    file = models.FileField(upload_to=uploads.random_name)
    name = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64)
    size = models.PositiveBigIntegerField()
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    answers = models.JSONField(default=dict)  # the fields of reading.Answers, and clock_offset
    used = models.BooleanField(default=False)  # sets were made from it, so the report attaches it

    class Meta:
        ordering = ["created_at"]
        constraints = [models.UniqueConstraint(fields=["test", "sha256"], name="log_file_once")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("logs:download", args=[self.test_id, self.pk])


class RememberedChannel(models.Model):
    """What a logger's column held the last time it was imported on this stand."""

    stand = models.ForeignKey(Stand, models.CASCADE, related_name="logger_channels")
    heading = models.CharField(max_length=300)  # the column's name and unit
    quantity = models.CharField(max_length=30, blank=True)  # blank: it was not used
    unit = models.CharField(max_length=20, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["stand", "heading"], name="logger_channel")]

    def __str__(self) -> str:
        return self.heading
