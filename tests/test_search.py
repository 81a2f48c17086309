"""A search finds the same on SQLite as on PostgreSQL, whose test database has no locale."""

from contextlib import closing

import pytest
from django.db import connections
from django.db.utils import ConnectionHandler

from blowerlab.accounts.models import Customer
from blowerlab.core.search import containing
from blowerlab.orders.models import Order
from tests import factories
from tests.equipment.builders import make_instrument

NAMES = ["Österreich", "Großstraße", "Strasser", "ΟΔΟΣ", "Воздух", "İzmir", "Öl (5.0%)", "Ol 5x0"]
FINDS = {
    "österreich": ["Österreich"],
    "ÖSTERREICH": ["Österreich"],
    "o\u0308sterr": ["Österreich"],
    "strasse": ["Großstraße", "Strasser"],
    "STRAẞE groß": ["Großstraße"],
    "οδος": ["ΟΔΟΣ"],
    "вОЗД": ["Воздух"],
    "İZMIR": ["İzmir"],
    "öl (5.0%": ["Öl (5.0%)"],
    "5_0": [],
    "ö.*": [],
    "ö[\\": [],
}


@pytest.fixture(params=["postgresql", "sqlite"])
def customers(request, db):
    if request.param == "postgresql":
        yield Customer.objects
        return
    sqlite = {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"}
    connections["sqlite"] = ConnectionHandler({"default": {}, "sqlite": sqlite})["sqlite"]
    with closing(connections["sqlite"]) as database:
        with database.schema_editor() as editor:
            editor.create_model(Customer)
        yield Customer.objects.using("sqlite")
    del connections["sqlite"]


def test_any_letter_is_found_in_either_case(customers):
    customers.bulk_create(Customer(name=name) for name in NAMES)
    found = {typed: containing(customers.all(), typed, "name", "address") for typed in FINDS}
    assert {typed: sorted(one.name for one in rows) for typed, rows in found.items()} == FINDS


@pytest.mark.parametrize(
    "address", ["/customers/", "/packages/", "/instruments/", "/tests/", "/orders/"]
)
def test_each_list_searches_so(address, lab, client_of, technician):
    customer = factories.make_customer(name="Example Österreich")
    factories.make_test(technician, customer)
    Order.objects.create(customer=customer, number="O-1", maker="Example Blowers", model="EX 100")
    make_instrument(name="Example Österreich")
    staff = client_of(technician)
    assert len(staff.get(address, {"q": "o\u0308sterreich"}).context["page"].rows) == 1
    assert not staff.get(address, {"q": "üsterreich"}).context["page"].rows
