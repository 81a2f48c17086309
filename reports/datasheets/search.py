"""Finding the reports that a sheet or a comparison can rest on."""

from collections.abc import Iterable
from contextlib import suppress
from uuid import UUID

from django.db.models import QuerySet
from django.http import QueryDict

from reports.datasheets.performance import usable
from reports.listing import filtered
from reports.models import Report


def typed_in(form: QueryDict) -> str:
    """The search box of a form that may have been posted."""
    return form.get("q", "").replace("\0", "").strip()[:100]


def found(reports: QuerySet[Report], typed: str) -> QuerySet[Report]:
    """The usable ones, newest first: by model, or as the list of reports finds them."""
    reports = usable(reports)
    if not typed:
        return reports
    return reports.filter(model__icontains=typed) | filtered(reports, {"q": typed})


def identifiers(texts: Iterable[str]) -> list[UUID]:
    """Each once and in order, less any text that is none."""
    read = []
    for text in texts:
        with suppress(ValueError):
            read.append(UUID(text))
    return list(dict.fromkeys(read))
