"""Who changed what, from what, and when."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from django.db import models

from blowerlab.core.models import Event, Record

if TYPE_CHECKING:
    from blowerlab.accounts.models import User

Change = tuple[str, str, str]


def record(
    user: "User | None", subject: Record, action: str, changes: Iterable[Change] = ()
) -> Event:
    """Add a line to the subject's history. Without a user, Blowerlab itself acted."""
    return Event.objects.create(
        subject_id=subject.pk,
        user=user,
        token_name=user.token_name if user else "",
        action=action,
        changes=[list(change) for change in changes],
    )


def events_of(*subjects: Record | None) -> models.QuerySet[Event]:
    ids = [subject.pk for subject in subjects if subject]
    return Event.objects.filter(subject_id__in=ids).select_related("user")


def differences(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[Change]:
    """What differs between two mappings, looking inside nested ones."""
    changes: list[Change] = []
    for key in dict.fromkeys([*before, *after]):
        old, new = _numbered(before.get(key)), _numbered(after.get(key))
        label = key.replace("_", " ")
        if isinstance(old or {}, Mapping) and isinstance(new or {}, Mapping) and (old or new):
            inner = differences(old or {}, new or {})
            changes += [(f"{label}: {what}", was, now) for what, was, now in inner]
        elif _text(old) != _text(new):
            changes.append((label, _text(old), _text(new)))
    return changes


def unsaved_changes(instance: Record) -> list[Change]:
    """How an instance's editable fields differ from its stored row."""
    stored = type(instance)._default_manager.filter(pk=instance.pk).first()
    return differences(_values(stored) if stored else {}, _values(instance))


def _numbered(value: Any) -> Any:
    """A list of rows as a mapping, so that one changed cell shows as one change."""
    if isinstance(value, list) and value and all(isinstance(row, Mapping) for row in value):
        return {f"row {number}": row for number, row in enumerate(value, 1)}
    return value


def _values(instance: Record) -> dict[str, Any]:
    fields = [field for field in instance._meta.concrete_fields if field.editable]
    return {str(field.verbose_name): getattr(instance, field.name, None) for field in fields}


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return "; ".join(_text(item) or "–" for item in value)
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {_text(item)}" for key, item in sorted(value.items()))
    return "" if value is None else str(value)
