"""The steps that every change to a package, an instrument or a stand takes."""

from collections.abc import Iterable
from typing import TypeVar

from django.db import IntegrityError, transaction

from blowerlab.accounts.access import require_staff
from blowerlab.accounts.models import User
from blowerlab.core import history
from blowerlab.core.errors import validate
from blowerlab.core.models import Record
from blowerlab.core.versions import require_version
from blowerlab.equipment.models import Versioned
from calculations.errors import InputError, Problem

V = TypeVar("V", bound=Versioned)


def lock(user: User, instance: V, version: int | None) -> V | None:
    """Lock the instance's row until the transaction ends, and return it. None if it is new.

    Refuses a user who is not staff, and a `version` that is no longer the stored one.

    The lock leaves the row's key free. Saving a test needs that key, and our own save may be
    waiting for that test, so locking the key too would be a deadlock.
    """
    require_staff(user)
    rows = type(instance)._default_manager.select_for_update(no_key=True)
    stored = rows.filter(pk=instance.pk).first()
    if stored:
        require_version(stored.version, version)
        instance.version = stored.version
    return stored


def raise_any(problems: Iterable[Problem]) -> None:
    if found := list(problems):
        raise InputError(found)


def store(
    user: User,
    instance: Versioned,
    action: str,
    changes: list[history.Change],
    *,
    subject: Record | None = None,
) -> None:
    """Save a locked instance and add its `changes` to the history. Without changes, do nothing.

    The line goes to `subject` if one is given: a calibration's history is its instrument's.
    """
    if not changes:
        return
    if not instance._state.adding:
        instance.version += 1
    try:
        with transaction.atomic():
            instance.save()
    except IntegrityError:
        validate(instance)  # someone took its unique name a moment ago
        raise
    history.record(user, subject or instance, action, changes)


def count_change(record: Versioned) -> None:
    """Raise a locked record's version, because its calibrations or channels have changed."""
    record.version += 1
    record.save(update_fields=["version"])
