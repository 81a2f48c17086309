"""Made-up equipment, and ways to read what a rule did."""

import io
from contextlib import contextmanager
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from PIL import Image

from blowerlab.bench.models import Test
from blowerlab.core.history import events_of
from blowerlab.equipment.models import Calibration, Instrument
from calculations.errors import InputError

ORIFICE = {"type": "orifice", "pipe_diameter": "300 mm", "bore": "180 mm", "taps": "flange"}
OUTLET = {"diameter": "200 mm", "temperature_tap": "200 mm", "pressure_tap": "500 mm"}


def day(offset):
    return timezone.localdate() + timedelta(days=offset)


def make_instrument(tag="PT-1", *, due_in=None, **fields):
    details = {"name": "Example transmitter", "accuracy": "0.1 %", **fields}
    instrument = Instrument.objects.create(tag=tag, **details)
    if due_in is not None:
        Calibration.objects.create(
            instrument=instrument, calibrated_on=day(min(due_in, 0) - 100), due_on=day(due_in)
        )
    return instrument


def make_test(user, package, **fields):
    return Test.objects.create(
        customer=package.customer, package=package, created_by=user, **fields
    )


def picture(name="scan.png", colour="white"):
    content = io.BytesIO()
    Image.new("RGB", (40, 30), colour).save(content, "PNG")
    return SimpleUploadedFile(name, content.getvalue())


def last_changes(subject):
    return events_of(subject).first().changes


@contextmanager
def refused_at(field, words=""):
    with pytest.raises(InputError) as caught:
        yield
    messages = {problem.field: problem.message for problem in caught.value.problems}
    assert words in messages[field]


def untouched(form):
    """What a browser posts for a form in which nothing is changed."""
    posted = {}
    for field in form:
        value = field.value()
        if field.widget_type == "quantity":
            shown = field.field.widget.get_context(field.name, value, None)["widget"]
            posted |= {field.name: shown["number"], f"{field.name}_unit": shown["unit"]}
        elif value is not None and value is not False and "file" not in field.widget_type:
            posted[field.name] = value
    return posted


def post(client, address, **typed):
    """Open a page, change some fields of its form, and send it."""
    return client.post(address, untouched(client.get(address).context["form"]) | typed)
