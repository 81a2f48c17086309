"""Customers. They are served from here because `accounts` lies beneath the API."""

from uuid import UUID

from django.db.models import QuerySet
from django_filters import FilterSet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.mixins import ListModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from blowerlab.accounts.customers import save_customer
from blowerlab.accounts.models import Customer
from blowerlab.api.filters import exactly
from blowerlab.api.serializers import Input, Output
from blowerlab.api.views import READING, Endpoint, assign, routes


class CustomerInputSerializer(Input):
    class Meta:
        model = Customer
        fields = ["external_id", "name", "address"]


class CustomerSerializer(Output[Customer]):
    class Meta:
        model = Customer
        fields = ["id", "external_id", "name", "address", "version", "created_at"]


class CustomerFilters(FilterSet):
    external_id = exactly("external_id")
    name = exactly("name")


@extend_schema_view(list=extend_schema(summary="List customers"))
class Customers(ListModelMixin, Endpoint[Customer]):
    queryset = Customer.objects.all()
    serializer_class = CustomerSerializer
    filterset_class = CustomerFilters
    for_customer_tokens = READING

    def get_queryset(self) -> QuerySet[Customer]:
        own = self.caller.customer_id
        return Customer.objects.filter(pk=own) if own else Customer.objects.all()

    def retrieve(self, request: Request, pk: UUID) -> Response:
        """Read a customer"""
        return self.show(pk)

    @extend_schema(request=CustomerInputSerializer)
    def create(self, request: Request) -> Response:
        """Add a customer"""
        new = Customer(**self.body(CustomerInputSerializer))
        return self.create_once(lambda: save_customer(self.caller.user, new), new.external_id)

    @extend_schema(request=CustomerInputSerializer)
    def partial_update(self, request: Request, pk: UUID) -> Response:
        """Change a customer"""
        fields = self.body(CustomerInputSerializer)
        with self.changing(fields.get("external_id", "")) as customer:
            save_customer(self.caller.user, assign(customer, fields))
            return self.show(pk)


urlpatterns = routes({"customers": Customers})
