"""Who may see which reports, and finding one among them."""

import uuid
from collections.abc import Mapping

from django.db.models import Q, QuerySet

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


def filtered(
    reports: QuerySet[Report], query: Mapping[str, object], customer_id: uuid.UUID | None = None
) -> QuerySet[Report]:
    """Apply the list's query string: `q`, `state`, `verdict`, `method` and `customer`.

    If all of `reports` are one customer's, `customer_id` makes the search quicker.
    """
    for name, choices in CHOICES.items():
        if chosen := query.get(name):
            reports = (
                reports.filter(**{name: chosen}) if chosen in choices.values else reports.none()
            )
    if customer := query.get("customer"):
        try:
            customer_id = uuid.UUID(str(customer))
        except ValueError:
            return reports.none()
        reports = reports.filter(customer_id=customer_id)
    if typed := str(query.get("q", "")).strip():
        key = Q(search_keys__text=key_of(typed))
        if customer_id:
            key &= Q(search_keys__customer_id=customer_id)
        # In the keys' order, the database reads one page from their index, however many match.
        return reports.filter(key).order_by("-search_keys__created_at")
    return reports


def key_of(typed: str) -> str:
    """What is looked up when this is typed: its letters and digits, in lower case."""
    return "".join(parts_of(typed))[:LONGEST_KEY]


def search_keys(report: Report) -> list[SearchKey]:
    return [
        SearchKey(
            report=report, text=text, customer_id=report.customer_id, created_at=report.created_at
        )
        for text in sorted(key_texts(report))
    ]


def key_texts(report: Report) -> set[str]:
    """Every text that finds the report by its own number, its serial number or its order number.

    A text starts where a part of the number starts, with or without that part's leading zeros,
    and stops anywhere. So SN-042 is found by s, sn, sn0, sn04, sn042, 0, 04, 042, 4 and 42.
    """
    texts: set[str] = set()
    for number in (str(report), report.serial_number, report.order_number):
        parts = parts_of(number)
        for index in range(len(parts)):
            rest = "".join(parts[index:])
            for longest in (rest[:LONGEST_KEY], rest.lstrip("0")[:LONGEST_KEY]):
                texts.update(longest[: end + 1] for end in range(len(longest)))
    return texts
