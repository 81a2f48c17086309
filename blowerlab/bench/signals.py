"""Keeps each test's derived fields in step with the records that it draws on."""

from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver

from blowerlab.accounts.models import Customer
from blowerlab.bench.editing import derive, locked, search_text
from blowerlab.bench.models import Status, Test
from blowerlab.equipment.models import Calibration, Instrument, Package

NOT_FROZEN = (Status.DRAFT, Status.RETURNED, Status.SUBMITTED)


@receiver(post_save, sender=Customer)
@receiver(post_save, sender=Package)
def renew_search_text(instance: Customer | Package, created: bool, raw: bool, **_: Any) -> None:
    if created or raw:
        return
    renamed = []
    for test in instance.tests.select_related("customer", "package"):
        if test.search_text != (text := search_text(test)):
            test.search_text = text
            renamed.append(test)
    Test.objects.bulk_update(renamed, ["search_text"], batch_size=500)


@receiver(post_save, sender=Package)
@receiver(post_save, sender=Instrument)
@receiver(post_save, sender=Calibration)
def renew_verdicts(instance: Package | Instrument | Calibration, raw: bool, **_: Any) -> None:
    if raw:
        return
    tests = Test.objects.filter(status__in=NOT_FROZEN).order_by("pk")  # one order, so no deadlock
    if isinstance(instance, Package):
        tests = tests.filter(package=instance)
    else:
        instrument = instance.instrument if isinstance(instance, Calibration) else instance
        tests = tests.filter(channels__instrument=instrument).distinct()
    for test in tests:
        with locked(test):
            if not test.is_frozen:
                derive(test)
