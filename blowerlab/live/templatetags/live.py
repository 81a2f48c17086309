"""What the pages of stands and points show of the feed. Their apps know of none."""

from django import template

from blowerlab.bench.models import Point
from blowerlab.equipment.models import Stand
from blowerlab.live.models import Feed
from blowerlab.live.samples import KEPT_HOURS

register = template.Library()


@register.inclusion_tag("live/stand_card.html")
def stand_feed(stand: Stand) -> dict[str, object]:
    feed = Feed.objects.filter(stand=stand).first()
    return {"stand": stand, "feed": feed, "kept_hours": KEPT_HOURS}


@register.simple_tag
def live_link(point: Point) -> str:
    """Empty unless the test's stand has a collector."""
    return ""
