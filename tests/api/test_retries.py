"""A request that is sent twice, and one that comes too late."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.db import connections
from django.utils import timezone

from blowerlab.accounts.models import Customer
from blowerlab.api.models import Receipt
from blowerlab.bench.models import ReadingSet, Test
from blowerlab.equipment.models import Package
from tests import factories
from tests.api.calling import (
    GUARANTEE,
    READING,
    client_with_token,
    new_package,
    problem,
    readings_of,
    timed_sets,
)

KEY = {"Idempotency-Key": "batch 1"}


def at_once(administrator, requests):
    """The statuses of requests that start together, each with its own token and connection."""
    clients = [client_with_token(administrator, can_write=True) for _ in requests]
    start = Barrier(len(requests))

    def send(client, request):
        start.wait()
        try:
            return request(client).status_code
        finally:
            connections.close_all()

    with ThreadPoolExecutor(len(requests)) as pool:
        return sorted(pool.map(send, clients, requests))


def test_a_retry_under_an_external_id_gets_the_same_package(erp, customer):
    body = new_package(customer, external_id="PO-1/1")
    made = erp.create("packages/", body)
    erp.patch(f"packages/{made['id']}/", {"model": "EX 100 B"})
    Receipt.objects.update(at=timezone.now() - timedelta(days=400))
    retry = erp.post("packages/", dict(reversed(body.items())), headers=KEY)
    assert (retry.status_code, retry.json()["id"]) == (200, made["id"])
    assert (Package.objects.get().model, Test.objects.count()) == ("EX 100 B", 1)


def test_the_same_external_id_with_other_content_is_a_conflict(erp, customer):
    made = erp.create("packages/", new_package(customer, external_id="PO-1/1"))
    other = erp.post("packages/", new_package(customer, external_id="PO-1/1", model="EX 2"))
    assert list(problem(other, 409, "id_in_use")) == ["external_id"]
    assert other.json()["existing"] == made["id"]


def test_an_external_id_that_was_typed_on_a_page_is_taken(erp, customer):
    typed = factories.make_customer(external_id="C-1")
    response = erp.post("customers/", {"name": "Example Mill", "external_id": "C-1"})
    assert response.json()["existing"] == str(typed.pk)
    problem(erp.patch(f"customers/{customer.pk}/", {"external_id": "C-1"}), 409, "id_in_use")
    assert erp.patch(f"customers/{typed.pk}/", {"external_id": "C-1"}).status_code == 200


def test_an_external_id_that_was_given_up_is_free_again(erp):
    body = {"name": "Example Mill", "external_id": "C-1"}
    first = erp.create("customers/", body)
    erp.patch(f"customers/{first['id']}/", {"external_id": "C-1 old"})
    assert erp.create("customers/", body)["id"] != first["id"]


def test_sets_without_a_time_are_told_apart_by_their_key(erp, draft):
    address, body = readings_of(draft), {"sets": [READING, READING]}
    first = erp.create(address, body, headers=KEY)
    retry = erp.post(address, body, headers=KEY)
    assert (retry.status_code, retry.json()) == (200, {**first, "added": 0})
    other = erp.post(address, {"sets": [READING]}, headers=KEY)
    assert list(problem(other, 409, "id_in_use")) == ["Idempotency-Key"]
    erp.create(address, body, headers={"Idempotency-Key": "batch 2"})
    assert ReadingSet.objects.count() == 1 + 2 + 2


def test_without_a_key_the_same_body_is_a_retry_for_a_day(erp, draft):
    address, body = readings_of(draft), {"sets": [READING]}
    assert [erp.post(address, body).json()["added"] for _ in range(2)] == [1, 0]
    Receipt.objects.update(at=timezone.now() - timedelta(hours=25))
    assert [erp.post(address, body).json()["added"] for _ in range(2)] == [1, 0]


def test_batches_that_overlap_add_each_timed_set_once(erp, draft):
    erp.create(readings_of(draft), {"sets": timed_sets(3)})
    assert erp.create(readings_of(draft), {"sets": timed_sets(5)})["added"] == 2


def test_a_refused_request_does_not_use_up_its_key(erp, draft):
    problem(erp.post(readings_of(draft), {"sets": [{}]}, headers=KEY), 422, "invalid")
    erp.create(readings_of(draft), {"sets": [READING]}, headers=KEY)


def test_a_retry_is_not_stale_because_of_its_own_first_try(erp, draft):
    headers = {"If-Match": f'"{draft.version}"'}
    statuses = [
        erp.post(readings_of(draft), {"sets": [READING]}, headers=headers).status_code
        for _ in range(2)
    ]
    assert statuses == [201, 200]


@pytest.mark.django_db(transaction=True)
def test_simultaneous_retries_make_one_of_each(administrator, draft):
    package = new_package(draft.customer, external_id="PO-1/1")
    sets, document = readings_of(draft), factories.case("impeller")
    for request in (
        lambda client: client.post("packages/", package),
        lambda client: client.post(sets, {"sets": [READING]}, headers=KEY),
        lambda client: client.post(f"tests/import/?customer={draft.customer_id}", document),
    ):
        assert at_once(administrator, [request] * 4) == [200, 200, 200, 201]
    assert (Package.objects.count(), ReadingSet.objects.count(), Test.objects.count()) == (2, 2, 3)


@pytest.mark.django_db(transaction=True)
def test_of_simultaneous_rivals_one_wins(administrator, draft):
    def claim(name):
        return lambda client: client.post("customers/", {"name": name, "external_id": "C-1"})

    def rename(title):
        headers = {"If-Match": f'"{draft.version}"'}
        return lambda client: client.patch(f"tests/{draft.pk}/", {"title": title}, headers=headers)

    assert at_once(administrator, [claim(name) for name in "ABC"]) == [201, 409, 409]
    assert at_once(administrator, [rename(title) for title in "ABC"]) == [200, 412, 412]
    assert Customer.objects.filter(external_id="C-1").count() == 1


def test_a_stale_if_match_changes_nothing(erp, draft):
    instrument = erp.create("instruments/", {"tag": "P-1", "name": "Gauge", "accuracy": "0.1 %"})
    for address, field in (
        (f"customers/{draft.customer_id}/", "name"),
        (f"packages/{draft.package_id}/", "model"),
        (f"instruments/{instrument['id']}/", "name"),
        (f"tests/{draft.pk}/", "title"),
        (f"tests/{draft.pk}/points/{draft.points.get().pk}/", "name"),
    ):
        seen = {"If-Match": erp.get(address)["ETag"]}
        first = erp.patch(address, {field: "First"}, headers=seen)
        assert first["ETag"] == erp.get(address)["ETag"] != seen["If-Match"]
        late = erp.patch(address, {field: "Second"}, headers=seen)
        assert list(problem(late, 412, "stale")) == ["If-Match"]
        assert erp.read(address)[field] == "First"


def test_if_match_guards_every_change_to_a_test(erp, draft):
    test, stale = f"tests/{draft.pk}/", {"If-Match": f'"{draft.version - 1}"'}
    strike = f"{readings_of(draft)}{ReadingSet.objects.get().pk}/strike-out/"
    for response in (
        erp.post(readings_of(draft), {"sets": [READING]}, headers=stale),
        erp.post(strike, {"reason": "Loose"}, headers=stale),
        erp.post(f"{test}points/", {"guarantee": GUARANTEE}, headers=stale),
        erp.post(f"{test}submit/", headers=stale),
        erp.delete(test, headers=stale),
    ):
        problem(response, 412, "stale")


@pytest.mark.parametrize(
    ("tag", "status"), [("*", 200), ('W/"1"', 200), ('"7", "1"', 200), ('"11"', 412), ('"', 412)]
)
def test_the_forms_of_if_match(erp, customer, tag, status):
    response = erp.patch(f"customers/{customer.pk}/", {"name": "B"}, headers={"If-Match": tag})
    assert response.status_code == status
