"""A made-up collector."""

import uuid

from django.test import Client
from django.utils import timezone

from blowerlab.feed.wire import ROUTE


def sample(values, at=None, interval=1):
    """`values` maps "name [unit]" to a number, or to the cause of a gap."""
    channels = []
    for heading, value in values.items():
        name, _, unit = heading.removesuffix("]").rpartition(" [")
        outcome = {"problem" if isinstance(value, str) else "value": value}
        channels.append({"name": name, "unit": unit, **outcome})
    at = (at or timezone.now()).isoformat()
    return {"id": str(uuid.uuid4()), "at": at, "interval": interval, "channels": channels}


def post(secret, samples, sent_at=None):
    body = {"sent_at": (sent_at or timezone.now()).isoformat(), "samples": samples}
    headers = {"Authorization": f"Bearer {secret}", "Host": "localhost"}
    return Client().post(ROUTE, body, content_type="application/json", headers=headers)
