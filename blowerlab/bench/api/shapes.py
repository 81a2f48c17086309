"""Tests, points and reading sets as JSON."""

from rest_framework import serializers

from blowerlab.accounts.models import Customer
from blowerlab.api.limits import SETS_PER_REQUEST
from blowerlab.api.openapi.parts import list_of, ref
from blowerlab.api.quantities import expressed
from blowerlab.api.serializers import (
    BoundedList,
    Choice,
    Fragment,
    Input,
    Output,
    Reference,
    Strict,
    quantity_field,
)
from blowerlab.bench import points, readings
from blowerlab.bench.models import Point, ReadingSet, Run, Test, Verdict
from blowerlab.equipment.models import Package, Stand
from calculations.moved import moved
from calculations.units import Expressed, Kind, System

DETAILS = ["external_id", "title", "tested_on", "place", "witness", "notes"]
TERMS = ["basis", "tolerances", "stand"]

__getattr__ = moved(__name__, {"reports.api.tests": "ReportOutlineSerializer"})


def _guarantee(stored: dict[str, str], units: System) -> dict[str, Expressed | None]:
    kinds = points.KINDS
    return {name: expressed(stored[name], kinds[name], units) for name in kinds if name in stored}


def _values(
    stored: dict[str, list[str | None]], units: System
) -> dict[str, list[Expressed | None]]:
    return {
        name: [expressed(probe, kind, units) for probe in stored[name]]
        for name, kind in readings.KINDS.items()
        if name in stored
    }


def _tolerances(
    stored: dict[str, dict[str, str | None]], units: System
) -> dict[str, dict[str, Expressed | None]]:
    return {
        name: {side: expressed(limit, Kind.PERCENT, units) for side, limit in band.items()}
        for name, band in stored.items()
    }


def tolerances_input() -> Fragment:
    help_text = "The contract's, in place of Table 4."
    return Fragment(ref("TolerancesInput"), required=False, help_text=help_text)


class PointSerializer(Output[Point]):
    guarantee = Fragment(ref("Guarantee"), _guarantee)
    agreed_deviations = Fragment(list_of(ref("AgreedDeviationInput")))

    class Meta:
        model = Point
        fields = ["id", "name", "guarantee", "agreed_deviations"]


class PointInputSerializer(Strict):
    name = serializers.CharField(max_length=100, required=False, allow_blank=True, allow_null=True)
    guarantee = Fragment(ref("GuaranteeInput"), help_text="Always the whole guarantee.")


class PointOutlineSerializer(Output[Point]):
    class Meta:
        model = Point
        fields = ["id", "name"]


class TestOutlineSerializer(Output[Test]):
    points = PointOutlineSerializer(many=True)

    class Meta:
        model = Test
        fields = ["id", "method", "status", "points"]


class TestSerializer(Output[Test]):
    verdict = Choice(Verdict, allow_null=True, help_text="Provisional until the test is approved.")
    serial_number = serializers.CharField(source="package.serial_number", allow_null=True)
    order_number = serializers.CharField(source="package.order_number", allow_null=True)
    package_external_id = serializers.CharField(source="package.external_id", allow_null=True)
    tolerances = Fragment(ref("Tolerances"), _tolerances)
    points = PointSerializer(many=True, help_text="A study has none: see its result.")

    class Meta:
        model = Test
        fields = [
            *("id", "method", "status", "verdict", "customer", "package", "package_external_id"),
            *("serial_number", "order_number", *DETAILS, *TERMS, "points"),
            *("version", "created_at", "updated_at"),
        ]


class TestInputSerializer(Input):
    stand = Reference(queryset=Stand.objects.all(), required=False, allow_null=True)
    tolerances = tolerances_input()
    inputs = Fragment(
        {"type": "object"},
        required=False,
        help_text="A study's whole test file, less `format`, `method` and `identity`.",
    )

    class Meta:
        model = Test
        fields = [*DETAILS, *TERMS, "inputs"]


class NewTestSerializer(TestInputSerializer):
    package = Reference(
        queryset=Package.objects.all(),
        required=False,
        allow_null=True,
        help_text="Its id. A BL 300 test needs one.",
    )
    customer = Reference(
        queryset=Customer.objects.all(), required=False, help_text="Needed without a package."
    )
    points = BoundedList(child=PointInputSerializer(), required=False, max_length=points.MAX_POINTS)

    class Meta:
        model = Test
        fields = ["method", "package", "customer", *DETAILS, *TERMS, "points", "inputs"]


class ImportSerializer(serializers.Serializer[object]):
    customer = Reference(queryset=Customer.objects.all(), help_text="The customer's id.")
    external_id = serializers.CharField(max_length=100, required=False, help_text="For the test.")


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


class StrikeOutSerializer(Strict):
    reason = serializers.CharField(max_length=2000)
