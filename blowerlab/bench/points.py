"""The rules for guarantee points and their agreed deviations."""

from collections.abc import Iterable, Mapping
from datetime import date

from blowerlab.accounts.access import require_staff
from blowerlab.accounts.models import User
from blowerlab.bench.editing import editing
from blowerlab.bench.models import Point, Test
from blowerlab.core import history
from blowerlab.core.errors import RefusedError, problems_under, validate
from blowerlab.core.quantities import as_stored
from calculations.bl300.quantities import GUARANTEE_QUANTITIES
from calculations.errors import InputError, Problem
from calculations.guidance import check_guarantee
from calculations.testfile.bl300 import MAX_POINTS, AgreedDeviation
from calculations.testfile.fields import problems_in

KINDS = {name: quantity.kind for name, quantity in GUARANTEE_QUANTITIES.items()}


def add_points(
    user: User, test: Test, entries: Iterable[Mapping[str, object]], *, version: int | None = None
) -> list[Point]:
    """Add points, all or none. Each entry has a `guarantee` and may have a `name`.

    A problem's path starts with its entry's index.
    """
    require_staff(user)
    if test.is_study:
        raise RefusedError("Only a BL 300 test has guarantee points.")
    with editing(test, version):
        last = Point.objects.filter(test=test).last()
        points, problems = [], []
        for index, entry in enumerate(entries):
            position = (last.position if last else 0) + index + 1
            point = Point(test=test, position=position)
            try:
                _fill(point, str(entry.get("name") or f"Point {position}"), entry.get("guarantee"))
            except InputError as error:
                problems += problems_under(error, index)
            points.append(point)
        if problems:
            raise InputError(problems)
        if test.points.count() + len(points) > MAX_POINTS:
            raise RefusedError(f"A test has at most {MAX_POINTS} points.")
        for point in Point.objects.bulk_create(points):
            changes = history.differences({}, point.guarantee)
            history.record(user, test, f"Added the point “{point}”", changes)
    return points


def update_point(
    user: User,
    point: Point,
    *,
    name: str,
    guarantee: Mapping[str, object],
    version: int | None = None,
) -> Point:
    require_staff(user)
    with editing(point.test, version):
        stored = Point.objects.get(pk=point.pk)
        _fill(point, name or stored.name, guarantee)
        point.save(update_fields=["name", "guarantee"])
        before, after = ({"name": one.name, **one.guarantee} for one in (stored, point))
        if changes := history.differences(before, after):
            history.record(user, point.test, f"Changed the point “{point}”", changes)
    return point


def remove_point(user: User, point: Point, *, version: int | None = None) -> None:
    require_staff(user)
    with editing(point.test, version):
        if point.sets.exists():
            raise RefusedError("This point has readings, so it stays in the record.")
        changes = history.differences(point.guarantee, {})
        history.record(user, point.test, f"Removed the point “{point}”", changes)
        point.delete()


def copy_points(user: User, test: Test, source: Test) -> list[Point]:
    """Take over another test's guarantees, but none of its readings or agreed deviations."""
    return add_points(user, test, source.points.values("name", "guarantee"))


def agree_deviation(
    user: User, point: Point, *, check: str, reason: str, agreed_by: str, agreed_on: date | str
) -> None:
    """Record that the parties accept a violated check. It replaces an earlier one for the check."""
    entry = {"check": check, "reason": reason, "agreed_by": agreed_by, "agreed_on": str(agreed_on)}
    if problems := problems_in(AgreedDeviation, entry):
        raise InputError(problems)
    _set_deviation(user, point, check, entry)


def withdraw_deviation(user: User, point: Point, check: str) -> None:
    _set_deviation(user, point, check, {})


def _set_deviation(user: User, point: Point, check: str, entry: dict[str, str]) -> None:
    require_staff(user)
    with editing(point.test):
        point.refresh_from_db(fields=["agreed_deviations"])
        by_check = {deviation["check"]: deviation for deviation in point.agreed_deviations}
        changes = history.differences(by_check.get(check, {}), entry)
        point.agreed_deviations = list(filter(None, {**by_check, check: entry}.values()))
        point.save(update_fields=["agreed_deviations"])
        if changes:
            verb = "Recorded" if entry else "Withdrew"
            history.record(user, point.test, f"{verb} an agreed deviation for “{point}”", changes)


def _fill(point: Point, name: str, guarantee: object) -> None:
    if problems := check_guarantee(guarantee):
        raise InputError(Problem(("guarantee", *one.path), one.message) for one in problems)
    assert isinstance(guarantee, Mapping)
    point.name, point.guarantee = name, as_stored(guarantee, KINDS)
    validate(point)
