"""The parts of every app's serializers. They check a body's shape, and rules check the rest."""

from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from typing import Any

from django.db.models import Model
from drf_spectacular.drainage import set_override
from rest_framework import serializers
from rest_framework.validators import UniqueValidator

from blowerlab.api.openapi.parts import QUANTITY, nullable
from blowerlab.api.paging import Row
from blowerlab.api.quantities import expressed
from calculations.testfile.fields import MAX_PROBLEMS
from calculations.units import Kind, System
from calculations.units.numbers import quoted

Fields = dict[str, Any]  # a checked body, by field


class Output(serializers.ModelSerializer[Row]):
    def get_extra_kwargs(self) -> dict[str, object]:
        given = super().get_extra_kwargs()
        return {name: {"read_only": True, **given.get(name, {})} for name in self.Meta.fields}


class Strict(serializers.Serializer[Model]):
    """An unknown field is an error, so that a misspelt one is never dropped unnoticed."""

    def to_internal_value(self, data: object) -> Fields:
        unknown = (name for name in data if name not in self.fields) if type(data) is dict else ()
        message = ["There is no such field, or it cannot be written here."]
        errors = {quoted(name)[1:-1]: message for name in islice(unknown, MAX_PROBLEMS)}
        try:
            values = super().to_internal_value(data)
        except serializers.ValidationError as error:
            raise serializers.ValidationError(
                {**errors, **serializers.as_serializer_error(error)}
            ) from None
        if errors:
            raise serializers.ValidationError(errors)
        return values


class Input(Strict, serializers.ModelSerializer[Model]):
    """Uniqueness is left to the rules, which a retry does not reach."""

    def get_validators(self) -> list[Any]:
        return []

    def get_uniqueness_extra_kwargs(self, *arguments: object) -> Any:
        return arguments[-1], {}

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        field_class, options = super().build_standard_field(field_name, model_field)
        checks = options.get("validators", [])
        options["validators"] = [one for one in checks if not isinstance(one, UniqueValidator)]
        return field_class, options


class Fragment(serializers.Field[object, object, object, object]):
    """A part of the test file. On the way out, `show` converts it to the caller's units."""

    def __init__(
        self,
        schema: Mapping[str, object],
        show: Callable[[Any, System], object] | None = None,
        **options: Any,
    ) -> None:
        super().__init__(**options)
        self.show = show
        set_override(self, "field", dict(schema))

    def to_internal_value(self, data: object) -> object:
        return data

    def to_representation(self, value: object) -> object:
        return self.show(value, self.context["units"]) if self.show else value


class BoundedList(serializers.ListField):
    """Too long a list is refused before its items are looked at."""

    def run_child_validation(self, data: list[Any]) -> list[Any]:
        if self.max_length and len(data) > self.max_length:
            self.fail("max_length", max_length=self.max_length)
        return super().run_child_validation(data)


class Reference(serializers.PrimaryKeyRelatedField[Model]):
    """Another record, by its id."""

    default_error_messages = {"does_not_exist": "There is no record with this id."}

    def __init__(self, **options: Any) -> None:
        super().__init__(pk_field=serializers.UUIDField(), **options)


class Choice(serializers.ChoiceField):
    """One of the values, or null where the record has none."""

    def __init__(self, values: Iterable[str], **options: Any) -> None:
        super().__init__([str(value) for value in values], read_only=True, **options)

    def to_representation(self, value: str) -> Any:
        return value or None


def quantity_field(kind: Kind, **options: Any) -> Fragment:
    return Fragment(nullable(QUANTITY), lambda text, units: expressed(text, kind, units), **options)
