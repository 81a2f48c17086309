"""Every route, as every kind of caller, against the tables in tests/access/apps/."""

import copy
import io
import zipfile

from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from tests import factories
from tests.access import world
from tests.access.entries import EVERYONE, LAB, LAB_AND_OWNER
from tests.access.table import TABLE


def routes(patterns=None, prefix=""):
    """The name and the view of every route."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            inner = f"{prefix}{pattern.namespace}:" if pattern.namespace else prefix
            yield from routes(pattern.url_patterns, inner)
        else:
            yield f"{prefix}{pattern.name}", pattern.callback


def test_every_route_has_an_entry():
    assert sorted(name for name, _ in routes()) == sorted({entry.route for entry in TABLE})


def test_each_route_admits_exactly_those_in_its_entry(lab, client_of, settings):
    settings.API_RATE = 10**6
    owner = factories.make_customer(name=world.OWNER)
    callers = world.make_callers(owner)
    assert set(callers) == EVERYONE
    records, views = world.make_records(lab, owner, callers), dict(routes())
    clients = {name: client_for(caller, client_of) for name, caller in callers.items()}
    faults = []
    for entry in TABLE:
        address = reverse(entry.route, args=[records[name] for name in entry.records])
        actions = getattr(views[entry.route], "actions", None)
        methods = [method for method in actions or ("get", "post") if method != "head"]
        for name, client in clients.items():
            answers = {method: ask(client, method, address, bool(actions)) for method in methods}
            assert {answer.status_code for answer in answers.values()} != {405}, entry
            faults += [
                f"{method.upper()} {entry.route} {entry.records} as {name}: {fault}"
                for method, answer in answers.items()
                for fault in judge(entry, name, method, answer)
            ]
    assert not faults, "\n".join(faults)


def client_for(caller, client_of):
    if isinstance(caller, str):
        return Client(headers={"Authorization": f"Bearer {caller}"})
    return client_of(caller) if caller else Client()


def ask(client, method, address, as_json):
    """The answer to one request, whose effects are then undone."""
    body = {"data": {}, "content_type": "application/json"} if as_json and method != "get" else {}
    cookies = copy.deepcopy(client.cookies)
    with transaction.atomic():
        answer = getattr(client, method)(address, **body)
        answer.body = unpacked(answer.getvalue())
        transaction.set_rollback(True)
    client.cookies = cookies
    return answer


def unpacked(body):
    if not body.startswith(b"PK"):
        return body
    with zipfile.ZipFile(io.BytesIO(body)) as workbook:
        return b"".join(map(workbook.read, workbook.namelist()))


def judge(entry, name, method, answer):
    status, allowed = answer.status_code, entry.readers if method == "get" else entry.writers
    if status == 405 or (entry.route, status) == ("operations:health", 503):  # no worker runs
        return
    # The public pages of signing in lead to one another, which is no refusal.
    sent_to_sign_in = answer.get("Location", "").startswith("/sign-in/") and allowed != EVERYONE
    refused = status in (401, 403, 404) or sent_to_sign_in
    if status >= 500 or refused == (name in allowed):
        yield f"answered {status}"
    if name not in LAB and world.DRAFT_TITLE.encode() in answer.body:
        yield "showed a draft"
    secrets = [text for text in (world.OWNER, world.ISSUED_SERIAL) if text.encode() in answer.body]
    if secrets and name not in LAB_AND_OWNER:
        yield f"showed {secrets}"
