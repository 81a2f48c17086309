"""Finding the reports that a sheet or a comparison can rest on."""

from collections.abc import Iterable
from contextlib import suppress
from uuid import UUID

from django.db import connection
from django.db.models import Q, QuerySet
from django.http import QueryDict

from blowerlab.bench.models import Method
from blowerlab.core.search import folded
from reports.datasheets.performance import usable
from reports.listing import key_of
from reports.models import Report, SearchKey, State

# DISTINCT would read every report. This steps through the index, from each model to the next.
USABLE_MODELS = """
    WITH RECURSIVE models (name) AS (
        SELECT min(model) FROM reports_report WHERE state = %(state)s AND method = %(method)s
        UNION ALL
        SELECT (
            SELECT min(model) FROM reports_report
            WHERE state = %(state)s AND method = %(method)s AND model > name
        )
        FROM models WHERE name IS NOT NULL
    )
    SELECT name FROM models WHERE name IS NOT NULL
"""


def typed_in(form: QueryDict) -> str:
    """What was typed into the search box, from a query string or a posted form."""
    return form.get("q", "").replace("\0", "").strip()[:100]


def found(reports: QuerySet[Report], typed: str) -> QuerySet[Report]:
    """The usable reports, newest first, whose model or one of whose numbers matches `typed`."""
    reports = usable(reports)
    if not typed:
        return reports
    keys = SearchKey.objects.filter(text=key_of(typed))
    return reports.filter(Q(model__in=usable_models(typed)) | Q(pk__in=keys.values("report")))


def usable_models(typed: str) -> list[str]:
    """The models that have a usable report, and `typed` in their name."""
    with connection.cursor() as cursor:
        cursor.execute(USABLE_MODELS, {"state": State.CURRENT.value, "method": Method.BL300.value})
        return names_with(typed, (name for (name,) in cursor.fetchall()))


def names_with(typed: str, names: Iterable[str]) -> list[str]:
    """The names that contain `typed` in any case, in alphabetical order.

    The databases are not asked, because SQLite knows the case of ASCII letters only.
    """
    return sorted((name for name in names if folded(typed) in folded(name)), key=folded)


def identifiers(texts: Iterable[str]) -> list[UUID]:
    """The UUIDs among the texts, each once and in order. Any other text is ignored."""
    read = []
    for text in texts:
        with suppress(ValueError):
            read.append(UUID(text))
    return list(dict.fromkeys(read))
