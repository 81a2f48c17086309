"""A stand's token, and the route that it opens."""

import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.test import Client
from django.utils import timezone

from blowerlab.accounts.tokens import create_token
from blowerlab.equipment.models import Stand
from blowerlab.integration.document import openapi
from blowerlab.live import api, samples, tasks
from blowerlab.live.models import Feed, Sample
from blowerlab.live.tokens import make_token
from tests import factories
from tests.live.posting import post, sample

SPEED = {"Speed [rpm]": 3000}


@pytest.fixture
def stand(lab):
    return Stand.objects.create(name="Stand 1")


@pytest.fixture
def secret(technician, stand):
    return make_token(technician, stand)


def test_a_token_is_made_replaced_and_revoked_on_the_page(technician, stand, client_of):
    def press(**button):
        return client_of(technician).post(f"/stands/{stand.pk}/live/token/", button).text

    first, second = (re.search(r"bls_[\w-]+", press())[0] for _ in range(2))
    assert post(first, []).status_code == 401
    assert post(second, []).json()["stand"] == "Stand 1"
    assert second not in str(Feed.objects.values().get())
    press(revoke="")
    assert post(second, []).status_code == post("", []).status_code == 401


def test_the_token_does_nothing_else_and_no_other_token_posts(secret, administrator):
    client = Client(headers={"Authorization": f"Bearer {secret}"})
    for address in ("/api/v1/me/", "/api/v1/stands/", "/api/schema/", "/api/docs/"):
        assert client.get(address).status_code == 401
    assert client.get("/api/v1/samples/").status_code == 405
    assert post(create_token(administrator, name="ERP", can_write=True)[1], []).status_code == 401


def test_a_sample_is_stored_once_for_its_stand(secret, technician):
    first, second = sample(SPEED), sample({"Speed [rpm]": "No answer.\x00"})
    assert post(secret, [first]).json()["stored"] == 1
    receipt = post(secret, [first, second, second]).json()
    assert (receipt["stored"], receipt["repeated"]) == (1, 2)
    assert list(Sample.objects.order_by("at").values_list("readings", flat=True)) == [
        [["Speed", "rpm", 3000]],
        [["Speed", "rpm", "No answer. "]],
    ]
    other = make_token(technician, Stand.objects.create(name="Stand 2"))
    assert post(other, [first]).json()["stored"] == 1


def test_simultaneous_retries_store_each_sample_once(transactional_db):
    factories.make_lab()
    secret = make_token(factories.make_user("technician"), Stand.objects.create(name="Stand 1"))
    batch = [sample(SPEED) for _ in range(20)]

    def send(_):
        try:
            return post(secret, batch).json()["stored"]
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(send, range(4))) == [0, 0, 0, 20]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"at": "2026-03-13T10:00:00"}, "at"),
        ({"id": "7"}, "id"),
        ({"interval": 0.1}, "interval"),
        ({"channels": []}, "channels"),
        ({"channels": [{"name": "n", "value": 1}] * 2}, "channels"),
        ({"channels": [{"name": "n"}]}, "channels.0.value"),
        ({"channels": [{"name": "n", "value": "1"}]}, "channels.0.value"),
        ({"channels": [{"name": "n", "value": True}]}, "channels.0.value"),
        ({"channels": [{"name": "n", "value": 1, "problem": "Stale."}]}, "channels.0.value"),
        ({"channels": [{"name": "n" * 101, "value": 1}]}, "channels.0.name"),
    ],
)
def test_a_faulty_sample_is_named_and_nothing_is_stored(secret, change, field):
    response = post(secret, [sample(SPEED), sample(SPEED) | change])
    assert response.status_code == 422
    assert [fault["field"] for fault in response.json()["errors"]] == [f"samples.1.{field}"]
    assert not Sample.objects.exists()


def test_a_backlog_does_not_hide_a_newer_value_and_age_allows_for_the_clock(secret):
    now = timezone.now()
    slow = now - timedelta(hours=1)
    post(secret, [sample(SPEED, slow - timedelta(seconds=2))], sent_at=slow)
    post(secret, [sample({"Speed [rpm]": 1}, slow - timedelta(days=2))], sent_at=slow)
    feed = Feed.objects.get()
    assert feed.newest["Speed"]["value"] == 3000
    assert feed.newest["Speed"]["read_at"] == pytest.approx(now.timestamp() - 2, abs=1.5)
    assert (feed.clock_is_off, feed.minutes_behind) == (True, 60)


def test_a_stand_has_a_hundred_channels_and_silent_ones_make_room(secret):
    def many(prefix):
        return {f"{prefix}{number} [V]": 1 for number in range(100)}

    assert post(secret, [sample(many("old"), timezone.now() - timedelta(hours=2))]).json()["stored"]
    assert post(secret, [sample(many("new"))]).json()["stored"]
    assert "at most 100 channels" in post(secret, [sample(SPEED)]).json()["detail"]


def test_the_rates_of_samples_and_of_requests_are_limited(secret, monkeypatch):
    monkeypatch.setattr(samples, "SAMPLES_PER_MINUTE", 3)
    monkeypatch.setattr(api, "REQUESTS_PER_MINUTE", 3)
    now = timezone.now()
    assert post(secret, [sample(SPEED, now) for _ in range(3)]).status_code == 200
    assert post(secret, [sample(SPEED, now)]).status_code == 422
    assert post(secret, [sample(SPEED, now - timedelta(minutes=1))]).status_code == 200
    refused = post(secret, [])
    assert refused.status_code == 429
    assert 1 <= int(refused["Retry-After"]) <= 61


def test_samples_are_kept_for_72_hours_from_their_arrival(secret, monkeypatch):
    monkeypatch.setattr(samples, "PRUNED_AT_ONCE", 2)
    now = timezone.now()
    post(secret, [sample(SPEED, now - timedelta(days=9)) for _ in range(4)])
    young, *old = Sample.objects.values_list("pk", flat=True)
    Sample.objects.update(received_at=now - timedelta(hours=71.9))
    Sample.objects.filter(pk__in=old).update(received_at=now - timedelta(hours=72.1))
    tasks.prune()
    assert Sample.objects.get().pk == young


def test_the_documented_example_is_taken(secret):
    operation = openapi()["paths"]["/api/v1/samples/"]["post"]
    assert operation["security"] == [{"stand_token": []}]
    example = operation["requestBody"]["content"]["application/json"]["example"]
    assert post(secret, example["samples"]).json()["stored"] == 1
