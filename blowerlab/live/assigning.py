"""The rules for which run a stand is working on, and for what is read by hand meanwhile."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from blowerlab.accounts.access import require_staff
from blowerlab.accounts.models import User
from blowerlab.bench.models import Point, Run
from blowerlab.bench.readings import next_position
from blowerlab.core.errors import RefusedError
from blowerlab.live.models import WITNESSED_FOR, Assignment, Feed
from calculations.errors import InputError
from calculations.guidance import check_reading

NOTED_EVERY = timedelta(seconds=20)  # so that hardly any poll writes
FREE_AFTER = timedelta(minutes=1)


def attend(feed: Feed, point: Point, *, arriving: bool) -> Assignment:
    """Note that the lab has this point's page open.

    A stand that nobody is using turns to a page that is `arriving`, never to one left open.
    """

    def is_due(assignment: Assignment) -> bool:
        if assignment.point_id == point.pk:
            return assignment.idle > NOTED_EVERY
        in_use = assignment.point_id and (assignment.idle < FREE_AFTER or assignment.is_armed)
        return arriving and not in_use

    assignment = Assignment.objects.filter(feed=feed).first() or Assignment(feed=feed)
    if point.test.is_editable and is_due(assignment):
        with _locked(feed) as assignment:
            if is_due(assignment):
                own = assignment.point_id == point.pk
                _turn_to(assignment, point, assignment.run if own else Run.MAIN)
    return assignment


def assign(user: User, feed: Feed, point: Point, run: str = Run.MAIN) -> None:
    require_staff(user)
    if not point.test.is_editable:
        raise RefusedError(f"This test is {point.test.status}, so it takes no more readings.")
    next_position(point, run)  # refuses a run that the package cannot have
    with _locked(feed) as assignment:
        _turn_to(assignment, point, run)


def arm(user: User, feed: Feed, point: Point, run: str, *, armed: bool = True) -> None:
    """Have the run recorded in this user's name, once, as soon as it is settled and in range."""
    require_staff(user)
    with working_on(feed, point, run) as assignment:
        assignment.armed_by, assignment.failure = user if armed else None, ""
        assignment.attended_until = timezone.now()


def type_values(user: User, feed: Feed, point: Point, run: str, typed: Mapping[str, str]) -> None:
    """Keep what is read by hand. It goes into every set that is recorded while it is fresh."""
    require_staff(user)
    if problems := check_reading(dict(typed), point.inputs):
        raise InputError(problems)
    with working_on(feed, point, run) as assignment:
        assignment.typed, assignment.typed_at = dict(typed), timezone.now()


@contextmanager
def working_on(feed: Feed, point: Point, run: str) -> Iterator[Assignment]:
    """The locked assignment, unless the stand has turned to other work."""
    with _locked(feed) as assignment:
        if (assignment.point_id, assignment.run) != (point.pk, run):
            raise RefusedError("The stand has turned to another run. Look at the page again.")
        yield assignment


@contextmanager
def _locked(feed: Feed) -> Iterator[Assignment]:
    with transaction.atomic():
        assignment, _ = Assignment.objects.select_for_update().get_or_create(feed=feed)
        yield assignment
        assignment.save()


def _turn_to(assignment: Assignment, point: Point, run: str) -> None:
    now, before = timezone.now(), assignment.point
    other_test = before is None or before.test_id != point.test_id
    if other_test:
        assignment.typed, assignment.free_from = {}, assignment.recorded_until
    if other_test or (assignment.idle > WITNESSED_FOR and not assignment.is_armed):
        assignment.attended_from = now
    if (before, assignment.run) != (point, run):
        assignment.typed.pop("speed", None)  # the air stays, but each run has its own speed
        assignment.armed_by, assignment.failure = None, ""
    elif not assignment.is_armed:
        assignment.armed_by = None
    assignment.point, assignment.run, assignment.attended_until = point, run, now
