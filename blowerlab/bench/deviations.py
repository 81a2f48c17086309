"""Agreed deviations: a violated check that the parties accept."""

from collections.abc import Iterable
from datetime import date

from blowerlab.accounts.access import require_staff
from blowerlab.accounts.models import User
from blowerlab.bench.editing import editing
from blowerlab.bench.models import Point
from blowerlab.core import history
from calculations.errors import InputError
from calculations.testfile.bl300 import AgreedDeviation
from calculations.testfile.fields import problems_in


def agree_deviation(
    user: User,
    point: Point,
    *,
    check: str,
    reason: str,
    agreed_by: str,
    agreed_on: date | str,
    also: Iterable[Point] = (),
) -> None:
    """Record the agreement at this point, and `also` at others of its test.

    It replaces an earlier one for the check.
    """
    entry = {"check": check, "reason": reason, "agreed_by": agreed_by, "agreed_on": str(agreed_on)}
    if problems := problems_in(AgreedDeviation, entry):
        raise InputError(problems)
    _set_deviation(user, [point, *also], check, entry)


def withdraw_deviation(user: User, point: Point, check: str) -> None:
    _set_deviation(user, [point], check, {})


def _set_deviation(user: User, points: list[Point], check: str, entry: dict[str, str]) -> None:
    require_staff(user)
    test = points[0].test
    assert all(point.test_id == test.pk for point in points)
    with editing(test):
        for point in points:
            point.refresh_from_db(fields=["agreed_deviations"])
            by_check = {deviation["check"]: deviation for deviation in point.agreed_deviations}
            changes = history.differences(by_check.get(check, {}), entry)
            point.agreed_deviations = list(filter(None, {**by_check, check: entry}.values()))
            point.save(update_fields=["agreed_deviations"])
            if changes:
                verb = "Recorded" if entry else "Withdrew"
                history.record(user, test, f"{verb} an agreed deviation for “{point}”", changes)
