"""One record of every kind, all of one customer's, and everyone who might ask for them."""

import io
from importlib import import_module
from pathlib import Path

from django.core.files.base import ContentFile
from PIL import Image

from blowerlab.accounts import tokens
from tests import factories

# Text that gives away whose data an answer holds.
OWNER, ISSUED_SERIAL, DRAFT_TITLE = "Example Owner Works", "SN-ISSUED", "Not yet issued"

_MAKERS = {}


def apps():
    """The module of each app's routes and records."""
    files = sorted(Path(__file__).with_name("apps").glob("*.py"))
    return [import_module(f"tests.access.apps.{file.stem}") for file in files]


def record(make):
    """Add to the world what `make(world)` returns, a row or a text, under the function's name."""
    assert make.__name__ not in _MAKERS, f"Two records are named {make.__name__}."
    _MAKERS[make.__name__] = make
    return make


class World(dict):
    """Records by name. Each is made when first asked for, so one app's can build on another's."""

    def __init__(self, lab, owner, callers):
        super().__init__(customer=owner)
        self.lab, self.callers = lab, callers

    def __missing__(self, name):
        self[name] = _MAKERS[name](self)
        return self[name]

    def new_draft(self, case="bl300-example-1-dynamic"):
        technician = self.callers["technician"]
        return factories.make_test(technician, self["customer"], case, title=DRAFT_TITLE)


def make_callers(owner):
    """By name: a user, a token's secret, or None for someone who is signed out."""
    stranger = factories.make_customer(name="Example Stranger Works")
    staff = {
        role: factories.make_user(role) for role in ("technician", "reviewer", "administrator")
    }

    def secret(**options):
        return tokens.create_token(staff["administrator"], name="Example ERP", **options)[1]

    revoked = secret(can_write=True)
    tokens.revoke_token(staff["administrator"], tokens.authenticate(revoked))
    return {
        **staff,
        "customer": factories.make_user("customer", customer=owner),
        "witness": factories.make_user("customer", customer=owner, name="Demo Witness"),
        "another customer": factories.make_user("customer", customer=stranger),
        "signed out": None,
        "reading token": secret(),
        "writing token": secret(can_write=True),
        "customer's reading token": secret(customer=owner),
        "customer's writing token": secret(customer=owner, can_write=True),
        "another customer's token": secret(customer=stranger, can_write=True),
        "revoked token": revoked,
    }


def make_records(lab, owner, callers):
    """By name: what an address can hold."""
    apps()  # their records are known once they are imported
    world = World(lab, owner, callers)
    return {name: getattr(world[name], "pk", world[name]) for name in ("customer", *_MAKERS)}


def picture():
    content = io.BytesIO()
    Image.new("RGB", (8, 8)).save(content, "PNG")
    return ContentFile(content.getvalue(), "picture.png")
