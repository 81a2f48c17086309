from blowerlab.orders.models import Order
from tests.access.entries import SIGNED_IN, STAFF, STAFF_AND_CUSTOMER, page
from tests.access.world import record

TABLE = [
    *page(STAFF, "orders:schedule", "draft"),
    *page(STAFF, "orders:list new"),
    *page(STAFF, "orders:order edit remove take-over", "order"),
    *page(STAFF, "orders:start-test share remove-unit", "unit"),
    *page(SIGNED_IN, "reports:orders"),
    *page(STAFF_AND_CUSTOMER, "reports:order-reports", "order"),
    *page(STAFF, "reports:model"),
]


@record
def order(world):
    machine = {"kind": "dynamic", "variable_speed": True}
    return Order.objects.create(
        customer=world["customer"], number="O-1", maker="Example", model="EX 100", machine=machine
    )


@record
def unit(world):
    return world["order"].units.create(package=world["report"].test.package).package
