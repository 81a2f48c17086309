"""Second-factor keys at rest. Backups and buckets are in tests/services/test_secrets.py."""

import shutil
from importlib import import_module

import pytest
from django.apps import apps
from django.db import connection
from django.db.models import Value

from blowerlab.accounts import encryption, passwords, people, second_factor
from blowerlab.accounts.models import User
from blowerlab.core.errors import RefusedError
from tests.accounts.helpers import KEY, code_now, with_second_factor


def stored(user):
    with connection.cursor() as cursor:
        cursor.execute("SELECT totp_secret FROM accounts_user WHERE id = %s", [user.pk])
        return cursor.fetchone()[0]


def test_callers_see_the_key_and_the_database_does_not(reviewer, technician):
    with_second_factor(reviewer)
    second_factor.turn_on(technician, KEY, code_now())
    for user in (reviewer, technician):
        assert KEY not in stored(user)
        assert user.totp_secret == User.objects.get(pk=user.pk).totp_secret == KEY
    assert User.objects.only("name").first().has_second_factor
    second_factor.turn_off(reviewer)
    assert stored(reviewer) == ""


def test_the_key_that_waits_in_the_session_is_encrypted(client_of, reviewer):
    client = client_of(reviewer)
    session = client.session
    session["offered_key"] = KEY  # as 1.0.0 left it
    session.save()
    first, again = (client.get("/settings/second-factor/").context["key"] for _ in range(2))
    assert first == again
    assert first.replace(" ", "") not in KEY + str(dict(client.session))


def test_the_migration_encrypts_and_can_be_undone(reviewer):
    migration = import_module("blowerlab.accounts.migrations.0005_encrypt_second_factors")
    User.objects.update(totp_secret=Value(KEY))
    assert stored(reviewer) == KEY
    migration.encrypt(apps, None)
    assert KEY not in stored(reviewer)
    migration.decrypt(apps, None)
    assert stored(reviewer) == KEY


def test_a_lost_key_admits_no_one_destroys_nothing_and_can_be_got_over(
    reviewer, administrator, settings
):
    before = stored(with_second_factor(reviewer))
    shutil.rmtree(settings.DATA_DIR / "keys")
    encryption._cipher.cache_clear()
    user = User.objects.get(pk=reviewer.pk)
    with pytest.raises(RefusedError, match="cannot be checked"):
        second_factor.check_code(user, code_now())
    people.change_person(administrator, user, name="Demo", email=user.email, role="reviewer")
    user.save()
    assert stored(user) == before

    passwords.recovery_link(user, second_factor=True)
    second_factor.turn_on(user, KEY, code_now())
    second_factor.check_code(user, code_now(steps_ahead=1))
