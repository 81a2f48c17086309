"""The bench's tests, each with its report, of which the bench itself knows nothing."""

from collections.abc import Mapping

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from blowerlab.api.serializers import Choice
from blowerlab.api.views import routes
from blowerlab.bench.api import shapes, tests
from blowerlab.bench.models import Test
from reports.models import ISSUED, Report


class ReportOutlineSerializer(serializers.Serializer[Report]):
    id = serializers.UUIDField()
    number = serializers.CharField()
    revision = serializers.IntegerField()
    status = Choice(ISSUED, source="state")


class TestSerializer(shapes.TestSerializer):
    report = serializers.SerializerMethodField(help_text="The last that was issued.")

    class Meta(shapes.TestSerializer.Meta):
        fields = [*shapes.TestSerializer.Meta.fields, "report"]

    @extend_schema_field(ReportOutlineSerializer(allow_null=True))
    def get_report(self, test: Test) -> Mapping[str, object] | None:
        last = next((report for report in test.reports.all() if report.is_issued), None)
        return ReportOutlineSerializer(last).data if last else None


class Tests(tests.Tests):
    serializer_class = TestSerializer

    def get_queryset(self) -> QuerySet[Test]:
        return super().get_queryset().prefetch_related("reports")


urlpatterns = routes({"tests": Tests})
