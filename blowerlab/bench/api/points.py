from functools import cached_property
from uuid import UUID

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django_filters import FilterSet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.decorators import action
from rest_framework.mixins import ListModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from blowerlab.accounts.models import User
from blowerlab.api import retries
from blowerlab.api.filters import one_of
from blowerlab.api.openapi.parts import IF_MATCH
from blowerlab.api.paging import Row
from blowerlab.api.serializers import Fields
from blowerlab.api.views import READING, Endpoint
from blowerlab.bench import points, readings, setups
from blowerlab.bench.api import point_shapes as shapes
from blowerlab.bench.api.tests import visible_tests
from blowerlab.bench.models import Point, ReadingSet, Run, Test
from blowerlab.bench.standing import read_ahead
from calculations.errors import InputError, Problem, reject


class PartOfTest(ListModelMixin, Endpoint[Row]):
    for_customer_tokens = READING

    @cached_property
    def test(self) -> Test:
        return get_object_or_404(visible_tests(self.caller), pk=self.kwargs["test_id"])

    def versioned(self, record: Row) -> Test:
        return self.test


@extend_schema_view(list=extend_schema(summary="List a test's guarantee points"))
class Points(PartOfTest[Point]):
    queryset = Point.objects.all()
    serializer_class = shapes.PointSerializer
    ordering = ("position", "id")

    def get_queryset(self) -> QuerySet[Point]:
        return self.test.points.all()

    def retrieve(self, request: Request, test_id: UUID, pk: UUID) -> Response:
        """Read a guarantee point"""
        return self.show(pk)

    @extend_schema(request=shapes.PointInputSerializer, parameters=[IF_MATCH])
    def create(self, request: Request, test_id: UUID) -> Response:
        """Add a guarantee point"""
        entry = self.body(shapes.PointInputSerializer)

        def add() -> Point:
            self.lock(self.test)
            try:
                return points.add_points(self.caller.user, self.test, [entry])[0]
            except InputError as error:
                raise InputError(Problem(p.path[1:], p.message) for p in error.problems) from None

        return self.create_once(add)

    @extend_schema(request=shapes.PointChangeSerializer)
    def partial_update(self, request: Request, test_id: UUID, pk: UUID) -> Response:
        """Change a guarantee point"""
        fields = self.body(shapes.PointChangeSerializer)
        own = {name: fields.pop(name) for name in fields.keys() & {"meter", "instruments"}}
        with self.changing() as point:
            if own:
                _change_setup(self.caller.user, point, own)
            stored = {"name": point.name, "guarantee": point.guarantee}
            points.update_point(self.caller.user, point, **{**stored, **fields})
            return self.show(pk)

    def destroy(self, request: Request, test_id: UUID, pk: UUID) -> Response:
        """Remove a point that has no readings"""
        with self.changing() as point:
            points.remove_point(self.caller.user, point)
        return Response(status=204)


class ReadingFilters(FilterSet):
    run = one_of("run", Run)


@extend_schema_view(list=extend_schema(summary="List a point's reading sets"))
class Readings(PartOfTest[ReadingSet]):
    queryset = ReadingSet.objects.all()
    serializer_class = shapes.ReadingSetSerializer
    filterset_class = ReadingFilters
    ordering = ("-run", "position")  # main before drive

    @cached_property
    def point(self) -> Point:
        return get_object_or_404(self.test.points, pk=self.kwargs["point_id"])

    def get_queryset(self) -> QuerySet[ReadingSet]:
        return self.point.sets.all()

    @extend_schema(
        request=shapes.NewReadingsSerializer,
        responses=shapes.AddedReadingsSerializer,
        parameters=[IF_MATCH],
    )
    def create(self, request: Request, test_id: UUID, point_id: UUID) -> Response:
        """Add reading sets

        All of them are stored, or none. A set that the run already counts, with the same time and
        values, is not added again.
        """
        rows, fields = self.get_queryset(), self.body(shapes.NewReadingsSerializer)
        read_ahead(self.test)
        ids, is_new = retries.once(request, rows, lambda: self._add(fields))
        added, test = len(ids) if is_new else 0, self.test
        return Response(
            {"added": added, "ids": ids, "verdict": test.verdict, "headline": test.headline},
            201 if added else 200,
            headers={"ETag": f'"{test.version}"'},
        )

    @extend_schema(request=shapes.StrikeOutSerializer, parameters=[IF_MATCH])
    @action(detail=True, methods=["post"], url_path="strike-out")
    def strike_out(self, request: Request, test_id: UUID, point_id: UUID, pk: UUID) -> Response:
        """Strike out a reading set

        It no longer counts, and stays in the record and in the report's log.
        """
        reason = self.body(shapes.StrikeOutSerializer)["reason"]
        with self.changing() as reading_set:
            readings.strike_out(self.caller.user, reading_set, reason)
            return self.show(pk)

    def _add(self, fields: Fields) -> list[ReadingSet]:
        self.lock(self.test)
        get_object_or_404(Point, pk=self.point.pk)  # it may have gone while this request waited
        try:
            return readings.add_reading_sets(self.caller.user, self.point, **fields)
        except InputError as error:
            raise InputError(map(_in_body, error.problems)) from None


def _change_setup(user: User, point: Point, own: Fields) -> None:
    kept = [{"tag": one.tag, "measures": one.measures} for one in setups.own_instruments(point)]
    instruments: dict[str, list[str]] = {}
    for one in own.get("instruments", kept):
        if one.keys() != {"tag", "measures"}:
            reject("instruments", "Give each its tag, and what it measures.")
        instruments.setdefault(one["tag"], []).extend(one["measures"])
    setups.set_own_setup(user, point, meter=own.get("meter", point.meter), instruments=instruments)


def _in_body(problem: Problem) -> Problem:
    of_a_set = problem.path and isinstance(problem.path[0], int)
    return Problem(("sets", *problem.path), problem.message) if of_a_set else problem
