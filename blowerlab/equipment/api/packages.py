from typing import Any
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
from blowerlab.api.openapi.parts import NUMBER, QUANTITY_INPUT, list_of, ref
from blowerlab.api.problems import fault
from blowerlab.api.quantities import expressed
from blowerlab.api.serializers import (
    BoundedList,
    Fragment,
    Input,
    Output,
    Reference,
    quantity_field,
)
from blowerlab.api.views import READING, Endpoint, assign, under
from blowerlab.bench.api.shapes import PointInputSerializer, TestOutlineSerializer, tolerances_input
from blowerlab.bench.models import Basis, Point, Test
from blowerlab.bench.points import add_points
from blowerlab.bench.rules import create_test
from blowerlab.core.quantities import as_stored
from blowerlab.equipment.models import Package
from blowerlab.equipment.packages import QUANTITIES, save_checklist, save_package
from calculations.bl300.checklist import ITEMS_BY_ID
from calculations.errors import reject
from calculations.testfile.bl300 import MAX_POINTS
from calculations.units import Kind, System

FIELDS = [
    *("external_id", "customer", "maker", "model", "serial_number", "order_number"),
    *("manufactured_on", "kind", "volume_ratio", "impeller_diameter", "variable_speed"),
    *("variable_flow", "liquid_cooled", "rated_voltage", "checklist"),
]
TERMS = ("basis", "tolerances")


def _checklist(entries: list[dict[str, Any]], units: System) -> list[dict[str, Any]]:
    return [
        {
            "item": entry["item"],
            "status": entry["status"],
            "value": (kind := ITEMS_BY_ID[entry["item"]].kind)
            and expressed(entry.get("value"), kind, units),
            "note": entry.get("note", ""),
            "reproduced": entry.get("reproduced", False),
        }
        for entry in entries
    ]


class PackageSerializer(Output):
    impeller_diameter = quantity_field(Kind.LENGTH)
    rated_voltage = quantity_field(Kind.VOLTAGE)
    checklist = Fragment(list_of(ref("ChecklistEntry")), _checklist, help_text="The stated items.")
    tests = TestOutlineSerializer(many=True, help_text="Newest first.")

    class Meta:
        model = Package
        fields = ["id", *FIELDS, "tests", "version", "created_at"]


class PackageInputSerializer(Input):
    customer = Reference(
        queryset=Customer.objects.all(),
        required=False,
        help_text="Its id. Only a token that is tied to a customer may leave it out.",
    )
    volume_ratio = Fragment(
        NUMBER,
        required=False,
        allow_null=True,
        help_text="A positive displacement machine needs it: 1 for a lobe blower.",
    )
    impeller_diameter = Fragment(QUANTITY_INPUT, required=False, allow_null=True)
    rated_voltage = Fragment(QUANTITY_INPUT, required=False, allow_null=True)
    checklist = Fragment(
        list_of(ref("ChecklistEntryInput")),
        required=False,
        help_text="Appendix A. It replaces the whole checklist; a report needs all 24 items.",
    )

    class Meta:
        model = Package
        fields = FIELDS

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        kinds = {**QUANTITIES, "volume_ratio": Kind.NUMBER}
        given = {name: attrs[name] for name in kinds if name in attrs}
        for name in (name for name, raw in given.items() if isinstance(raw, list)):
            reject(name, "Give one value, not a list.")
        attrs |= dict.fromkeys(given, "") | as_stored(given, kinds)
        if "volume_ratio" in attrs:
            attrs["volume_ratio"] = float(attrs["volume_ratio"]) if attrs["volume_ratio"] else None
        return attrs


class NewPackageSerializer(PackageInputSerializer):
    points = BoundedList(
        child=PointInputSerializer(),
        required=False,
        max_length=MAX_POINTS,
        help_text="With guarantee points, the package's draft test is started too.",
    )
    basis = serializers.ChoiceField(Basis.values, required=False, help_text="Of that test.")
    tolerances = tolerances_input()

    class Meta:
        model = Package
        fields = [*FIELDS, "points", *TERMS]


class PackageFilters(FilterSet):
    external_id = exactly("external_id")
    customer = by_id("customer", "customer")
    serial_number = exactly("serial_number")
    order_number = exactly("order_number")
    model = exactly("model")


@extend_schema_view(list=extend_schema(summary="List packages"))
class Packages(ListModelMixin, Endpoint):
    queryset = Package.objects.all()
    serializer_class = PackageSerializer
    filterset_class = PackageFilters
    for_customer_tokens = (*READING, "create")

    def get_queryset(self) -> QuerySet[Package]:
        packages = Package.objects.prefetch_related(
            Prefetch("tests", Test.objects.only("package", "method", "status")),
            Prefetch("tests__points", Point.objects.only("test", "name")),
        )
        own = self.caller.customer_id
        return packages.filter(customer=own) if own else packages

    def retrieve(self, request: Request, pk: UUID) -> Response:
        """Read a package"""
        return self.show(pk)

    @extend_schema(request=NewPackageSerializer)
    def create(self, request: Request) -> Response:
        """Record a package

        With `points`, its draft test is started in the same step, and is the first of `tests`.
        A token that is tied to a customer may do this for that customer, without `checklist`.
        """
        if own := self.caller.customer_id:
            self._require_own(own)
        fields = self.body(NewPackageSerializer)
        if "customer" not in fields:
            fields["customer_id"] = own or reject("customer", "This field is required.")
        return self.create_once(lambda: self._record(fields), fields.get("external_id", ""))

    @extend_schema(request=PackageInputSerializer)
    def partial_update(self, request: Request, pk: UUID) -> Response:
        """Change a package or its checklist

        Its open tests are evaluated afresh. Issued reports stay as they are.
        """
        fields = self.body(PackageInputSerializer)
        checklist = fields.pop("checklist", None)
        with self.changing(fields.get("external_id", "")) as package:
            save_package(self.caller.user, assign(package, fields))
            if checklist is not None:
                with under("checklist"):
                    save_checklist(self.caller.user, package, checklist)
            return self.show(pk)

    def _require_own(self, own: UUID) -> None:
        """Checked before the id is looked up, so the answer says nothing of other customers."""
        if str(self.sent.get("customer", own)).lower() != str(own):
            raise fault("forbidden", "customer", "This token is tied to one customer. Omit this.")
        if self.sent.get("checklist"):
            raise fault("forbidden", "checklist", "The lab states the checklist. Omit this.")

    def _record(self, fields: dict[str, Any]) -> Package:
        user = self.caller.user
        points, checklist = fields.pop("points", []), fields.pop("checklist", [])
        terms = {name: fields.pop(name) for name in TERMS if name in fields}
        if terms and not points:
            reject(next(iter(terms)), "This is a term of the test, so it needs points.")
        package = save_package(user, Package(**fields))
        with under("checklist"):
            save_checklist(user, package, checklist)
        if points:
            test = create_test(user, package=package, **terms)
            with under("points"):
                add_points(user, test, points)
        return package
