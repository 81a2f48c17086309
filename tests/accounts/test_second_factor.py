from datetime import UTC, datetime

import pytest
from django.test import Client

from blowerlab.accounts import passwords, people, second_factor
from blowerlab.accounts.models import User
from blowerlab.core import history
from blowerlab.core.errors import RefusedError
from calculations.errors import InputError
from tests.accounts.helpers import (
    TWICE,
    at_once,
    code_now,
    is_signed_in,
    link_in,
    post_sign_in,
    with_second_factor,
)
from tests.factories import PASSWORD

ENROL, CODE = "/settings/second-factor/", "/sign-in/code/"


@pytest.fixture
def guarded(reviewer):
    return with_second_factor(reviewer)


@pytest.fixture
def required(lab):
    lab.require_second_factor = True
    lab.save()


def enrol(client, **typed):
    key = client.get(ENROL).context["key"].replace(" ", "")
    return client.post(ENROL, {"password": PASSWORD, "code": code_now(key), **typed})


@pytest.mark.parametrize(
    ("seconds", "code"), [(59, "287082"), (1111111109, "081 804"), (2000000000, "279037")]
)
def test_the_codes_of_rfc_6238_are_accepted_once(guarded, clock, seconds, code):
    clock.now = datetime.fromtimestamp(seconds, UTC)
    second_factor.check_code(guarded, code)
    with pytest.raises(InputError, match="has been used"):
        second_factor.check_code(guarded, code)


def test_a_code_may_be_one_step_off_but_never_older_than_the_last(guarded, clock):
    clock.now = datetime(2026, 1, 1, tzinfo=UTC)
    for steps in (-2, 2):
        with pytest.raises(InputError, match="wrong or too old"):
            second_factor.check_code(guarded, code_now(steps_ahead=steps))
    second_factor.check_code(guarded, code_now(steps_ahead=-1))
    second_factor.check_code(guarded, code_now(steps_ahead=1))
    with pytest.raises(InputError, match="has been used"):
        second_factor.check_code(guarded, code_now())


@pytest.mark.django_db(transaction=True)
def test_one_code_sent_twice_at_once_is_accepted_once(guarded):
    code = code_now()
    outcomes = at_once(*[lambda: second_factor.check_code(guarded, code)] * 2)
    assert {type(outcome) for outcome in outcomes} == {type(None), InputError}


def test_turning_it_on_takes_a_code_and_the_password(client_of, reviewer, clock):
    here, elsewhere = client_of(reviewer), client_of(reviewer)
    assert list(enrol(here, code="çödé").context["form"].errors) == ["code"]
    assert list(enrol(here, password="a wrong guess").context["form"].errors) == ["password"]
    assert not User.objects.get().has_second_factor

    assert enrol(here).url == "/settings/"
    assert is_signed_in(here)
    assert not is_signed_in(elsewhere)
    reviewer.refresh_from_db()
    assert history.events_of(reviewer).get().changes == []
    with pytest.raises(InputError, match="has been used"):
        second_factor.check_code(reviewer, code_now(reviewer.totp_secret))


def test_the_password_alone_does_not_sign_in(client, guarded):
    step = post_sign_in(client, guarded.email, path="/sign-in/?next=/customers/").url
    assert not is_signed_in(client)
    assert client.post(step, {"code": code_now()}).url == "/customers/"
    assert is_signed_in(client)


def test_the_code_alone_does_not_sign_in(client, guarded):
    assert client.post(CODE, {"code": code_now()}).url.startswith("/sign-in/?")
    assert not is_signed_in(client)


def test_a_password_reset_still_asks_for_the_code(client, guarded):
    assert client.post(link_in(passwords.recovery_link(guarded)), TWICE).url.startswith(CODE)
    assert not is_signed_in(client)
    client.post(CODE, {"code": code_now()})
    assert is_signed_in(client)


def test_neither_a_new_sign_in_nor_a_reset_lifts_the_limit_on_codes(client, guarded, clock):
    post_sign_in(client, guarded.email)
    for _ in range(5):
        client.post(CODE, {"code": "wrong"})
    other = Client(REMOTE_ADDR="192.0.2.1")
    other.post(link_in(passwords.recovery_link(guarded)), TWICE)
    assert "Too many wrong codes" in other.post(CODE, {"code": code_now()}).text

    clock.advance(minutes=15)
    other.post(CODE, {"code": code_now()})
    assert is_signed_in(other)


def test_a_half_finished_sign_in_expires(client, guarded, clock):
    post_sign_in(client, guarded.email)
    clock.advance(minutes=21)
    client.post(CODE, {"code": code_now()})
    assert not is_signed_in(client)


def test_deactivation_ends_a_half_finished_sign_in(client, guarded, administrator):
    post_sign_in(client, guarded.email)
    people.deactivate(administrator, guarded)
    people.reactivate(administrator, guarded)
    client.post(CODE, {"code": code_now()})
    assert not is_signed_in(client)


def test_the_lab_can_require_it_of_reviewers(required, client_of, reviewer, technician):
    assert client_of(technician).get("/customers/").status_code == 200
    assert client_of(reviewer).post("/sign-out/").url == "/sign-in/"
    client = client_of(reviewer)
    assert client.post("/customers/new/", {"name": "Example Mill"}).url == ENROL
    enrol(client)
    assert client.get("/customers/").status_code == 200


def test_turning_it_off_takes_the_password(client_of, guarded):
    client = client_of(guarded)
    client.post(f"{ENROL}off/", {"password": "a wrong guess"})
    assert User.objects.get().has_second_factor
    client.post(f"{ENROL}off/", {"password": PASSWORD})
    assert not User.objects.get().has_second_factor
    assert is_signed_in(client)


def test_it_stays_on_while_the_lab_requires_it(required, guarded):
    with pytest.raises(RefusedError, match="requires"):
        second_factor.turn_off(guarded)


def test_an_administrator_resets_someone_elses(client_of, administrator, technician, guarded):
    on_the_lost_phone = client_of(guarded)
    for user, person in [(technician, guarded), (administrator, administrator)]:
        with pytest.raises(RefusedError):
            second_factor.reset(user, person)

    client_of(administrator).post(f"/people/{guarded.pk}/reset-second-factor/")
    assert not is_signed_in(on_the_lost_phone)
    assert post_sign_in(Client(), guarded.email).url == "/"
    assert history.events_of(guarded).get().user == administrator
