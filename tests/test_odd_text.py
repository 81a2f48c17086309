"""Text that a database or a header may choke on, sent where no form of Django's checks it."""

import json
import uuid

import pytest
from django.urls import reverse

ODD = ["a\x00b", "a\x01\u202e\ufffe\r\nİ\U0001f600", "9" * 3000]
LISTS = (
    "bench:tests",
    "accounts:customers",
    "equipment:packages",
    "equipment:instruments",
    "studies:list",
    "reports:reports",
    "reports:export-xlsx",
    "reports:compare",
    "reports:new-data-sheet",
)


@pytest.mark.parametrize("text", ODD, ids=["nul", "controls", "long"])
def test_odd_text_is_answered_without_a_server_error(text, client, client_of, technician, draft):
    staff, point = client_of(technician), draft.points.get()
    query = dict.fromkeys(("q", "page", "customer", "package", "model", "report", "status"), text)
    cells = {key: dict.fromkeys(("text", "unit", "was"), text) for key in ("time", "power.0")}
    row = json.dumps({"run": "main", "day": "9999-12-31", "cells": cells})

    def at_point(name, *ids):
        return reverse(f"bench:{name}", args=[draft.pk, point.pk, *ids])

    answers = [
        *(staff.get(reverse(route), query) for route in LISTS),
        staff.post(at_point("save-row", uuid.uuid4()), row, content_type="application/json"),
        staff.post(at_point("set-unit"), {"quantity": "power", "old": "kW", "new": text}),
        staff.post(at_point("strike", point.sets.get().pk), {"reason": text}, follow=True),
        client.post(reverse("accounts:sign-in"), {"username": text, "password": text}),
        client.post(reverse("accounts:forgot-password"), {"email": text}),
        client.get(reverse("reports:verify"), {"code": text}),
    ]
    assert {answer.status_code for answer in answers} <= {200, 302, 400, 404, 409}
    assert point.sets.get().struck_at is None
