"""What the contract asks for in a further test, without anything measured: an order copies it."""

from collections.abc import Sequence

from django.db import transaction

from blowerlab.accounts.models import User
from blowerlab.bench.documents import Document
from blowerlab.bench.models import Test
from blowerlab.equipment.models import Instrument
from blowerlab.further.models import FurtherTest
from blowerlab.further.rules import remove_further_test, save_further_test


def plans_of(test: Test) -> list[Document]:
    """As JSON. Two tests with equal plans are asked for the same."""
    return [_plan(further) for further in test.further_tests.all()]


@transaction.atomic
def take_plans(user: User, test: Test, plans: Sequence[Document]) -> None:
    """Make these the test's further tests. One on which work has begun stays as it is."""
    own = {further.name.casefold(): further for further in test.further_tests.all()}
    wanted = {plan["name"].casefold(): plan for plan in plans}
    for name, further in own.items():
        if name not in wanted and not _has_begun(further):
            remove_further_test(user, further)
    for name, plan in wanted.items():
        known = own.get(name)
        if known is None or not (_has_begun(known) or _plan(known) == plan):
            instruments = Instrument.objects.filter(pk__in=plan.get("instruments", ()))
            save_further_test(user, test, known, **{**plan, "instruments": instruments})


def _plan(further: FurtherTest) -> Document:
    return {
        "name": further.name,
        "method": further.method,
        "instruments": sorted(str(one.pk) for one in further.instruments.all()),
        "other_instruments": [_without(one, "calibration") for one in further.other_instruments],
        "values": [_without(entry, "value") for entry in further.values],
    }


def _without(entry: Document, key: str) -> Document:
    return {name: value for name, value in entry.items() if name != key}


def _has_begun(further: FurtherTest) -> bool:
    return further.is_measured or bool(further.corrections) or further.attachments.exists()
