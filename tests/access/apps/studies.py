from tests.access.entries import (
    STAFF,
    page,
)
from tests.access.world import record

TABLE = [
    *page(STAFF, "studies:list characteristic fan-conversion impeller"),
    *page(STAFF, "studies:study", "study"),
]


@record
def study(world):
    return world.new_draft("impeller")
