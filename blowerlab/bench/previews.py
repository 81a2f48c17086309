"""What a change would do to the points that have their readings, found by trying it."""

from collections.abc import Callable
from typing import NamedTuple

from django.db import transaction

from blowerlab.accounts.models import Lab
from blowerlab.bench.models import Test
from blowerlab.bench.setups import finished_points, in_words
from blowerlab.bench.standing import Standing
from blowerlab.core import history, preferences
from calculations.bl300.headline import point_headline
from calculations.bl300.shapes import PointResult


class Effect(NamedTuple):
    point: str
    changes: list[history.Change]


def effects_of(test: Test, change: Callable[[], object]) -> list[Effect]:
    """Make the change, look at the finished points, and take it back. Its refusals pass through."""
    try:
        with transaction.atomic():
            test.refresh_from_db(from_queryset=Test.objects.select_for_update(no_key=True))
            before = _states(test)
            change()
            after = _states(Test.objects.get(pk=test.pk)) if before else []
            transaction.set_rollback(True)
    finally:
        test.refresh_from_db()
    pairs = zip(before, after, strict=True)
    effects = (Effect(name, history.differences(old, new)) for (name, old), (_, new) in pairs)
    return [effect for effect in effects if effect.changes]


def _states(test: Test) -> list[tuple[str, dict[str, object]]]:
    if not (points := finished_points(test)):
        return []
    standing = Standing.of(test, Lab.objects.get())
    result, _ = standing.outcome(preferences.current().units)
    results = dict(zip(standing.points, result["points"], strict=True)) if result else {}
    return [(point.name, _outcome(results.get(point)) | in_words(point)) for point in points]


def _outcome(result: PointResult | None) -> dict[str, object]:
    if not result:
        return {"verdict": "cannot be evaluated"}
    shown, rows = point_headline(result), result["as_stated"]["rows"]
    return {
        "verdict": shown["title"],
        **{row["label"]: row["corrected"] and row["corrected"]["text"] for row in rows},
        "violated checks": [
            one["label"] for one in result["checks"] if one["status"] == "violated"
        ],
        "qualifications": list(dict.fromkeys(caveat["label"] for caveat in shown["caveats"])),
    }
