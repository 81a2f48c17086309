"""The check that keeps a form, opened some time ago, from undoing what was saved since.

The page carries a digest of each value that it showed. So the check needs no version in the
record, and a change to some other part of that record does not trip it.
"""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from django import forms
from django.db import models, transaction
from django.http import HttpRequest
from django.utils.html import format_html

OVERTAKEN = "Someone changed this after you opened it, so nothing was saved."
SAVE_AGAIN = "Save again to replace their change with what is in this form."
MOST_NAMED = 8


class ConflictCheck(forms.BaseForm):
    """Mix into a form whose initial values, bound or not, are what is stored now.

    `core/form.html` and `core/form_errors.html` put `opened` into the page. A form that is refused
    keeps what was typed and says what is stored; sent again, it is saved.
    """

    is_new = False  # a record that is not stored yet has nothing to conflict with

    def opened(self) -> str:
        digests = "" if self.is_new else " ".join(self._digests)
        return format_html('<input type="hidden" name="{}" value="{}">', self._opened_name, digests)

    def full_clean(self) -> None:
        stored = self._digests if self.is_bound else {}
        super().full_clean()
        if self.is_new or not (opened := set(self.data.get(self._opened_name, "").split())):
            return
        if opened != stored.keys():
            newer = [_as_stored(field) for digest, field in stored.items() if digest not in opened]
            more = ["There is more."] if len(newer) > MOST_NAMED else []
            self.add_error(None, " ".join([OVERTAKEN, *newer[:MOST_NAMED], *more, SAVE_AGAIN]))

    @property
    def _opened_name(self) -> str:
        return self.add_prefix("opened")

    @cached_property
    def _digests(self) -> dict[str, forms.BoundField]:
        """Taken before cleaning, which may add a field that asks the user something."""
        return {
            hashlib.sha256(f"{field.name}={_plain(field)}".encode()).hexdigest()[:10]: field
            for field in self
            if not field.is_hidden
        }


@contextmanager
def held(request: HttpRequest, rows: models.QuerySet) -> Iterator[None]:
    """Lock the rows while a form is checked and saved, so that two at one moment take turns."""
    if request.method != "POST":
        yield
        return
    with transaction.atomic():
        list(rows.select_for_update(no_key=True))
        yield


def _plain(field: forms.BoundField) -> str:
    value = field.initial
    if isinstance(field.field, forms.ModelChoiceField):
        value = field.field.prepare_value(value)
    if isinstance(value, list | tuple | set):
        return ", ".join(sorted(map(str, value)))
    return "" if value is None else str(value)


def _as_stored(field: forms.BoundField) -> str:
    label, value = field.field.widget.attrs.get("aria-label", field.label), _plain(field)
    if isinstance(field.field, forms.BooleanField):
        return f"“{label}” is now {'on' if field.initial else 'off'}."
    choices = {str(key): name for key, name in getattr(field.field, "choices", ())}
    shown = choices.get(value, value)
    return f"{label} is now “{shown}”." if shown else f"{label} is now empty."
