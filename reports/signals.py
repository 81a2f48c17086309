"""The changes to a test that its reports forbid."""

from django.dispatch import receiver

from blowerlab.bench.models import Test
from blowerlab.bench.rules import changing_customer
from calculations.errors import reject


@receiver(changing_customer)
def keep_customer(test: Test, **_: object) -> None:
    """A revision for another customer would supersede a report without telling its holder."""
    if test.reports.filter(issued_at__isnull=False).exists():
        reject("customer", f"It has a report for {test.customer}, so it stays theirs.")
