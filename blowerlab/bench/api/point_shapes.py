"""Points and reading sets as JSON."""

from drf_spectacular.utils import extend_schema_serializer
from rest_framework import serializers

from blowerlab.api.limits import SETS_PER_REQUEST
from blowerlab.api.openapi.parts import QUANTITY_INPUT, list_of, nullable, ref
from blowerlab.api.quantities import expressed
from blowerlab.api.serializers import (
    BoundedList,
    Choice,
    Fragment,
    Output,
    Strict,
    quantity_field,
)
from blowerlab.bench import points, readings
from blowerlab.bench.amendments import MAX_REASON
from blowerlab.bench.models import Point, ReadingSet, Run, Verdict
from blowerlab.bench.setups import own_instruments
from calculations.units import Expressed, Kind, System


def _guarantee(stored: dict[str, str], units: System) -> dict[str, Expressed | str | None]:
    kinds = points.KINDS
    return {
        name: expressed(stored[name], kinds[name], units) if name in kinds else stored[name]
        for name in (*kinds, "geometry")
        if name in stored
    }


def _own_instruments(point: Point, units: System) -> list[dict[str, object]]:
    return [{"tag": one.tag, "measures": sorted(one.measures)} for one in own_instruments(point)]


def _values(
    stored: dict[str, list[str | None]], units: System
) -> dict[str, list[Expressed | None]]:
    return {
        name: [expressed(probe, kind, units) for probe in stored[name]]
        for name, kind in readings.KINDS.items()
        if name in stored
    }


def reason_input() -> serializers.CharField:
    return serializers.CharField(
        max_length=MAX_REASON,
        required=False,
        help_text="Why the terms change after readings. It is printed beside the verdict.",
    )


class PointSerializer(Output[Point]):
    guarantee = Fragment(ref("Guarantee"), _guarantee)
    weight = quantity_field(Kind.PERCENT)
    agreed_deviations = Fragment(list_of(ref("AgreedDeviationInput")))
    guarantee_changes = Fragment(
        list_of(ref("FileGuaranteeChange")), help_text="Those made after its first set."
    )
    meter = Fragment(nullable(ref("FileMeter")), help_text="As entered. Null if it is the test's.")
    instruments = Fragment(
        list_of(ref("OwnInstrument")),
        _own_instruments,
        source="*",
        help_text="These replace the test's on the quantities that they measure.",
    )

    class Meta:
        model = Point
        fields = [
            *("id", "name", "guarantee", "weight", "geometry", "meter", "instruments"),
            *("agreed_deviations", "guarantee_changes"),
        ]


class PointInputSerializer(Strict):
    name = serializers.CharField(max_length=100, required=False, allow_blank=True, allow_null=True)
    guarantee = Fragment(ref("GuaranteeInput"), help_text="Always the whole guarantee.")
    weight = Fragment(QUANTITY_INPUT, required=False, allow_null=True, help_text="In %.")
    geometry = serializers.CharField(
        max_length=300,
        required=False,
        allow_blank=True,
        help_text="The setting of vanes or valves as tested.",
    )


class OwnInstrumentInputSerializer(Strict):
    tag = serializers.CharField(max_length=300)
    measures = BoundedList(
        child=serializers.ChoiceField(list(readings.KINDS)), max_length=len(readings.KINDS)
    )


@extend_schema_serializer(component_name="PointInput")
class PointChangeSerializer(PointInputSerializer):
    meter = Fragment(
        ref("FileMeter"),
        required=False,
        allow_null=True,
        help_text="For all of this point's sets. Null gives it the test's.",
    )
    instruments = BoundedList(child=OwnInstrumentInputSerializer(), required=False, max_length=200)
    reason = reason_input()


class PointOutlineSerializer(Output[Point]):
    class Meta:
        model = Point
        fields = ["id", "name"]


class ReadingSetSerializer(Output[ReadingSet]):
    duration = quantity_field(Kind.DURATION)
    values = Fragment(ref("ReadingValues"), _values)

    class Meta:
        model = ReadingSet
        fields = [
            *("id", "run", "position", "time", "duration", "values", "source"),
            *("struck_at", "struck_reason"),
        ]


class NewReadingsSerializer(Strict):
    run = serializers.ChoiceField(
        Run.values, default=Run.MAIN.value, help_text="`drive` is a two-speed test's second run."
    )
    sets = BoundedList(
        child=Fragment(ref("ReadingSetInput")), min_length=1, max_length=SETS_PER_REQUEST
    )
    source = serializers.CharField(  # type: ignore[assignment]
        max_length=200, default="the API", help_text="What took the readings, for the history."
    )


class AddedReadingsSerializer(serializers.Serializer[object]):
    added = serializers.IntegerField(help_text="The sets that were stored now: 0 on a retry.")
    ids = serializers.ListField(
        child=serializers.UUIDField(),
        help_text="Of the sets that this request, or its first try, stored.",
    )
    verdict = Choice(Verdict, help_text="The test's, as it stands.")
    headline = Fragment(ref("Headline"))


class StrikeOutSerializer(Strict):
    reason = serializers.CharField(max_length=2000)
