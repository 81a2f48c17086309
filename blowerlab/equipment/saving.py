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
    """The stored row, held until the transaction ends; None if the instance is new.

    Its key stays free: a test that refers to it must be able to commit while this waits for it.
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
    """Save a locked instance and write the history, its own or `subject`'s, if it has changed."""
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
