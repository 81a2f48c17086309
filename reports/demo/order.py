"""A made-up wastewater order: ten units on eight points, in scfm, psig and kW, with no speed."""

from dataclasses import replace
from datetime import datetime, time, timedelta
from importlib.resources import files

from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import QueryDict
from django.utils import timezone

from blowerlab.accounts.models import Customer, User
from blowerlab.bench.documents import Document
from blowerlab.bench.models import Test
from blowerlab.equipment.models import Stand
from blowerlab.further.rules import save_further_test
from blowerlab.orders.models import Order
from blowerlab.orders.rules import save_order
from blowerlab.orders.schedule.columns import COLUMNS
from blowerlab.orders.schedule.grid import ScheduleGrid
from blowerlab.orders.schedule.importing import ScheduleImport
from blowerlab.orders.states import states_of
from blowerlab.orders.units import add_units
from blowerlab.simulator.machines import Air, Turbo
from reports.demo import five_points
from reports.demo.running import run_points

SCHEDULE = files("reports.demo") / "data" / "made-up-schedule.csv"
# The schedule guarantees 1 % more power than this machine takes.
BLOWER = Turbo(air=Air(97_906, 293.15, 0.5), flow=1.3, outlet_pressure=154_443, speed=350)
# Of the units that have been run: the extra power that each takes, and its sound level in dB(A).
RUN = [(0.002, "79.4"), (-0.005, "80.1"), (0.075, "81.8")]
SOUND = {"name": "Sound pressure at 1 m", "unit": "dB(A)", "upper": "83"}


def run_order(user: User, customer: Customer, stand: Stand) -> list[Test]:
    """Returns the tests that have been run. The last of them fails."""
    order = save_order(user, _order(customer, stand))
    made = timezone.localdate() - timedelta(days=20)
    add_units(user, order, [f"DEMO-{number}" for number in range(101, 111)], manufactured_on=made)
    tests = [state.test for state in states_of(order) if state.test][: len(RUN)]
    for index, (test, (extra_power, level)) in enumerate(zip(tests, RUN, strict=True)):
        day = timezone.localdate() - timedelta(days=len(RUN) - index)
        machine = replace(BLOWER, extra_power=extra_power)
        run_points(user, test, machine, datetime.combine(day, time(8)))
        measured = [{**SOUND, "value": level}]
        save_further_test(user, test, test.further_tests.get(), values=measured, tested_on=day)
    return tests


def _order(customer: Customer, stand: Stand) -> Order:
    method = "At 1 m from the enclosure, at Summer peak (made-up values)."
    sound = {"name": "Sound", "method": method, "values": [SOUND]}
    return Order(
        customer=customer,
        number="ORDER-1003",
        maker=five_points.MAKER,
        model="Turbo 150 WW",
        machine={
            "kind": "dynamic",
            "impeller_diameter": "280 mm",
            "rated_voltage": "400 V",
            "variable_speed": True,
            "variable_flow": True,
            "within_scope": True,
        },
        checklist=five_points.checklist(),
        stand=stand,
        tolerances={"weighted_power": {"upper": "2 %"}},
        schedule=_schedule(),
        further_tests=[{**sound, "instruments": [], "other_instruments": []}],
    )


def _schedule() -> list[Document]:
    file = SimpleUploadedFile(SCHEDULE.name, SCHEDULE.read_bytes())
    importing = ScheduleImport(COLUMNS, QueryDict(), file)
    importing.accept_proposals()
    grid = importing.grid()
    assert isinstance(grid, ScheduleGrid)  # the file leaves nothing in doubt
    return grid.entries()
