from types import SimpleNamespace

import pytest
from django.contrib.auth.hashers import make_password
from django.test import Client

from blowerlab.accounts import mail, passwords, people
from blowerlab.accounts.models import PasswordLink
from blowerlab.core.errors import RefusedError
from calculations.errors import InputError
from tests.accounts.helpers import (
    NEW_PASSWORD,
    TWICE,
    at_once,
    is_signed_in,
    link_in,
    post_sign_in,
    with_second_factor,
)
from tests.factories import PASSWORD


def ask_for_reset(client, email):
    return client.post("/password/forgotten/", {"email": email}, follow=True)


def confirm(user, password):
    passwords.confirm_password(SimpleNamespace(user=user), password)


def test_a_reset_link_works_once_and_ends_other_sessions(client, client_of, customer_user, outbox):
    elsewhere = client_of(customer_user)
    ask_for_reset(client, customer_user.email.upper())
    (message,) = outbox
    link = link_in(message.body)
    assert message.to == [customer_user.email]
    assert f"https://lab.example.com{link}" in message.body
    assert link.split("/")[-2] not in str(PasswordLink.objects.values().get())

    assert client.get(link).status_code == 200  # as a mail scanner would
    assert client.post(link, TWICE).url == "/"
    assert is_signed_in(client)
    assert not is_signed_in(elsewhere)
    assert post_sign_in(Client(), customer_user.email, NEW_PASSWORD).status_code == 302
    assert Client().post(link, TWICE).status_code == 404


def test_a_reset_link_lasts_an_hour(client, technician, outbox, clock):
    ask_for_reset(client, technician.email)
    clock.advance(minutes=59)
    assert client.get(link_in(outbox[0].body)).status_code == 200
    clock.advance(minutes=2)
    assert client.get(link_in(outbox[0].body)).status_code == 404


def test_a_weak_password_does_not_spend_the_link(client, technician):
    link = link_in(passwords.recovery_link(technician))
    weak = dict.fromkeys(TWICE, technician.email)
    assert "too similar to the email" in client.post(link, weak).text
    assert client.post(link, TWICE).status_code == 302


def test_reset_tells_no_one_who_has_an_account(client, administrator, technician, outbox):
    people.deactivate(administrator, technician)
    for email in ("nobody@example.com", technician.email):
        assert f"If {email} has an account" in ask_for_reset(client, email).text
    assert outbox == []


def test_reset_cannot_flood_a_mailbox(client, technician, outbox):
    for _ in range(6):
        ask_for_reset(client, technician.email)
    assert len(outbox) == 3


def test_without_email_reset_says_so_and_makes_no_link(client, technician):
    assert "This lab sends no email" in ask_for_reset(client, technician.email).text
    assert not PasswordLink.objects.exists()


def test_a_reset_ends_a_lock_out(client, technician):
    for _ in range(5):
        post_sign_in(client, technician.email, "a wrong guess", REMOTE_ADDR="192.0.2.1")
    client.post(link_in(passwords.recovery_link(technician)), TWICE)
    response = post_sign_in(Client(), technician.email, NEW_PASSWORD, REMOTE_ADDR="192.0.2.1")
    assert response.status_code == 302


@pytest.mark.django_db(transaction=True)
def test_a_link_used_twice_at_once_works_once(technician):
    secret = passwords.recovery_link(technician).split("/")[-2]
    outcomes = at_once(*[lambda: passwords.use_link(secret, NEW_PASSWORD)] * 3)
    assert sorted(type(outcome).__name__ for outcome in outcomes) == ["RefusedError"] * 2 + ["User"]


def test_changing_the_password_keeps_only_this_session(client_of, technician):
    here, elsewhere = client_of(technician), client_of(technician)
    link = link_in(passwords.recovery_link(technician))
    refused = here.post("/settings/password/", {"password": "a wrong guess", **TWICE})
    assert refused.context["form"].errors == {"password": ["This is not your password."]}

    assert here.post("/settings/password/", {"password": PASSWORD, **TWICE}).status_code == 302
    technician.refresh_from_db()
    assert technician.check_password(NEW_PASSWORD)
    assert is_signed_in(here)
    assert not is_signed_in(elsewhere)
    assert Client().get(link).status_code == 404


def test_confirming_is_throttled(reviewer, clock):
    for _ in range(5):
        with pytest.raises(InputError, match="password: This is not your password"):
            confirm(reviewer, "a wrong guess")
    clock.advance(minutes=5)
    with pytest.raises(RefusedError, match="Try again in 10 min"):
        confirm(reviewer, PASSWORD)
    clock.advance(minutes=10)
    confirm(reviewer, PASSWORD)
    assert reviewer.guesses.get().count == 0


def test_confirming_keeps_the_session_when_the_hash_is_out_of_date(client_of, reviewer):
    reviewer.password = make_password(PASSWORD, salt="short")
    reviewer.save()
    client = client_of(reviewer)
    confirm(reviewer, PASSWORD)
    assert is_signed_in(client)


@pytest.mark.django_db(transaction=True)
def test_simultaneous_guesses_do_not_pass_the_limit(reviewer):
    outcomes = at_once(*[lambda: confirm(reviewer, "a wrong guess")] * 8)
    assert sum(isinstance(outcome, InputError) for outcome in outcomes) == 5
    assert sum(isinstance(outcome, RefusedError) for outcome in outcomes) == 3


def test_the_recover_command_lets_a_sole_administrator_back_in(this_lab, administrator, client):
    with_second_factor(administrator)
    done = this_lab.run("recover", administrator.email, "--second-factor")
    client.post(link_in(done.stdout), TWICE)
    assert is_signed_in(client)


def test_recovery_leaves_the_second_factor_unless_asked(reviewer):
    passwords.recovery_link(with_second_factor(reviewer))
    reviewer.refresh_from_db()
    assert reviewer.has_second_factor


def test_users_text_stays_out_of_mail_headers(outbox):
    assert mail.send("a@example.com", "Lab\r\nBcc: b@example.com\u2028=?utf-8?q?=0A?=", "Text")
    message = outbox[0].message()
    assert message["Subject"] == "Lab Bcc: b@example.com = ?utf-8?q?=0A?="
    assert outbox[0].recipients() == ["a@example.com"]


def test_an_address_with_a_line_break_is_not_sent(outbox):
    assert not mail.send("a@example.com\nBcc: b@example.com", "Subject", "Text")
    assert outbox == []
