"""Orders for the lab's ERP: one request brings all units, and one tells how far each has come."""

from uuid import UUID

from django.db.models import Prefetch, QuerySet
from django_filters import FilterSet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.mixins import ListModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from blowerlab.accounts.models import Customer
from blowerlab.api.filters import by_id, exactly
from blowerlab.api.openapi.parts import QUANTITY_INPUT, list_of, nullable, ref
from blowerlab.api.serializers import (
    BoundedList,
    Choice,
    Fields,
    Fragment,
    Input,
    Output,
    Reference,
    Strict,
)
from blowerlab.api.views import Endpoint, routes
from blowerlab.bench.api.shapes import standard_conditions_input, tolerances_input
from blowerlab.bench.contract import TERMS
from blowerlab.bench.models import Method, Test, Verdict
from blowerlab.equipment.api.packages import PackageInputSerializer
from blowerlab.equipment.models import MACHINE, Package, Stand
from blowerlab.orders.models import Order, Unit
from blowerlab.orders.rules import save_order
from blowerlab.orders.schedule.entries import MAX_NAME
from blowerlab.orders.units import MAX_SERIAL, MOST_UNITS, add_units
from calculations.testfile.bl300 import MAX_POINTS

NAMES = ["external_id", "customer", "number", "maker", "model", "stand"]


class UnitTestSerializer(Output[Test]):
    verdict = Choice(Verdict, help_text="Provisional until the test is approved.")
    headline = Fragment(nullable(ref("Headline")), help_text="Show it with the verdict.")

    class Meta:
        model = Test
        fields = ["id", "status", "verdict", "headline"]


class UnitSerializer(Output[Unit]):
    serial_number = serializers.CharField(source="package.serial_number")
    tests = UnitTestSerializer(many=True, source="package.tests", help_text="Newest first.")

    class Meta:
        model = Unit
        fields = ["serial_number", "package", "tests"]


class OrderSerializer(Output[Order]):
    units = UnitSerializer(many=True)

    class Meta:
        model = Order
        fields = ["id", *NAMES, "units", "version", "created_at"]


class MachineSerializer(PackageInputSerializer):
    customer = checklist = None  # type: ignore[assignment]

    class Meta:
        model = Package
        fields = list(MACHINE)


class ScheduledPointSerializer(Strict):
    name = serializers.CharField(max_length=MAX_NAME, required=False)
    guarantee = Fragment(ref("GuaranteeInput"))
    weight = Fragment(QUANTITY_INPUT, required=False, help_text="In %.")


class NewOrderSerializer(Input):
    customer = Reference(queryset=Customer.objects.all(), help_text="Its id.")
    stand = Reference(queryset=Stand.objects.all(), required=False, allow_null=True)
    machine = MachineSerializer()
    checklist = Fragment(list_of(ref("ChecklistEntryInput")), required=False)
    tolerances = tolerances_input()
    standard_conditions = standard_conditions_input()
    schedule = BoundedList(child=ScheduledPointSerializer(), required=False, max_length=MAX_POINTS)
    serial_numbers = BoundedList(
        child=serializers.CharField(max_length=MAX_SERIAL), required=False, max_length=MOST_UNITS
    )
    manufactured_on = serializers.DateField(required=False, help_text="Of all those units.")

    class Meta:
        model = Order
        fields = [
            *(*NAMES, "machine", "checklist", *TERMS),
            *("standard_edition", "schedule", "serial_numbers", "manufactured_on"),
        ]


class OrderFilters(FilterSet):
    external_id = exactly("external_id")
    customer = by_id("customer", "customer")
    number = exactly("number")


@extend_schema_view(list=extend_schema(summary="List orders"))
class Orders(ListModelMixin, Endpoint[Order]):
    queryset = Order.objects.all()
    serializer_class = OrderSerializer
    filterset_class = OrderFilters

    def get_queryset(self) -> QuerySet[Order]:
        tests = Test.objects.filter(method=Method.BL300)
        return Order.objects.prefetch_related(
            Prefetch("units", Unit.objects.select_related("package")),
            Prefetch(
                "units__package__tests", tests.only("package", *UnitTestSerializer.Meta.fields)
            ),
        )

    def retrieve(self, request: Request, pk: UUID) -> Response:
        """Read an order"""
        return self.show(pk)

    @extend_schema(request=NewOrderSerializer)
    def create(self, request: Request) -> Response:
        """Record an order

        Each serial number gets a package, and a draft test with the order's schedule and terms.
        """
        fields = self.body(NewOrderSerializer)
        return self.create_once(lambda: self._record(fields), fields.get("external_id", ""))

    def _record(self, fields: Fields) -> Order:
        serial_numbers, day = fields.pop("serial_numbers", []), fields.pop("manufactured_on", None)
        order = save_order(self.caller.user, Order(**fields))
        add_units(self.caller.user, order, serial_numbers, manufactured_on=day)
        return order


urlpatterns = routes({"orders": Orders})
