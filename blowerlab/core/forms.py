"""Form fields for numbers with units, and the way every form shows a rule's refusal."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from html import escape
from typing import Unpack

from django import forms
from django.forms.renderers import TemplatesSetting
from django.forms.utils import flatatt
from django.utils.html import format_html
from django.utils.safestring import SafeString

from blowerlab.core import preferences
from blowerlab.core.errors import RefusedError
from blowerlab.core.form_arguments import Attributes, FieldOptions
from calculations.errors import InputError
from calculations.units import (
    Kind,
    UnitError,
    default_unit,
    parse_number,
    parse_quantity,
    unit_label,
    units_for,
)


class Renderer(TemplatesSetting):
    form_template_name = "core/form.html"
    field_template_name = "core/field.html"


class NumberInput(forms.TextInput):
    """Plain text: a browser's own number input discards what it cannot read."""

    def __init__(self, attrs: Attributes | None = None) -> None:
        super().__init__({"class": "number", "autocomplete": "off", **(attrs or {})})

    def format_value(self, value: object) -> str | None:
        if isinstance(value, float | int):
            return preferences.localized(repr(value).removesuffix(".0"))
        return super().format_value(value)


class NumberField(forms.Field):
    """A number without a unit, in the user's number format."""

    widget = NumberInput

    def to_python(self, value: object) -> float | None:
        if value is None or not str(value).strip():
            return None
        try:
            return float(parse_number(str(value), preferences.current().decimal_mark))
        except UnitError as error:
            raise forms.ValidationError(str(error)) from None


class QuantityWidget(forms.Widget):
    """A number beside a choice of units, posted as `name` and `name_unit`."""

    template_name = "core/quantity_widget.html"

    def __init__(self, kind: Kind, units: Mapping[str, str]) -> None:
        super().__init__()
        self.kind = kind
        self.units = units

    def value_from_datadict(
        self, data: Mapping[str, str], files: object, name: str
    ) -> tuple[str, str]:
        return data.get(name, ""), data.get(f"{name}_unit", "")

    def get_context(self, name: str, value: object, attrs: Attributes | None) -> dict[str, object]:
        context = super().get_context(name, None, attrs)
        if isinstance(value, tuple):
            number, unit = value  # as typed, to be corrected
        else:
            number, _, unit = str(value or "").partition(" ")
            number = preferences.localized(number)
        system = preferences.current().units
        context["widget"].update(
            number=number,
            unit=unit or self.units.get(system) or default_unit(self.kind, system),
            units=[(symbol, unit_label(symbol)) for symbol in units_for(self.kind)],
        )
        return context


class QuantityField(forms.Field):
    """A number and its unit. Cleans to text as the test file takes it ("14.20 psia"), or "".

    `units` maps "si" and "us" to the unit offered first, where the kind's own is not the usual one.
    """

    def __init__(
        self, kind: Kind, units: Mapping[str, str] | None = None, **options: Unpack[FieldOptions]
    ) -> None:
        super().__init__(widget=QuantityWidget(kind, units or {}), **options)
        self.kind = kind

    def to_python(self, value: object) -> str:
        number, unit = value if isinstance(value, tuple) else (str(value or ""), "")
        if not number.strip():
            return ""
        mark = preferences.current().decimal_mark
        try:
            quantity = parse_quantity(
                number, self.kind, default_unit=unit or None, decimal_mark=mark
            )
        except UnitError as error:
            raise forms.ValidationError(str(error)) from None
        return str(quantity)


class LinesField(forms.CharField):
    """Text of several lines. A browser ends each with two characters; one is kept and counted."""

    widget = forms.Textarea

    def to_python(self, value: object) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self, attrs: Attributes | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%d")


class LongSelect(forms.Select):
    """For a flat list of many choices. Django's own select renders a template for each one."""

    def render(
        self, name: str, value: object, attrs: Attributes | None = None, renderer: object = None
    ) -> SafeString:
        chosen = "" if value is None else str(value)
        options = "".join(
            f'<option value="{escape(str(key))}"{" selected" if str(key) == chosen else ""}>'
            f"{escape(str(label))}</option>"
            for key, label in self.choices
        )
        attributes = flatatt({"name": name, **self.build_attrs(self.attrs, attrs)})
        return format_html("<select{}>{}</select>", attributes, SafeString(options))


@contextmanager
def errors_shown_on(form: forms.BaseForm) -> Iterator[None]:
    """Turn a rule's refusal into messages on the form, each beside the field that it names.

    if form.is_valid():
        with errors_shown_on(form):
            save_package(user, form.instance)
            return redirect(...)
    return render(...)
    """
    try:
        yield
    except InputError as error:
        for problem in error.problems:
            form.add_error(_field_at(form, problem.path), problem.message)
    except RefusedError as error:
        form.add_error(None, str(error))


def _field_at(form: forms.BaseForm, path: tuple[str | int, ...]) -> str | None:
    """The field named by the longest end of the path: `inlet.length` finds `inlet_length`."""
    names = ("_".join(map(str, path[start:])) for start in range(len(path)))
    return next((name for name in names if name in form.fields), None)
