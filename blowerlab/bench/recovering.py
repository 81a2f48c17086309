"""Finds the changes to a guarantee that were made while a test could not note them."""

from collections.abc import Iterator
from datetime import datetime

from django.db.models import Min
from django.utils import timezone

from blowerlab.accounts.models import Lab
from blowerlab.bench import amendments
from blowerlab.bench.models import Point, Test
from blowerlab.core.history import Change, differences, events_of
from blowerlab.core.models import Event

WHILE_APPROVED = "The package's record was changed after this test had been approved"
THROTTLE = "reproduced with a throttle"


def note_changes_since_approval(test: Test) -> None:
    """For a test that is opened again: it now takes its package as that is today."""
    assert test.package is not None
    now = amendments.terms_of_package(test.package)
    changes = amendments.package_changes(test.approved.test_file, now)
    amendments.amend(None, test.points.exclude(sets=None), changes, WHILE_APPROVED)


def note_changes_in_history(test: Test) -> None:
    """Blowerlab 1.0.0 wrote such changes to the history alone, and asked for no reason."""
    events, zone = list(events_of(test, test.package)), Lab.objects.get().zone
    for point in test.points.annotate(began=Min("sets__created_at")):
        if point.began and not point.guarantee_changes:
            point.guarantee_changes = [
                amendments.entry_for(
                    change, "", event.user_name, timezone.localdate(event.at, zone)
                )
                for event, changes in reversed(list(_since(point.began, point, events)))
                for change in changes
            ][-amendments.MAX_CHANGES :]
            point.save(update_fields=["guarantee_changes"])


def _since(
    began: datetime, point: Point, events: list[Event]
) -> Iterator[tuple[Event, list[Change]]]:
    """Goes back in time. A line names its point as it was then called, and two may share a name."""
    state = {"name": point.name, **point.guarantee}
    for event in (one for one in events if one.at > began):
        if event.action == f"Changed the point “{state['name']}”":
            old = {what.replace(" ", "_"): was for what, was, _ in event.changes}
            new = {what.replace(" ", "_"): now for what, _, now in event.changes}
            if all(state.get(name, "") == now for name, now in new.items()):
                state |= old
                yield event, differences(_guarantee(old), _guarantee(new))
        elif event.action == "Changed the details":
            yield event, list(_terms(event))
        elif event.action == "Changed the checklist":
            items = (
                (amendments.item_subject(what), _without_note(was), _without_note(now))
                for what, was, now in event.changes
            )
            yield event, [one for one in items if amendments.moves_the_guarantee(one)]


def _guarantee(values: dict[str, str]) -> dict[str, str]:
    known = amendments.GUARANTEE_QUANTITIES
    return amendments.guarantee_in_words({name: values[name] for name in values if name in known})


def _terms(event: Event) -> Iterator[Change]:
    for what, was, now in event.changes:
        match what.split(": "):
            case ["tolerances", band, side]:
                yield amendments.limit_subject(band.replace(" ", "_"), side), was, now
            case ["basis"]:
                yield amendments.BASIS, was, now


def _without_note(entry: str) -> str:
    status, *rest = entry.split(", ")
    if status != "accounted for":
        return status
    return ", ".join([status, *rest[:1], *(part for part in rest[1:2] if part == THROTTLE)])
