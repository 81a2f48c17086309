"""A made-up wastewater contract: eight points at three site conditions, with no speed."""

from datetime import date
from importlib.resources import files

from blowerlab.bench.readings import add_reading_sets
from blowerlab.bench.rules import update_test
from blowerlab.orders.models import Order
from blowerlab.orders.rules import save_order
from blowerlab.orders.units import add_units
from tests.factories import case, full_checklist

EXAMPLE = case("bl300-example-1-dynamic")
SCHEDULE_FILE = files("reports.demo") / "data" / "made-up-schedule.csv"
SUMMER_PEAK = {
    "inlet_pressure": "14.10 psia",
    "inlet_temperature": "95 degF",
    "relative_humidity": "70 %",
    "flow": "3000 scfm",
    "outlet_pressure": "8.5 psig",
    "power": "110.1 kW",
}


def make_order(user, customer, serial_numbers=("A-1", "A-2"), **fields):
    details = {
        "number": "PO 4711",
        "maker": "Example Blowers",
        "model": "EX 100",
        "machine": {"kind": "dynamic", "variable_speed": True},
        "checklist": full_checklist(),
        "schedule": [{"name": "Peak", "guarantee": SUMMER_PEAK}],
    }
    order = save_order(user, Order(customer=customer, **{**details, **fields}))
    add_units(user, order, serial_numbers)
    return order


def example_order(user, customer, serial_numbers=("A-1", "A-2"), **fields):
    """On the guarantee of worked example 1, which `read_example` has the readings for."""
    schedule = [{"name": "Design", "guarantee": EXAMPLE["points"][0]["guarantee"]}]
    terms = {"schedule": schedule, "basis": EXAMPLE.get("basis", "reference")}
    return make_order(user, customer, serial_numbers, **{**terms, **fields})


def read_example(user, test, **changes):
    sets = [{**one, **changes} for one in EXAMPLE["points"][0]["readings"]]
    add_reading_sets(user, test.points.get(), sets)
    return update_test(user, test, tested_on=date(2026, 3, 13))


def newest_tests(order):
    return [unit.package.tests.first() for unit in order.units.all()]
