"""Numbers are stored as entered, and JSON fields as the test file spells them."""

from django.db import models
from django.db.models.deletion import Collector
from django.urls import reverse

from blowerlab.bench.documents import Document
from blowerlab.bench.models import Test
from blowerlab.core import uploads
from blowerlab.core.models import Record
from blowerlab.equipment.models import Calibration, Instrument


def cascade_unless_measured(
    collector: Collector, field: models.Field, rows: models.QuerySet["FurtherTest"], using: str
) -> None:
    """A plan goes with its test. Something measured keeps the test on record, as a reading does."""
    rule = models.PROTECT if any(row.is_measured for row in rows) else models.CASCADE
    rule(collector, field, rows, using)


class FurtherTest(Record):
    """A test that the contract asks for beside BL 300, such as sound or vibration."""

    test = models.ForeignKey(Test, cascade_unless_measured, related_name="further_tests")
    position = models.PositiveSmallIntegerField(editable=False)
    name = models.CharField(max_length=100)
    method = models.TextField(max_length=2000, blank=True)
    tested_on = models.DateField("date", null=True, blank=True)
    instruments = models.ManyToManyField(Instrument, through="InstrumentUse", related_name="+")
    other_instruments = models.JSONField(default=list, blank=True)  # those not in the register
    values = models.JSONField(default=list, blank=True)
    notes = models.TextField(max_length=2000, blank=True)
    # Values and limits that changed once they were measured: [what, before, after, by whom].
    corrections = models.JSONField(default=list, blank=True, editable=False)

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("further:edit", args=[self.test_id, self.pk])

    @property
    def is_measured(self) -> bool:
        return any("value" in entry for entry in self.values)

    def calibration_of(self, instrument: Instrument) -> Calibration | None:
        day = self.tested_on or self.test.tested_on
        return instrument.calibration_on(day) if day else None

    def as_test_file(self) -> Document:
        registered = self.instruments.all()
        return _stated(
            name=self.name,
            method=self.method,
            tested_on=self.tested_on and self.tested_on.isoformat(),
            instruments=[*map(self._instrument_entry, registered), *self.other_instruments],
            values=self.values,
            notes=self.notes,
            attachments=[{"name": a.name, "sha256": a.sha256} for a in self.attachments.all()],
        )

    def _instrument_entry(self, instrument: Instrument) -> Document:
        calibration = self.calibration_of(instrument)
        return _stated(
            id=instrument.tag,
            name=instrument.name,
            serial_number=instrument.serial_number,
            calibration=calibration and calibration.as_test_file(),
        )


class InstrumentUse(models.Model):
    """Keeps an instrument in the register while a further test names it."""

    further_test = models.ForeignKey(FurtherTest, models.CASCADE, related_name="+")
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="further_uses")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["further_test", "instrument"], name="instrument_use")
        ]

    def __str__(self) -> str:
        return f"{self.instrument} in {self.further_test}"


class Attachment(Record):
    """A spectrum, a photograph or the like, byte for byte as it was uploaded."""

    further_test = models.ForeignKey(FurtherTest, models.PROTECT, related_name="attachments")
    file = models.FileField(upload_to=uploads.random_name)
    name = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64)

    class Meta:
        ordering = ["created_at"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("further:attachment", args=[self.further_test.test_id, self.pk])


def _stated(**fields: object) -> Document:
    return {name: value for name, value in fields.items() if value}
