"""Pages of a list, without counting it: a count costs as much as reading every row."""

import unicodedata
from dataclasses import dataclass
from typing import Generic, TypeVar

from django.db.models import Model, QuerySet
from django.http import HttpRequest

PAGE_SIZE = 50

Row = TypeVar("Row", bound=Model)


@dataclass(frozen=True)
class Page(Generic[Row]):
    rows: list[Row]
    previous: int | None
    next: int | None


def page_of(request: HttpRequest, rows: QuerySet[Row]) -> Page[Row]:
    asked = request.GET.get("page", "")
    number = max(int(asked), 1) if asked.isdecimal() and len(asked) < 7 else 1
    start = (number - 1) * PAGE_SIZE
    found = list(rows[start : start + PAGE_SIZE + 1])
    return Page(
        rows=found[:PAGE_SIZE],
        previous=number - 1 or None,
        next=number + 1 if len(found) > PAGE_SIZE else None,
    )


def search_term(request: HttpRequest) -> str:
    """What was typed into a list's search box."""
    return unicodedata.normalize("NFC", request.GET.get("q", "").replace("\0", "").strip()[:100])
