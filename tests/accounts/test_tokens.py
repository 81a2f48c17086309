import hashlib
from datetime import UTC, date, datetime

import pytest
from django.utils import timezone

from blowerlab.accounts import tokens
from blowerlab.accounts.models import ApiToken
from blowerlab.core import history
from blowerlab.core.errors import RefusedError
from calculations.errors import InputError


def test_a_token_is_shown_once_and_stored_hashed(client_of, administrator, customer):
    client = client_of(administrator)
    typed = {"name": "ERP", "can_write": "on", "customer": customer.pk, "expires_on": "2999-01-31"}
    response = client.post("/settings/tokens/new/", typed)
    secret = response.context["secret"]
    assert secret in response.text
    assert "no-store" in response["Cache-Control"]

    assert "A token in use has this name" in client.post("/settings/tokens/new/", typed).text
    token = ApiToken.objects.get()
    assert token.secret_hash == hashlib.sha256(secret.encode()).hexdigest()
    assert (token.can_write, token.customer) == (True, customer)
    assert token.expires_on == date(2999, 1, 31)
    assert secret not in client.get("/settings/tokens/").text
    assert secret not in str(history.events_of(token).values().get())


def test_a_token_acts_as_its_owner_under_its_own_name(administrator):
    token, secret = tokens.create_token(administrator, name="ERP")
    found = tokens.authenticate(secret)
    assert (found, found.owner, found.owner.token_name) == (token, administrator, "ERP")
    assert not found.can_write
    for wrong in ("", secret[:-1], token.secret_hash, "\0\ud800é"):
        assert tokens.authenticate(wrong) is None


def test_revoking(client_of, administrator):
    token, secret = tokens.create_token(administrator, name="ERP")
    client, address = client_of(administrator), f"/settings/tokens/{token.pk}/revoke/"
    client.get(address)
    assert tokens.authenticate(secret)
    client.post(address)
    client.post(address)
    assert tokens.authenticate(secret) is None
    assert history.events_of(token).count() == 2


def test_a_token_works_to_the_end_of_its_day_at_the_lab(administrator, clock):
    clock.now = datetime(2030, 1, 16, 5, 59, tzinfo=UTC)  # 23:59 on the 15th in Chicago
    with timezone.override("America/Chicago"):
        _, secret = tokens.create_token(administrator, name="ERP", expires_on=date(2030, 1, 15))
        assert tokens.authenticate(secret)
        clock.advance(minutes=1)
        assert tokens.authenticate(secret) is None
        with pytest.raises(InputError, match="expires_on: This day has passed"):
            tokens.create_token(administrator, name="Late", expires_on=date(2030, 1, 15))


def test_last_use_is_written_once_a_minute(administrator, clock, django_assert_num_queries):
    _, secret = tokens.create_token(administrator, name="ERP")
    tokens.authenticate(secret)
    clock.advance(seconds=59)
    with django_assert_num_queries(1):
        tokens.authenticate(secret)
    clock.advance(seconds=1)
    tokens.authenticate(secret)
    assert ApiToken.objects.get().last_used_at == clock.now


def test_only_administrators_manage_tokens(administrator, reviewer):
    token, _ = tokens.create_token(administrator, name="ERP")
    with pytest.raises(RefusedError):
        tokens.create_token(reviewer, name="Mine")
    with pytest.raises(RefusedError):
        tokens.revoke_token(reviewer, token)
