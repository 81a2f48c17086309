"""The change feed. `reports.feed.announce` commits entries in order, so a cursor skips none."""

import re
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from blowerlab.api import paging
from blowerlab.api.openapi.parts import TEXT, Schema, noted, record
from blowerlab.api.problems import fault
from blowerlab.api.serializers import Choice
from blowerlab.api.views import Endpoint
from reports.api.reports import ReportSerializer, issued_reports
from reports.models import Change

START = "0"
CURSOR = re.compile(r"([0-9]{1,15})-[0-9a-f]{8}")


def cursor_of(change: Change) -> str:
    """It names the report too, because a lab restored from a backup counts its entries anew."""
    return f"{change.sequence}-{change.report_id.hex[:8]}"


class ChangeSerializer(serializers.Serializer[Change]):
    cursor = serializers.SerializerMethodField(help_text="Resumes the feed after this entry.")
    kind = Choice(Change.Kind, help_text="With `revised`, the report is the new revision.")
    at = serializers.DateTimeField()
    report = ReportSerializer(help_text="As it stands now, which may be after later entries.")

    def get_cursor(self, change: Change) -> str:
        return cursor_of(change)


class FeedPages(paging.CursorPages):
    def paginate_queryset(self, queryset: Any, request: Request, view: object = None) -> list[Any]:
        limit, cursor = paging.limit_of(request), request.query_params.get("cursor", START)
        found = list(queryset.filter(sequence__gt=_sequence(queryset, cursor))[: limit + 1])
        has_more, page = len(found) > limit, found[:limit]
        self.cursor = cursor_of(page[-1]) if page else cursor
        self.next = paging.link_to(request, self.cursor) if has_more else None
        return page

    def get_paginated_response(self, data: object) -> Response:
        return Response({"results": data, "cursor": self.cursor, "next": self.next})

    def get_paginated_response_schema(self, schema: Schema) -> Schema:
        page = super().get_paginated_response_schema(schema)["properties"]
        return record(**page, cursor=noted(TEXT, "Keep it, and send it with the next request."))


def _sequence(changes: QuerySet[Change], cursor: str) -> int:
    if cursor == START:
        return 0
    if not (parts := CURSOR.fullmatch(cursor)):
        raise fault("bad_request", "cursor", "Use a cursor that the feed gave, or none.")
    change = changes.filter(sequence=int(parts[1])).first()
    if change is None or cursor_of(change) != cursor:
        raise fault("cursor_lost", "cursor", "The feed has no such entry. Start again without one.")
    return change.sequence


class Changes(Endpoint[Change]):
    queryset = Change.objects.all()
    serializer_class = ChangeSerializer
    pagination_class = FeedPages
    for_customer_tokens = for_customer_users = ("list",)

    def list(self, request: Request) -> Response:
        """Follow issues, revisions and withdrawals

        Oldest first, each once. Without a cursor the feed starts at the lab's first report.
        """
        own = self.caller.customer_id
        changes = Change.objects.filter(report__customer=own) if own else Change.objects.all()
        page = self.paginate_queryset(changes) or []
        reports = issued_reports(self.caller).in_bulk([change.report_id for change in page])
        for change in page:
            change.report = reports[change.report_id]
        return self.get_paginated_response(self.get_serializer(page, many=True).data)
