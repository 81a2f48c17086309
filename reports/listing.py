"""Who may see which reports, and finding one among them."""

import uuid
from collections.abc import Mapping
from typing import Any

from django.db.models import QuerySet

from blowerlab.accounts.models import User
from blowerlab.bench.models import Method, Verdict
from blowerlab.bench.search import parts_of
from reports.models import ISSUED, Report, SearchKey, State

CHOICES = {"state": State, "verdict": Verdict, "method": Method}
FILTERS = ("q", "customer", *CHOICES)
LONGEST_KEY = 60


def visible_to(user: User) -> QuerySet[Report]:
    if user.works_at_lab:
        return Report.objects.all()
    assert user.customer_id is not None
    return Report.objects.filter(customer_id=user.customer_id, state__in=ISSUED)


def filtered(reports: QuerySet[Report], query: Mapping[str, Any]) -> QuerySet[Report]:
    """Apply the list's query string: `q`, `state`, `verdict`, `method` and `customer`."""
    for name, choices in CHOICES.items():
        if chosen := query.get(name):
            reports = (
                reports.filter(**{name: chosen}) if chosen in choices.values else reports.none()
            )
    if customer := query.get("customer"):
        try:
            reports = reports.filter(customer_id=uuid.UUID(customer))
        except ValueError:
            return reports.none()
    if typed := query.get("q", "").strip():
        if not (start := "".join(parts_of(typed))[:LONGEST_KEY]):
            return reports.none()
        keys = SearchKey.objects.filter(text__startswith=start)
        reports = reports.filter(pk__in=keys.values("report"))
    return reports


def search_keys(report: Report) -> list[SearchKey]:
    """Each of the report's numbers, from each of its parts on: SN-0042 gives sn0042, 0042 and 42.

    An index can match the start of a key, where a search inside the text would read every row.
    """
    texts = set()
    for number in (str(report), report.serial_number, report.order_number):
        parts = parts_of(number)
        for index in range(len(parts)):
            rest = "".join(parts[index:])
            texts |= {rest[:LONGEST_KEY], rest.lstrip("0")[:LONGEST_KEY]}
    return [SearchKey(report=report, text=text) for text in sorted(texts) if text]
