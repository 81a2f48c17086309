"""A test's further tests in the REST API."""

from uuid import UUID

from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from blowerlab.api.openapi.parts import BINARY, IF_MATCH, list_of, ref
from blowerlab.api.serializers import BoundedList, Fragment, Input, Output, Reference
from blowerlab.api.views import routes, send_file
from blowerlab.bench.api.points import PartOfTest
from blowerlab.equipment.models import Instrument
from blowerlab.further import rules
from blowerlab.further.models import Attachment, FurtherTest
from calculations.testfile.further import MOST_INSTRUMENTS

FIELDS = ["name", "method", "tested_on", "instruments", "other_instruments", "values", "notes"]
VALUES = list_of(ref("FileFurtherEntry"))
OTHERS = list_of(ref("FileFurtherInstrument"))
NOT_REGISTERED = "Those that are not in the register."


class AttachmentSerializer(Output[Attachment]):
    url = serializers.SerializerMethodField()

    class Meta:
        model = Attachment
        fields = ["id", "name", "sha256", "url"]

    def get_url(self, attachment: Attachment) -> str:
        ids = attachment.further_test.test_id, attachment.further_test_id, attachment.pk
        address = reverse("api:further-tests-attachment", args=ids)
        return self.context["request"].build_absolute_uri(address)


class FurtherTestSerializer(Output[FurtherTest]):
    instruments = Reference(many=True, read_only=True)
    other_instruments = Fragment(OTHERS, help_text=NOT_REGISTERED)
    values = Fragment(VALUES, help_text="As they were entered. The test's result judges them.")
    attachments = AttachmentSerializer(many=True)

    class Meta:
        model = FurtherTest
        fields = ["id", *FIELDS, "attachments"]


class FurtherTestInputSerializer(Input):
    instruments = BoundedList(
        child=Reference(queryset=Instrument.objects.all()),
        max_length=MOST_INSTRUMENTS,
        required=False,
    )
    other_instruments = Fragment(OTHERS, required=False, help_text=NOT_REGISTERED)
    values = Fragment(VALUES, help_text="All of them: this list replaces the stored one.")

    class Meta:
        model = FurtherTest
        fields = FIELDS


@extend_schema_view(list=extend_schema(summary="List a test's further tests"))
class FurtherTests(PartOfTest[FurtherTest]):
    queryset = FurtherTest.objects.all()
    serializer_class = FurtherTestSerializer
    ordering = ("position", "id")

    def get_queryset(self) -> QuerySet[FurtherTest]:
        return self.test.further_tests.prefetch_related("instruments", "attachments")

    def retrieve(self, request: Request, test_id: UUID, pk: UUID) -> Response:
        """Read a further test"""
        return self.show(pk)

    @extend_schema(request=FurtherTestInputSerializer, parameters=[IF_MATCH])
    def create(self, request: Request, test_id: UUID) -> Response:
        """Add a further test

        Sound, vibration or anything else that the contract asks for beside BL 300.
        """
        fields = self.body(FurtherTestInputSerializer)

        def add() -> FurtherTest:
            self.lock(self.test)
            return rules.save_further_test(self.caller.user, self.test, None, **fields)

        return self.create_once(add)

    @extend_schema(request=FurtherTestInputSerializer)
    def partial_update(self, request: Request, test_id: UUID, pk: UUID) -> Response:
        """Change a further test, or enter its values"""
        fields = self.body(FurtherTestInputSerializer)
        with self.changing() as further:
            rules.save_further_test(self.caller.user, self.test, further, **fields)
            return self.show(pk)

    def destroy(self, request: Request, test_id: UUID, pk: UUID) -> Response:
        """Remove a further test in which nothing was measured"""
        with self.changing() as further:
            rules.remove_further_test(self.caller.user, further)
        return Response(status=204)

    @extend_schema(responses={(200, "*/*"): BINARY})
    @action(detail=True, url_path="attachments/<uuid:attachment_id>")
    def attachment(
        self, request: Request, test_id: UUID, pk: UUID, attachment_id: UUID
    ) -> HttpResponseBase:
        """Download an attachment of a further test"""
        attachment = get_object_or_404(self.get_object().attachments, pk=attachment_id)
        return send_file(attachment.file, attachment.name)


urlpatterns = routes({"tests/<uuid:test_id>/further-tests": FurtherTests})
