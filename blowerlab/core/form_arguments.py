"""The types of what Django's forms and fields take, for subclasses that pass it on.

class ReasonField(forms.CharField):
    def __init__(self, **options: Unpack[FieldOptions]) -> None:
        super().__init__(max_length=300, **options)
"""

from collections.abc import Mapping
from typing import TypedDict

from django.core.files.uploadedfile import UploadedFile
from django.utils.datastructures import MultiValueDict

# `request.POST or None` and `request.FILES or None`: without them a form is unbound.
Posted = Mapping[str, object] | None
Uploaded = MultiValueDict[str, UploadedFile] | None
# A widget's HTML attributes.
Attributes = dict[str, object]


class FormOptions(TypedDict, total=False):
    auto_id: bool | str
    prefix: str | None
    initial: dict[str, object] | None
    label_suffix: str | None
    empty_permitted: bool
    use_required_attribute: bool | None


class FieldOptions(TypedDict, total=False):
    """All but the widget, which a subclass usually chooses."""

    required: bool
    label: str | None
    initial: object
    help_text: str
    error_messages: dict[str, str] | None
    disabled: bool
